//! All that stays the same while one program runs.

use std::sync::Arc;

use crate::backend::machines::described::model::description::{Decoded, Description};
use crate::backend::machines::described::model::parts::CodeStore;
use crate::backend::vm::Io;
use crate::backend::vm::fault::Fault;

/// The memory of a described machine, whose cells all take four bytes.
pub type Cells = [[u8; 4]];

pub struct Loaded {
    pub description: Arc<Description>,
    pub io: Io,
    /// The instruction that was assembled at each address.
    pub code: Vec<Option<Decoded>>,
    /// The memory as it was assembled, up to the end of the code.
    pub image: Vec<[u8; 4]>,
    /// The cells that a stack must not grow into.
    pub occupied: Vec<bool>,
}

impl Loaded {
    pub fn is_in_memory(&self) -> bool {
        self.description.parts.code == CodeStore::Shared
    }

    /// The instruction at `address` now.
    pub fn fetch(&self, memory: &Cells, address: u32) -> Result<Decoded, Fault> {
        let start = address as usize;
        let assembled = self.code.get(start).copied().flatten();
        if !self.is_in_memory() {
            return assembled.ok_or(Fault::UnknownOpcode);
        }
        let is_unchanged = |decoded: &Decoded| {
            let cells = start..start + self.description.variants[decoded.variant].length as usize;
            memory.get(cells.clone()) == self.image.get(cells)
        };
        if let Some(decoded) = assembled.filter(is_unchanged) {
            return Ok(decoded);
        }
        match memory.get(start..self.description.parts.addressable_cells as usize) {
            None | Some([]) => Err(Fault::PastTheCode),
            Some(cells) => self.description.decode(cells).ok_or(Fault::UnknownOpcode),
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
}
