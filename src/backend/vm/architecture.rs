//! A machine's parts, described as data so that nothing else needs to ask which machine it has.

use std::ops::Range;

use super::data_path::DataPath;
use super::state::{Place, REGISTER_SLOTS, State};
use super::word::Word;

/// The parts of a machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Architecture {
    /// The word that it calculates in.
    pub word: Word,
    /// Its registers, in the order of its manual.
    pub registers: Vec<Register>,
    /// Its flags.
    pub flags: Vec<Flag>,
    /// Its memory, if it has one.
    pub memory: Option<Memory>,
    pub(in crate::backend) stack: Option<Stack>,
    /// What it reads, if it has input.
    pub input: Option<InputKind>,
    /// Whether it can print.
    pub has_output: bool,
    /// Whether some instruction calls a function, with or without a stack.
    pub has_calls: bool,
    /// What its jumps name.
    pub addressing: Addressing,
    /// Its block diagram.
    pub data_path: DataPath,
}

/// A register.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Register {
    /// Its name in the machine's manual.
    pub name: String,
    /// Where it lives.
    pub place: Place,
    /// What it holds.
    pub word: Word,
}

/// A flag, which holds 0 or 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flag {
    /// Its name in the machine's manual.
    pub name: String,
    /// Where it lives.
    pub place: Place,
    /// When it is set.
    pub meaning: FlagMeaning,
}

/// When a flag is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlagMeaning {
    /// The result is 0.
    Zero,
    /// The result is below 0.
    Negative,
    /// The result did not fit.
    Overflow,
    /// The result is above 0.
    Positive,
    /// The divisor was 0.
    ZeroDivision,
    /// By a rule of the machine's own.
    Other,
}

/// The shape of a machine's memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Memory {
    /// How many cells it has.
    pub cells: u32,
    /// What one cell holds.
    pub cell: Word,
    /// How many bytes a cell takes in [`MachineState::memory`](crate::MachineState::memory).
    pub cell_bytes: usize,
    /// How many cells a variable takes.
    pub word_cells: u8,
    /// A word of several cells has its lowest-valued cell at its address, not its highest-valued.
    pub(in crate::backend) low_cell_first: bool,
}

impl Memory {
    /// A memory whose cells are whole bytes, and whose words have their highest-valued cell first.
    pub(in crate::backend) const fn new(cells: u32, cell: Word, word_cells: u8) -> Memory {
        Memory { cells, cell, cell_bytes: cell.bits as usize / 8, word_cells, low_cell_first: false }
    }

    /// The word that starts at an address.
    pub fn word_at(self, address: u32) -> Place {
        Place::Memory { address, cells: self.word_cells.max(1) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stack {
    pub pointer: Place,
    /// What the pointer holds while the stack is empty.
    pub empty: u32,
    pub grows_up: bool,
    /// The pointer names the word on top, not the free one beyond it.
    pub points_at_top: bool,
    pub word_cells: u8,
    /// The pointer counts modulo this, so a stack that starts at 0 can grow down from the end of memory.
    pub modulus: u64,
}

impl Stack {
    /// The cells that hold the stack while its pointer is `pointer`.
    pub fn cells_in_use(self, pointer: u32) -> Range<u32> {
        let empty = u64::from(self.empty);
        let pointer = u64::from(pointer);
        let (low, high) = match self.grows_up {
            true => (empty, pointer),
            false if empty == 0 && pointer != 0 => (pointer, self.modulus),
            false => (pointer, empty),
        };
        let shift = if self.grows_up == self.points_at_top { self.word_cells.into() } else { 0 };
        let address = |end: u64| u32::try_from(end + shift).unwrap_or(u32::MAX);
        address(low)..address(high.max(low))
    }

    /// The words on the stack, the top first.
    pub fn words(self, pointer: u32) -> impl ExactSizeIterator<Item = Place> + Clone {
        let Range { start, end } = self.cells_in_use(pointer);
        let size = u32::from(self.word_cells);
        (0..(end - start) / size).map(move |depth| {
            let address = if self.grows_up { end - (depth + 1) * size } else { start + depth * size };
            Place::Memory { address, cells: self.word_cells }
        })
    }
}

/// What a machine reads from its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Whole numbers, with white space between them.
    Numbers,
    /// One character at a time.
    Characters,
}

/// What a jump names, and how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addressing {
    /// The position of an instruction in the program.
    InstructionNumbers,
    /// An address, written in hex.
    Hexadecimal,
    /// An address, written in decimal.
    Decimal,
}

impl Register {
    /// Registers that take the first slots, in order.
    pub(in crate::backend) fn numbered(names: &[&str], word: Word) -> Vec<Register> {
        let register =
            |(&name, slot): (&&str, u8)| Register { name: name.into(), place: Place::Register(slot), word };
        names.iter().zip(0..).map(register).collect()
    }
}

impl Flag {
    pub(in crate::backend) fn new(name: &str, place: Place, meaning: FlagMeaning) -> Flag {
        Flag { name: name.into(), place, meaning }
    }
}

impl Architecture {
    /// The registers, then the flags.
    pub fn named_places(&self) -> impl Iterator<Item = (&str, Place)> + Clone {
        let registers = self.registers.iter().map(|register| (register.name.as_str(), register.place));
        registers.chain(self.flags.iter().map(|flag| (flag.name.as_str(), flag.place)))
    }

    /// Whether the place is one of the flags.
    pub fn is_flag(&self, place: Place) -> bool {
        self.flags.iter().any(|flag| flag.place == place)
    }

    /// Whether it has a stack.
    pub fn has_stack(&self) -> bool {
        self.stack.is_some()
    }

    /// The kind of number that a place holds.
    pub fn word_of(&self, place: Place) -> Word {
        match (place, self.memory) {
            (Place::Memory { cells: 1, .. }, Some(memory)) => memory.cell,
            (Place::Memory { cells, .. }, Some(memory)) => {
                // A place of another machine may be wider than any word.
                Word::binary((memory.cell.bits * u32::from(cells)).min(32), self.word.signed)
            }
            _ if self.is_flag(place) => Word::FLAG,
            _ => {
                self.registers.iter().find(|known| known.place == place).map_or(self.word, |known| known.word)
            }
        }
    }

    /// Whether every register and flag has a place of its own among the slots or in memory.
    pub(in crate::backend) fn is_consistent(&self) -> bool {
        let places: Vec<Place> = self.named_places().map(|(_, place)| place).collect();
        places.iter().enumerate().all(|(index, &place)| {
            let exists = match place {
                Place::Register(slot) => usize::from(slot) < REGISTER_SLOTS,
                Place::Memory { address, .. } => address < self.cells(),
            };
            exists && !places[..index].contains(&place)
        })
    }

    /// The words on the stack, the top first; none on a machine without one.
    pub(in crate::backend) fn stack_words(
        &self,
        state: &State,
    ) -> impl Iterator<Item = Place> + Clone + use<> {
        let cells = self.cells();
        let words = self.stack.map(|stack| stack.words(self.read(state, stack.pointer)));
        words.into_iter().flatten().filter(move |place| place.address() < Some(cells))
    }

    /// How many cells the memory has; 0 on a machine without any.
    #[inline(always)]
    pub fn cells(&self) -> u32 {
        self.memory.map_or(0, |memory| memory.cells)
    }

    #[inline(always)]
    pub(in crate::backend) fn slot_count(&self) -> usize {
        REGISTER_SLOTS + self.cells() as usize
    }

    /// The slots of [`Place::slot_range`], wrapped at the end of memory.
    #[inline(always)]
    pub(in crate::backend) fn slots(&self, place: Place) -> impl Iterator<Item = usize> + Clone + use<> {
        let (count, cells) = (self.slot_count(), self.cells() as usize);
        place.slot_range().map(move |slot| if slot < count { slot } else { slot - cells })
    }

    /// Whether two places are the same, or share a cell.
    pub fn overlap(&self, one: Place, other: Place) -> bool {
        self.slots(one).any(|slot| self.slots(other).any(|other| other == slot))
    }

    /// For each cell of a place in memory, its bytes there and the position of its lowest bit in the whole.
    fn parts(&self, place: Place, memory: Memory) -> impl Iterator<Item = (Range<usize>, u32)> + use<> {
        let last = place.slot_range().len() as u32 - 1;
        self.slots(place).zip(0..).map(move |(slot, index)| {
            let first_byte = (slot - REGISTER_SLOTS) * memory.cell_bytes;
            let rank = if memory.low_cell_first { index } else { last - index };
            (first_byte..first_byte + memory.cell_bytes, rank * memory.cell.bits)
        })
    }

    #[inline(always)]
    pub(in crate::backend) fn read(&self, state: &State, place: Place) -> u32 {
        match (place, &self.memory) {
            (Place::Register(slot), _) => state.registers[usize::from(slot)],
            (Place::Memory { address, cells: 1 }, Some(Memory { cell_bytes: 1, .. })) => {
                state.memory.get(address as usize).map_or(0, |&byte| byte.into())
            }
            (Place::Memory { address, cells: 1 }, Some(Memory { cell_bytes: 4, .. })) => {
                state.memory.as_chunks().0.get(address as usize).map_or(0, |&word| u32::from_le_bytes(word))
            }
            (Place::Memory { .. }, Some(memory)) => {
                self.parts(place, *memory).fold(0, |pattern, (bytes, shift)| {
                    let bytes = state.memory.get(bytes).unwrap_or_default();
                    let cell = bytes.iter().rev().fold(0, |cell, &byte| cell << 8 | u32::from(byte));
                    pattern | cell.unbounded_shl(shift)
                })
            }
            (Place::Memory { .. }, None) => 0,
        }
    }

    /// What `place` would hold if `changed`, which may share cells with it, held `pattern`.
    pub(in crate::backend) fn read_with(
        &self,
        state: &State,
        place: Place,
        changed: Place,
        pattern: u32,
    ) -> u32 {
        let Some(memory) = self.memory.filter(|_| place.address().and(changed.address()).is_some()) else {
            return if place == changed { pattern } else { self.read(state, place) };
        };
        self.parts(place, memory).fold(self.read(state, place), |whole, (bytes, shift)| {
            let Some((_, from)) = self.parts(changed, memory).find(|(own, _)| *own == bytes) else {
                return whole;
            };
            whole & !(memory.cell.mask() << shift) | (pattern >> from & memory.cell.mask()) << shift
        })
    }

    pub(in crate::backend) fn value(&self, state: &State, place: Place) -> i64 {
        self.word_of(place).value(self.read(state, place))
    }

    pub(in crate::backend) fn write(&self, state: &mut State, place: Place, pattern: u32) {
        match (place, self.memory) {
            (Place::Register(slot), _) => state.registers[usize::from(slot)] = pattern,
            (Place::Memory { .. }, Some(memory)) => {
                for (bytes, shift) in self.parts(place, memory) {
                    let cell = pattern >> shift & memory.cell.mask();
                    state.memory[bytes].copy_from_slice(&cell.to_le_bytes()[..memory.cell_bytes]);
                }
            }
            (Place::Memory { .. }, None) => {}
        }
    }

    /// An address as a listing shows it, without a prefix.
    pub fn address_label(&self, address: u32) -> String {
        if self.addressing == Addressing::Hexadecimal {
            let digits = self.cells().saturating_sub(1).max(0xFF).ilog(16) as usize + 1;
            format!("{address:0digits$X}")
        } else {
            address.to_string()
        }
    }

    /// An address as the user would type it.
    pub fn address_literal(&self, address: u32) -> String {
        let prefix = if self.addressing == Addressing::Hexadecimal { "0x" } else { "" };
        format!("{prefix}{}", self.address_label(address))
    }

    /// An address of code in words: "instruction 4", "address 0x001E".
    pub fn code_address(&self, address: u32) -> String {
        let noun = if self.addressing == Addressing::InstructionNumbers { "instruction" } else { "address" };
        format!("{noun} {}", self.address_literal(address))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stack_grows_either_way_and_points_at_or_beyond_its_top() {
        let addresses = |empty, grows_up, points_at_top, pointer| -> Vec<u32> {
            let stack = Stack {
                pointer: Place::Register(0),
                empty,
                grows_up,
                points_at_top,
                word_cells: 2,
                modulus: 256,
            };
            stack.words(pointer).filter_map(Place::address).collect()
        };
        assert_eq!(addresses(100, false, false, 96), [98, 100]);
        assert_eq!(addresses(100, false, true, 96), [96, 98]);
        assert_eq!(addresses(100, true, false, 104), [102, 100]);
        assert_eq!(addresses(100, true, true, 104), [104, 102]);
        assert_eq!(addresses(0, false, true, 252), [252, 254]);
        assert!(addresses(100, false, true, 102).is_empty());
    }
}
