//! Everything that a machine holds, in one shape for all machines.

use std::ops::Range;

use super::calls::CallStack;

/// Room for the registers and flags of any machine: a bank of 32, and as many again.
pub const REGISTER_SLOTS: usize = 64;

/// All that decides what the machine does next, apart from input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The address or number of the next instruction, as jumps name it.
    pub pc: u32,
    pub halted: bool,
    /// Registers and flags.
    pub registers: [u32; REGISTER_SLOTS],
    pub memory: Vec<u8>,
}

impl Default for State {
    fn default() -> State {
        State { pc: 0, halted: false, registers: [0; REGISTER_SLOTS], memory: Vec::new() }
    }
}

/// Where a value lives: a register, a flag, a variable or a cell. A debugger hands these out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A register or flag outside the memory.
    #[non_exhaustive]
    Register(#[doc(hidden)] u8),
    /// `cells` neighbouring cells, which hold one number.
    #[non_exhaustive]
    Memory {
        /// The address of the first.
        address: u32,
        /// How many there are.
        cells: u8,
    },
}

impl Place {
    /// The memory cell at an address.
    #[inline(always)]
    pub const fn cell(address: u32) -> Place {
        Place::Memory { address, cells: 1 }
    }

    /// Numbers registers and then cells in one row, so that one table can cover both. A word at the
    /// very end of memory runs one past it; [`Architecture::slots`](super::architecture::Architecture::slots)
    /// wraps that.
    #[inline(always)]
    pub(in crate::backend) fn slot_range(self) -> Range<usize> {
        match self {
            Place::Register(index) => index.into()..usize::from(index) + 1,
            Place::Memory { address, cells } => {
                let first = REGISTER_SLOTS + address as usize;
                first..first + usize::from(cells)
            }
        }
    }

    /// Its address, where it is in memory.
    pub fn address(self) -> Option<u32> {
        match self {
            Place::Register(_) => None,
            Place::Memory { address, .. } => Some(address),
        }
    }
}

/// What a run has added up since its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunCounters {
    /// Instructions run.
    pub steps: u64,
    /// Steps whose result wrapped around.
    pub overflows: u64,
    /// Bytes of input taken.
    pub consumed: usize,
    /// How often the program was told that its input has ended.
    pub end_reads: u64,
    /// Bytes of output.
    pub printed: u64,
    /// Divisions by zero that the machine went on from.
    pub zero_divisions: u64,
    /// The address of the first of them.
    pub first_zero_division: u32,
    /// The address of the last of them.
    pub last_zero_division: u32,
    /// Returns to an address that no call left.
    pub stray_returns: u64,
    /// Where the last of them went.
    pub last_stray_return: u32,
    /// Where the run first went on through empty memory, on machines where that is an instruction.
    pub first_empty_cell: Option<u32>,
}

/// A run at one step.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub state: State,
    pub counters: RunCounters,
    pub calls: CallStack,
    /// The end of what was printed. Whoever drives the run drops the rest, so that memory stays bounded.
    pub output: String,
}

impl Snapshot {
    pub fn start(state: State) -> Snapshot {
        Snapshot { state, ..Snapshot::default() }
    }

    pub fn step(&self) -> u64 {
        self.counters.steps
    }
}
