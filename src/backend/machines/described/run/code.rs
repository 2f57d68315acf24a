//! What lowering makes: operations, and the tables that they refer to.

use std::collections::HashMap;

use super::notes::Notes;
use super::op::{Op, Slot};
use super::tasks::Task;
use crate::backend::machines::described::model::description::Decoded;
use crate::backend::machines::described::model::encoding::MAX_CELLS;
use crate::backend::vm::state::Place;

/// A way through an instruction, as far as its conditions are decided.
#[derive(Clone)]
pub struct Path {
    pub decoded: Decoded,
    pub address: u32,
    /// The instruction is a cell that nothing has filled.
    pub is_empty_cell: bool,
    pub decisions: Vec<bool>,
}

/// A side of a branch, until it is first taken.
pub struct Side {
    pub path: Path,
    /// The index of the branch's operation.
    pub branch: usize,
    pub is_taken: bool,
}

#[derive(Default)]
pub struct Code {
    /// At [`Detail::Values`](super::notes::Detail::Values), only accesses that may reach these are told.
    pub watched: Vec<Place>,
    pub ops: Vec<Op>,
    pub tasks: Vec<Task>,
    pub notes: Vec<Notes>,
    pub sides: Vec<Side>,
    pub constants: HashMap<i64, Slot>,
    /// The link to each instruction's first operation.
    pub versions: HashMap<Version, u32>,
}

/// An address, and the cells that decide which instruction is there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version {
    pub address: u32,
    pub length: u32,
    pub cells: [[u8; 4]; MAX_CELLS],
}
