//! The hardware of a described machine.

use std::ops::Range;

use super::encoding::CellFormat;
use crate::backend::vm::architecture::{Flag, Memory, Register, Stack};
use crate::backend::vm::word::Word;

/// The longest program on a machine whose instructions are numbered.
pub const MAX_INSTRUCTIONS: u32 = 1 << 16;

/// A jump may lead beyond the code, but no further than this.
pub const MAX_DESTINATION: u32 = 2 * MAX_INSTRUCTIONS;

/// Where the instructions are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeStore {
    /// In the memory, with the data.
    Shared,
    /// In a memory of their own, which programs can neither read nor write.
    Apart { cells: u32, cell: Word },
    /// In a list, where each has a number.
    Numbered,
}

#[derive(Clone, Copy, Debug)]
pub struct StackPart {
    pub stack: Stack,
    /// The pointer's slot.
    pub slot: u8,
    pub max_cells: Option<u32>,
}

impl StackPart {
    /// How far the pointer moves at a push.
    pub fn stride(self) -> i64 {
        i64::from(self.stack.word_cells) * if self.stack.grows_up { 1 } else { -1 }
    }
}

#[derive(Clone, Debug)]
pub struct Parts {
    pub word: Word,
    /// In the order of their slots. The flags take the slots after them.
    pub registers: Vec<Register>,
    pub flags: Vec<Flag>,
    /// Second names of registers, with their slots.
    pub aliases: Vec<(String, u8)>,
    /// What each register holds at the start.
    pub starts: Vec<u32>,
    /// A bit for each slot whose register ignores writes.
    pub read_only: u64,
    /// The slots of the registers that an operand can name.
    pub bank: Range<u8>,
    /// The cells that addresses reach, and after them those of any stack that is kept apart.
    pub memory: Option<Memory>,
    pub addressable_cells: u32,
    pub addresses_wrap: bool,
    /// Where a program lies unless it says otherwise.
    pub origin: u32,
    pub code: CodeStore,
    pub stack: Option<StackPart>,
    /// Where a plain `call` keeps its return address, if not on `stack`.
    pub return_stack: Option<StackPart>,
}

impl Parts {
    pub fn word_of_slot(&self, slot: u8) -> Word {
        self.registers.get(usize::from(slot)).map_or(Word::FLAG, |register| register.word)
    }

    pub fn is_flag(&self, slot: u8) -> bool {
        usize::from(slot) >= self.registers.len()
    }

    pub fn is_read_only(&self, slot: u8) -> bool {
        self.read_only >> slot & 1 == 1
    }

    /// Each name of a register or flag, with its slot.
    pub fn names(&self) -> impl Iterator<Item = (&str, u8)> + Clone {
        let registers = self.registers.iter().map(|register| register.name.as_str());
        let own = registers.chain(self.flags.iter().map(|flag| flag.name.as_str())).zip(0..);
        own.chain(self.aliases.iter().map(|(name, slot)| (name.as_str(), *slot)))
    }

    /// Each name that a register operand can be, with its number.
    pub fn bank_names(&self) -> impl Iterator<Item = (&str, u8)> + Clone {
        self.names()
            .filter(|(_, slot)| self.bank.contains(slot))
            .map(|(name, slot)| (name, slot - self.bank.start))
    }

    pub fn bank_number(&self, word: &str) -> Option<u8> {
        self.bank_names().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, number)| number)
    }

    /// The slot of the bank's register `number`.
    pub fn bank_slot(&self, number: i64) -> Option<u8> {
        self.bank.clone().nth(usize::try_from(number).ok()?)
    }

    /// The name of the bank's register `number`; empty if there is none.
    pub fn bank_name(&self, number: i64) -> &str {
        self.bank_slot(number).map_or("", |slot| &self.registers[usize::from(slot)].name)
    }

    pub fn cell(&self) -> Word {
        self.memory.map_or(self.word, |memory| memory.cell)
    }

    pub fn word_cells(&self) -> u8 {
        self.memory.map_or(1, |memory| memory.word_cells)
    }

    pub fn low_cell_first(&self) -> bool {
        self.memory.is_some_and(|memory| memory.low_cell_first)
    }

    /// How many addresses code can have; `None` for a list of any length.
    pub fn code_cells(&self) -> Option<u32> {
        match self.code {
            CodeStore::Shared => Some(self.addressable_cells),
            CodeStore::Apart { cells, .. } => Some(cells),
            CodeStore::Numbered => None,
        }
    }

    /// The position of the lowest bit of cell `index` in a place of `cells` cells.
    pub fn shift_of(&self, index: u8, cells: u8) -> u32 {
        self.cell().bits * u32::from(if self.low_cell_first() { index } else { cells - 1 - index })
    }

    /// How many words it takes to tell this many addresses apart.
    pub fn words_for(&self, addresses: u32) -> u32 {
        (1..).find(|&words| self.word.natural_count().saturating_pow(words) >= addresses.into()).unwrap_or(1)
    }

    /// How many words the return address of any program takes on a stack.
    pub fn return_address_words(&self) -> u32 {
        self.words_for(self.code_cells().unwrap_or(MAX_INSTRUCTIONS))
    }

    /// The cells that instructions are encoded in, if they are.
    pub fn code_format(&self) -> Option<CellFormat> {
        match self.code {
            CodeStore::Shared => Some(CellFormat::of(self.cell())),
            CodeStore::Apart { cell, .. } => Some(CellFormat::of(cell)),
            CodeStore::Numbered => None,
        }
    }

    /// A number as an address. A register with its top bit set names a high address, not a negative one.
    pub fn unsigned_address(&self, value: i64) -> i64 {
        if value < 0 && self.word.is_binary() { value + self.word.modulus() } else { value }
    }

    /// A number as a jump's target.
    pub fn destination(&self, value: i64) -> Option<u32> {
        let address = match self.code {
            CodeStore::Shared if self.addresses_wrap => value.rem_euclid(self.addressable_cells.into()),
            _ => self.unsigned_address(value),
        };
        u32::try_from(address).ok().filter(|&address| address <= MAX_DESTINATION)
    }

    /// The address of a place of `cells` cells, if it lies in the memory.
    pub fn address(&self, value: i64, cells: u8) -> Option<u32> {
        let size = i64::from(self.addressable_cells);
        let address =
            if self.addresses_wrap { value.checked_rem_euclid(size)? } else { self.unsigned_address(value) };
        (0..=size - i64::from(cells)).contains(&address).then_some(address as u32)
    }
}
