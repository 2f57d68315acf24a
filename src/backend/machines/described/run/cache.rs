//! The operations of the instructions that have run, kept true to the memory.

use std::sync::Arc;

use super::code::{Code, Path, Side, Version};
use super::error::ExecError;
use super::loaded::{Cells, Loaded};
use super::lower::lower;
use super::notes::Detail;
use super::op::{INNER, Kind, Op, Values};
use super::tasks::{FAILED, Pending, Surroundings};
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::Place;

/// Beyond these, all is dropped and lowered anew. Only code that keeps changing itself gets that far.
const MAX_OPS: usize = 1 << 19;
const MAX_PATHS: usize = 1 << 17;
const MAX_CONSTANTS: usize = 40_000;

/// Checking this many instructions against the memory takes as long as looking one up anew.
const CHECKS_PER_LOOKUP: usize = 8;
const FREE_CHECKS: usize = 64;

pub struct Cache {
    pub loaded: Arc<Loaded>,
    detail: Detail,
    pub code: Code,
    /// A copy of the first operation of the instruction at each address, or [`Kind::Unlowered`].
    pub first: Vec<Op>,
    /// What the entries of `first` were made from.
    entered: Vec<Version>,
    /// How many of them may yet be checked before it is cheaper to forget them.
    checks: usize,
    /// Whether an instruction has been lowered from each cell.
    pub is_code: Vec<bool>,
    pub pending: Pending,
    /// Why the latest step that was refused could not run.
    pub error: Option<ExecError>,
}

impl Cache {
    pub fn new(loaded: Arc<Loaded>, detail: Detail, watched: Vec<Place>) -> Cache {
        let code = Code { watched, ..Code::default() };
        let (first, entered, is_code, pending) = Default::default();
        Cache { loaded, detail, code, first, entered, checks: 0, is_code, pending, error: None }
    }

    /// Starts a run, before which anything may have changed the memory.
    #[inline(never)]
    pub fn synchronize(&mut self, memory: &Cells) {
        let Some(checks) = (self.checks + FREE_CHECKS).checked_sub(self.entered.len()) else {
            return self.forget_entries();
        };
        self.checks = checks.min(self.checks);
        self.entered.retain(|&Version { address, length, ref cells }| {
            let is_current = memory[address as usize..]
                .iter()
                .zip(&cells[..length as usize])
                .all(|(now, then)| now == then);
            if !is_current {
                self.first[address as usize] = Op::new(Kind::Unlowered);
            }
            is_current
        });
    }

    fn forget_entries(&mut self) {
        self.entered
            .drain(..)
            .for_each(|version| self.first[version.address as usize] = Op::new(Kind::Unlowered));
        self.checks = 0;
    }

    /// A store has reached the code at `address`.
    #[cold]
    pub fn invalidate(&mut self, address: usize) {
        let starts =
            (address + 1).saturating_sub(self.loaded.longest as usize)..(address + 1).min(self.first.len());
        self.first.get_mut(starts).unwrap_or_default().fill(Op::new(Kind::Unlowered));
    }

    /// Returns the link to the operations of the instruction at `address`, which it lowers if need be.
    #[cold]
    pub fn enter(&mut self, address: u32, memory: &Cells, values: &mut Values) -> Result<u32, Blocked> {
        let Code { ops, notes, sides, constants, .. } = &self.code;
        if ops.len() > MAX_OPS || notes.len() + sides.len() > MAX_PATHS || constants.len() > MAX_CONSTANTS {
            *self = Cache::new(self.loaded.clone(), self.detail, self.code.watched.clone());
        } else if self.entered.len() > 2 * self.first.len() + MAX_PATHS / 16 {
            self.forget_entries();
        }
        let (start, cells) = (address as usize, self.loaded.deciding_cells(memory, address));
        let mut version = Version { address, length: cells.len() as u32, cells: Default::default() };
        version.cells[..cells.len()].copy_from_slice(cells);
        let link = match (self.code.versions.get(&version), &*self.loaded) {
            (Some(&link), _) => link,
            (None, loaded) => {
                let decoded = loaded
                    .fetch(memory, address)
                    .inspect_err(|&fault| self.error = Some(ExecError::Common(fault)))?;
                let path = Path {
                    decoded,
                    address,
                    is_empty_cell: loaded.is_empty(memory, address),
                    decisions: Vec::new(),
                };
                let link = lower(loaded, self.detail, &path, &mut self.code, values);
                *self.code.versions.entry(version).or_insert(link)
            }
        };
        self.first.resize(self.first.len().max(start + 1), Op::new(Kind::Unlowered));
        self.first[start] = self.code.ops[(link - INNER) as usize];
        if !cells.is_empty() {
            self.is_code.resize(self.is_code.len().max(start + cells.len()), false);
            self.is_code[start..][..cells.len()].fill(true);
            self.entered.push(version);
            self.checks += CHECKS_PER_LOOKUP;
        }
        Ok(link)
    }

    /// Lowers the side of a branch, and returns the link to it.
    #[cold]
    pub fn take_side(&mut self, index: u32, values: &mut Values) -> u32 {
        let Side { ref path, branch, is_taken } = self.code.sides[index as usize];
        let path = path.clone();
        let link = lower(&self.loaded, self.detail, &path, &mut self.code, values);
        let branch = &mut self.code.ops[branch];
        *(if is_taken { &mut branch.extra } else { &mut branch.next }) = link;
        // It may be a copy of the branch.
        self.first[path.address as usize] = Op::new(Kind::Unlowered);
        link
    }

    #[inline(never)]
    pub fn run_task(
        &mut self,
        op: Op,
        values: &mut Values,
        memory: &Cells,
        input: Input,
        call: Option<Frame>,
    ) {
        let mut surroundings =
            Surroundings { loaded: &self.loaded, memory, input, call, pending: &mut self.pending };
        let result = surroundings.perform(&self.code.tasks[op.extra as usize], op.target, values);
        values[usize::from(op.target)] = result.unwrap_or_else(|error| {
            self.error = Some(error);
            FAILED
        });
    }

    #[cold]
    pub fn fail(&mut self) -> Blocked {
        self.pending = Pending::default();
        self.error.as_ref().unwrap_or(&ExecError::TooLong).into()
    }
}
