//! The machine at one step, read-only.

use super::derived;
use super::error::Error;
use super::expression::{Expression, Scope, assignment};
use crate::backend::timeline::Timeline;
use crate::backend::vm::architecture::FlagMeaning;
use crate::backend::vm::diagnosis::Diagnosis;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::program::{Program, Region};
use crate::backend::vm::state::{Place, RunCounters};

/// A position in one of the calls in progress.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The next instruction in the innermost frame, and the call in each other.
    pub address: u32,
    /// Its file line, unless the source has no instruction there.
    pub line: Option<usize>,
    /// The function that it is in, on machines that have functions.
    pub function: Option<String>,
    /// Where the call returns to; `None` in the innermost frame.
    pub return_address: Option<u32>,
}

/// The machine at one step. A [`Debugger`](crate::Debugger), a [`Run`](crate::Run) and a [`Program`] each give one.
#[derive(Clone, Copy)]
pub struct MachineState<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) timeline: Option<&'a Timeline>,
    pub(super) waiting_input: &'a str,
}

impl Program {
    /// The machine before the first step, without any start values.
    pub fn initial_state(&self) -> MachineState<'_> {
        MachineState { scope: Scope::without_history(self, self.start()), timeline: None, waiting_input: "" }
    }
}

impl<'a> MachineState<'a> {
    /// The program that runs.
    pub fn program(self) -> &'a Program {
        self.scope.program
    }

    /// What the run has added up so far.
    pub fn counters(self) -> &'a RunCounters {
        &self.scope.snapshot.counters
    }

    /// How many steps have run.
    pub fn steps(self) -> u64 {
        self.counters().steps
    }

    /// Whether the program has halted.
    pub fn is_halted(self) -> bool {
        self.scope.snapshot.state.halted
    }

    /// The address or number of the next instruction.
    pub fn address(self) -> u32 {
        self.scope.snapshot.state.pc
    }

    /// The file line of the next instruction; `None` after a halt, or outside the source.
    pub fn line(self) -> Option<usize> {
        self.program().line_at(self.address()).filter(|_| !self.is_halted())
    }

    /// The number that one of this machine's places holds.
    pub fn read(self, place: Place) -> i64 {
        self.program().architecture.value(&self.scope.snapshot.state, place)
    }

    /// The bit pattern of that number.
    pub fn pattern(self, place: Place) -> u32 {
        self.program().architecture.read(&self.scope.snapshot.state, place)
    }

    /// Whether the last result was zero, negative or an overflow. Only a debugger keeps the past steps that tell.
    pub fn is_derived_flag_set(self, flag: FlagMeaning) -> bool {
        self.timeline.is_some_and(|run| derived::is_set(flag, &self.program().architecture, run.recent()))
    }

    /// The whole memory: the bit pattern of each cell in turn, with its lowest byte first.
    pub fn memory(self) -> &'a [u8] {
        &self.scope.snapshot.state.memory
    }

    /// What the cell at an address is for.
    pub fn region_at(self, address: u32) -> Region {
        self.program().region_at(&self.scope.snapshot.state, address)
    }

    /// The words on the stack, the top first.
    pub fn stack(self) -> impl Iterator<Item = Place> + Clone + use<> {
        self.program().architecture.stack_words(&self.scope.snapshot.state)
    }

    /// How many calls are in progress.
    pub fn call_depth(self) -> u64 {
        self.scope.snapshot.calls.depth()
    }

    /// The present position, then each call in progress from the innermost out. Of a very deep recursion
    /// only the outermost 65,536 calls are kept.
    pub fn frames(self) -> impl ExactSizeIterator<Item = Frame> {
        let (program, calls) = (self.program(), self.scope.snapshot.calls.frames());
        (0..calls.len() + 1).rev().map(move |index| {
            let address = calls.get(index).map_or(self.address(), |call| call.call_site);
            Frame {
                address,
                line: program.line_at(address),
                function: program.function_at(address).map(String::from),
                return_address: calls.get(index).map(|call| call.return_address),
            }
        })
    }

    /// The instruction that would run at an address now; empty where there is none.
    pub fn instruction_at(self, address: u32) -> String {
        self.program().instruction_at(&self.scope.snapshot.state, address)
    }

    /// The instruction at an address, where the program has changed it from what the source says.
    pub fn rewritten(self, address: u32) -> Option<String> {
        self.program().rewritten(&self.scope.snapshot.state, address)
    }

    /// Whether the program would read a character next, as opposed to a number.
    pub fn reads_characters(self) -> bool {
        self.program().reads_characters(self.scope.snapshot)
    }

    /// Words the fault of the next instruction.
    pub fn diagnose(self, fault: Fault) -> Diagnosis {
        Diagnosis::new(fault, self.program(), self.scope.snapshot, self.waiting_input)
    }

    /// The value of an expression. It computes with 64 bits, and does not wrap as the machine does.
    pub fn evaluate(self, expression: &Expression) -> Result<i64, Error> {
        expression.evaluate(self.scope)
    }

    /// The register, flag, variable or cell that an expression names, if it names one.
    pub fn place_of(self, expression: &Expression) -> Result<Option<Place>, Error> {
        expression.as_place(self.scope)
    }

    /// The text constant that an expression names, if it names one, as memory holds it now.
    pub fn text_of(self, expression: &Expression) -> Option<String> {
        let cell_bytes = self.program().architecture.memory?.cell_bytes;
        let bytes = self.memory().get(expression.as_text()? as usize * cell_bytes..).unwrap_or_default();
        Some(String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next()?).into())
    }

    /// The place and the value of `PLACE = EXPR`. It checks that the value fits, and changes nothing.
    pub fn assignment(self, text: &str) -> Result<(Place, i64), Error> {
        let (place, pattern) = assignment::parse(self.scope, text)?;
        Ok((place, self.program().architecture.word_of(place).value(pattern)))
    }
}

impl std::fmt::Debug for MachineState<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("MachineState").field("steps", &self.steps()).finish_non_exhaustive()
    }
}
