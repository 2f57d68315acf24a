//! Positions in the code: as the user names them, and as a run meets them.

use std::cell::Cell;

use super::error::{Error, Problem};
use crate::backend::vm::program::{Program, Statement};
use crate::backend::vm::state::Snapshot;
use crate::support::names::nearest;

/// A position in the code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// A file line, from 1. A line without code stands for the next one with code.
    Line(usize),
    /// A label or function.
    Label(String),
    /// An address, or an instruction number on machines whose jumps name those.
    Address(u32),
}

/// A [`Location`] resolved in one program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The address of its first instruction.
    pub address: u32,
    /// For a line, its later instructions, at which a jump may enter it.
    pub(super) later: Vec<u32>,
    /// Whether it was named as a line, and so follows that line through an edit.
    pub is_line: bool,
}

impl Site {
    pub(super) fn at(address: u32) -> Site {
        Site { address, later: Vec::new(), is_line: false }
    }

    pub(super) fn of_line(program: &Program, line: usize) -> Option<Site> {
        let first = program.statements_from(line).next().filter(|_| line > 0)?;
        // An instruction that the assembler adds by itself has no text on the line.
        let is_written = |statement: &&Statement| statement.span.start < statement.span.end;
        let later = program.statements_on(first.span.line).skip(1).filter(is_written);
        Some(Site {
            address: first.address,
            later: later.map(|statement| statement.address).collect(),
            is_line: true,
        })
    }

    pub(super) fn of(program: &Program, location: &Location) -> Result<Site, Error> {
        let Program { architecture, listing, .. } = program;
        let problem = match *location {
            Location::Line(line) => match Site::of_line(program, line) {
                Some(site) => return Ok(site),
                None => {
                    let last = listing.statements.iter().map(|statement| statement.span.line).max();
                    last.map_or(Problem::OnlyData, |last| Problem::NoLine { line, last })
                }
            },
            Location::Label(ref name) => match listing.code.get(name) {
                Some(symbol) => return Ok(Site::at(symbol.address)),
                None => Problem::NoLabel {
                    name: name.clone(),
                    nearest: nearest(name, listing.code.names()).map(String::from),
                },
            },
            Location::Address(address) => {
                // Where code lives in memory, a program may put some anywhere.
                let is_in_memory = program.has_code_in_memory() && address < architecture.cells();
                if is_in_memory || program.statement_at(address).is_some() {
                    return Ok(Site::at(address));
                }
                let literal = |statement: Option<&Statement>| {
                    architecture.address_literal(statement.map_or(0, |own| own.address))
                };
                Problem::NoInstruction {
                    address: architecture.address_literal(address),
                    first: literal(listing.statements.first()),
                    last: literal(listing.statements.last()),
                }
            }
        };
        Err(problem.into())
    }

    pub(super) fn addresses(&self) -> impl Iterator<Item = u32> {
        [self.address].into_iter().chain(self.later.iter().copied())
    }

    /// Whether the run enters the site at `snapshot`. Going on within a line does not enter it again.
    #[inline]
    pub(super) fn is_entered(&self, snapshot: &Snapshot, last_addresses: &LastAddresses) -> bool {
        let pc = snapshot.state.pc;
        let from_within = || {
            last_addresses
                .before(snapshot)
                .is_some_and(|previous| self.addresses().any(|own| own == previous))
        };
        !snapshot.state.halted && (pc == self.address || (self.later.contains(&pc) && !from_within()))
    }
}

/// The step and the address of the last two pauses of a run.
///
/// A run pauses before every instruction of a [`Site`], so this tells whether the previous step was in the
/// site too, at no cost to the run loop.
#[derive(Default)]
pub struct LastAddresses {
    latest: Cell<Option<(u64, u32)>>,
    earlier: Cell<Option<(u64, u32)>>,
}

impl LastAddresses {
    #[inline]
    pub fn visit(&self, step: u64, pc: u32) {
        let latest = self.latest.replace(Some((step, pc)));
        if latest.is_some_and(|(latest, _)| latest != step) {
            self.earlier.set(latest);
        }
    }

    fn before(&self, snapshot: &Snapshot) -> Option<u32> {
        self.earlier.get().filter(|&(step, _)| step + 1 == snapshot.step()).map(|(_, pc)| pc)
    }
}
