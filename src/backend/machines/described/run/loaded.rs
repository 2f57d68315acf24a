//! All that stays the same while one program runs.

use std::sync::{Arc, OnceLock};

use super::error::ExecError;
use crate::backend::machines::described::model::description::{Decoded, Description};
use crate::backend::machines::described::model::parts::{CodeStore, StackPart};
use crate::backend::vm::Io;
use crate::backend::vm::architecture::Architecture;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::state::State;
use crate::backend::vm::word::Word;

/// The memory of a described machine, whose cells all take four bytes.
pub type Cells = [[u8; 4]];

pub struct Loaded {
    pub description: Arc<Description>,
    pub io: Io,
    pub architecture: Architecture,
    /// The most cells that an instruction takes.
    pub longest: u32,
    /// The word of each register and flag.
    pub register_words: Vec<Word>,
    /// The instruction that was assembled at each address.
    code: Vec<Option<Decoded>>,
    /// The memory as it was assembled, as far as it holds the code.
    image: Vec<[u8; 4]>,
    /// The cells that a stack must not grow into.
    occupied: Vec<bool>,
    /// For the stack, and for that of return addresses.
    usual_pushes: [OnceLock<UsualPushes>; 2],
}

/// The values of a stack's pointer from which a push is sure to succeed, and to fill the cell `offset` from it.
#[derive(Clone, Copy)]
pub struct UsualPushes {
    pub low: i64,
    pub high: i64,
    pub offset: i64,
}

impl Loaded {
    pub fn new(
        description: Arc<Description>,
        architecture: Architecture,
        io: Io,
        state: &State,
        code: Vec<Option<Decoded>>,
        occupied: Vec<bool>,
    ) -> Loaded {
        let parts = &description.parts;
        let in_memory = if parts.code == CodeStore::Shared { code.len() } else { 0 };
        let slots = 0..(parts.registers.len() + parts.flags.len()) as u8;
        Loaded {
            io,
            architecture,
            longest: description.variants.iter().map(|variant| variant.length).max().unwrap_or(1),
            register_words: slots.map(|slot| parts.word_of_slot(slot)).collect(),
            image: state.memory.as_chunks().0[..in_memory].to_vec(),
            code,
            occupied,
            usual_pushes: Default::default(),
            description,
        }
    }

    pub fn is_in_memory(&self) -> bool {
        self.description.parts.code == CodeStore::Shared
    }

    /// The address past the code, at which the machine halts.
    pub fn end(&self) -> u32 {
        if self.is_in_memory() { u32::MAX } else { self.code.len() as u32 }
    }

    /// The instruction that was assembled at `address`, if it is still there, and its cells in the memory.
    fn assembled<'m>(&self, memory: &'m Cells, address: u32) -> Option<(Decoded, &'m Cells)> {
        let (start, decoded) = (address as usize, (*self.code.get(address as usize)?)?);
        let length = self.description.variants[decoded.variant].length as usize;
        let cells = if self.is_in_memory() { start..start + length } else { 0..0 };
        memory.get(cells.clone()).filter(|&now| Some(now) == self.image.get(cells)).map(|now| (decoded, now))
    }

    /// The cells that decide which instruction is at `address`.
    pub fn deciding_cells<'m>(&self, memory: &'m Cells, address: u32) -> &'m Cells {
        let end = if self.is_in_memory() { self.description.parts.addressable_cells } else { 0 };
        let any = || memory.get(address as usize..end.min(address.saturating_add(self.longest)) as usize);
        self.assembled(memory, address).map(|(_, cells)| cells).or_else(any).unwrap_or_default()
    }

    /// The instruction at `address` now.
    pub fn fetch(&self, memory: &Cells, address: u32) -> Result<Decoded, Fault> {
        if let Some((decoded, _)) = self.assembled(memory, address) {
            return Ok(decoded);
        }
        match self.deciding_cells(memory, address) {
            [] if self.is_in_memory() => Err(Fault::PastTheCode),
            cells => self.description.decode(cells).ok_or(Fault::UnknownOpcode),
        }
    }

    /// Whether `address` is a cell of 0 that is no part of the program.
    pub fn is_empty(&self, memory: &Cells, address: u32) -> bool {
        let address = address as usize;
        self.is_in_memory() && self.occupied.get(address) == Some(&false) && memory[address] == [0; 4]
    }

    /// Where a skip over the instruction at `address` goes.
    pub fn past(&self, memory: &Cells, address: u32) -> u32 {
        let length = self
            .fetch(memory, address)
            .map_or(1, |decoded| self.description.variants[decoded.variant].length);
        address.saturating_add(length)
    }

    /// How many words a return address takes. On the program's own stack, a list's take no more than they need.
    pub fn return_address_words(&self) -> u32 {
        let parts = &self.description.parts;
        match (parts.code, parts.return_stack) {
            (CodeStore::Numbered, None) => parts.words_for(self.end() + 1),
            _ => parts.return_address_words(),
        }
    }

    /// The word at `address` of a stack, which may lie beyond the cells that addresses reach.
    fn stack_word(&self, part: StackPart, address: i64) -> Option<u32> {
        let parts = &self.description.parts;
        let is_apart = part.stack.empty >= parts.addressable_cells && part.stack.grows_up;
        let end = parts.memory.filter(|_| is_apart).map_or(parts.addressable_cells, |memory| memory.cells);
        let address = address.rem_euclid(part.stack.modulus as i64);
        (address + i64::from(part.stack.word_cells) <= end.into()).then_some(address as u32)
    }

    /// The address that a push fills.
    pub fn push_address(&self, part: StackPart, pointer: u32) -> Result<u32, ExecError> {
        let StackPart { stack, max_cells, .. } = part;
        let moved = (i64::from(pointer) + part.stride()).rem_euclid(stack.modulus as i64) as u32;
        let has_room = moved != stack.empty
            && max_cells.is_none_or(|max| stack.cells_in_use(moved).len() <= max as usize);
        let is_free = |&address: &u32| {
            !self
                .occupied
                .iter()
                .skip(address as usize)
                .take(stack.word_cells.into())
                .any(|&occupied| occupied)
        };
        let address = self.stack_word(part, if stack.points_at_top { moved } else { pointer }.into());
        address.filter(|address| has_room && is_free(address)).ok_or(ExecError::Common(Fault::FullStack))
    }

    /// The address of the word on top of a stack.
    pub fn top_address(&self, part: StackPart, pointer: u32) -> Result<u32, ExecError> {
        if pointer == part.stack.empty {
            return Err(ExecError::Common(Fault::EmptyStack));
        }
        let address = i64::from(pointer) - if part.stack.points_at_top { 0 } else { part.stride() };
        self.stack_word(part, address).ok_or(ExecError::NoCell(address))
    }

    /// Found by pushing on the empty stack for as long as the pointer and the address move in step.
    pub fn usual_pushes(&self, part: StackPart) -> UsualPushes {
        let parts = &self.description.parts;
        let is_main = parts.stack.is_some_and(|main| main.slot == part.slot);
        *self.usual_pushes[usize::from(!is_main)].get_or_init(|| {
            let word = parts.word_of_slot(part.slot);
            let offset_at = |pointer: i64| {
                let moved = pointer + part.stride();
                let address = self.push_address(part, word.wrap(pointer)).ok();
                address
                    .filter(|_| word.holds(moved) && (word.is_binary() || moved >= 0))
                    .map(|address| i64::from(address) - pointer)
            };
            // The first push may wrap the pointer around, as on a stack that starts at 0.
            let empty = word.value(part.stack.empty);
            let second = word.value(word.wrap(empty + part.stride()));
            let first = if offset_at(empty).is_some() { empty } else { second };
            let Some(offset) = offset_at(first).filter(|_| word.is_binary() || first >= 0) else {
                return UsualPushes { low: 1, high: 0, offset: 0 };
            };
            let pointers = (0..).map(|pushes| first + pushes * part.stride());
            let last =
                pointers.take_while(|&pointer| offset_at(pointer) == Some(offset)).last().unwrap_or(first);
            UsualPushes { low: first.min(last), high: first.max(last), offset }
        })
    }
}
