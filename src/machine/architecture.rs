//! A machine's parts, described as data so that nothing else needs to ask which machine it has.

use super::data_path::DataPath;
use super::state::{Place, REGISTER_SLOTS, State};
use super::word::Word;

#[derive(Clone, Debug)]
pub struct Architecture {
    pub word: Word,
    pub registers: Vec<Register>,
    pub flags: Vec<Flag>,
    pub memory: Option<Memory>,
    pub stack: Option<Stack>,
    pub input: Option<InputKind>,
    pub has_output: bool,
    pub addressing: Addressing,
    pub data_path: &'static DataPath,
}

#[derive(Clone, Copy, Debug)]
pub struct Register {
    pub name: &'static str,
    pub place: Place,
}

#[derive(Clone, Copy, Debug)]
pub struct Flag {
    pub name: &'static str,
    pub place: Place,
    pub meaning: FlagMeaning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlagMeaning {
    Zero,
    Negative,
    Overflow,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub cells: u32,
    /// A cell of several bytes is little-endian.
    pub cell_bytes: usize,
    /// How many cells a variable takes.
    pub word_cells: u8,
}

/// A stack that grows down, with its pointer at the first free cell.
#[derive(Clone, Copy, Debug)]
pub struct Stack {
    pub pointer: Place,
    /// The cell that the first push fills.
    pub base: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    Numbers,
    Characters,
}

/// What a jump names, and how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    InstructionNumbers,
    Hexadecimal,
    Decimal,
}

impl Register {
    /// Registers that take the first slots, in order.
    pub fn numbered(names: &[&'static str]) -> Vec<Register> {
        names.iter().zip(0..).map(|(name, slot)| Register { name, place: Place::Register(slot) }).collect()
    }
}

impl Architecture {
    /// The registers, then the flags.
    pub fn named_places<'a>(&self) -> impl Iterator<Item = (&'a str, Place)> + Clone {
        let registers = self.registers.iter().map(|register| (register.name, register.place));
        registers.chain(self.flags.iter().map(|flag| (flag.name, flag.place)))
    }

    pub fn is_flag(&self, place: Place) -> bool {
        self.flags.iter().any(|flag| flag.place == place)
    }

    pub fn word_of(&self, place: Place) -> Word {
        match (place, self.memory) {
            (Place::Memory { cells, .. }, Some(memory)) => {
                Word { bits: 8 * memory.cell_bytes as u32 * u32::from(cells), ..self.word }
            }
            _ if self.is_flag(place) => Word::FLAG,
            _ => self.word,
        }
    }

    #[inline(always)]
    pub fn cells(&self) -> u32 {
        self.memory.map_or(0, |memory| memory.cells)
    }

    #[inline(always)]
    pub fn slot_count(&self) -> usize {
        REGISTER_SLOTS + self.cells() as usize
    }

    /// The slots of [`Place::slot_range`], wrapped at the end of memory.
    #[inline(always)]
    pub fn slots(&self, place: Place) -> impl Iterator<Item = usize> + Clone + use<> {
        let (count, cells) = (self.slot_count(), self.cells() as usize);
        place.slot_range().map(move |slot| if slot < count { slot } else { slot - cells })
    }

    pub fn overlap(&self, one: Place, other: Place) -> bool {
        self.slots(one).any(|slot| self.slots(other).any(|other| other == slot))
    }

    /// The offsets in memory of a place's bytes, the highest-valued first.
    fn bytes(&self, place: Place) -> impl Iterator<Item = usize> + use<> {
        let size = self.memory.map_or(1, |memory| memory.cell_bytes);
        self.slots(place)
            .flat_map(move |slot| (0..size).rev().map(move |byte| (slot - REGISTER_SLOTS) * size + byte))
    }

    #[inline(always)]
    pub fn read(&self, state: &State, place: Place) -> u32 {
        let byte = |offset: usize| u32::from(state.memory.get(offset).copied().unwrap_or(0));
        match (place, self.memory) {
            (Place::Register(slot), _) => state.registers[usize::from(slot)],
            (Place::Memory { address, cells: 1 }, Some(Memory { cell_bytes: 1, .. })) => {
                byte(address as usize)
            }
            (Place::Memory { address, cells: 1 }, Some(Memory { cell_bytes: 4, .. })) => {
                state.memory.as_chunks().0.get(address as usize).map_or(0, |&word| u32::from_le_bytes(word))
            }
            _ => self.bytes(place).fold(0, |pattern, offset| pattern << 8 | byte(offset)),
        }
    }

    pub fn value(&self, state: &State, place: Place) -> i64 {
        self.word_of(place).value(self.read(state, place))
    }

    pub fn write(&self, state: &mut State, place: Place, pattern: u32) {
        match place {
            Place::Register(slot) => state.registers[usize::from(slot)] = pattern,
            Place::Memory { .. } => {
                let bytes = &pattern.to_be_bytes()[4 - self.word_of(place).bits as usize / 8..];
                self.bytes(place).zip(bytes).for_each(|(offset, &byte)| state.memory[offset] = byte);
            }
        }
    }

    /// An address as the gutter and the memory grid write it.
    pub fn address_label(&self, address: u32) -> String {
        if self.addressing == Addressing::Hexadecimal {
            format!("{address:04X}")
        } else {
            address.to_string()
        }
    }

    /// An address as the user would type it.
    pub fn address_literal(&self, address: u32) -> String {
        let prefix = if self.addressing == Addressing::Hexadecimal { "0x" } else { "" };
        format!("{prefix}{}", self.address_label(address))
    }

    /// "instruction 4", "address 0x001E".
    pub fn code_address(&self, address: u32) -> String {
        let noun = if self.addressing == Addressing::InstructionNumbers { "instruction" } else { "address" };
        format!("{noun} {}", self.address_literal(address))
    }
}
