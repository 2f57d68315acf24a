//! Why an instruction of a described machine cannot run.

use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::parts::CodeStore;
use crate::backend::vm::Io;
use crate::backend::vm::architecture::{Architecture, InputKind};
use crate::backend::vm::exec::bus::next_word;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::state::{Place, State};
use crate::support::printable::{self, quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExecError {
    NeedsInput(InputKind),
    /// A fault that the machines in Rust have too.
    Common(Fault),
    Declared(String),
    NoCell(i64),
    NoRegister(i64),
    NoCharacter(i64),
    NoDestination(i64),
    NegativeShift,
    /// The instruction has more intermediate values than there are slots.
    TooLong,
}

impl From<&ExecError> for Blocked {
    fn from(error: &ExecError) -> Blocked {
        Blocked::Fault(match *error {
            ExecError::NeedsInput(_) => return Blocked::NeedsInput,
            ExecError::Common(fault) => fault,
            ExecError::NoCell(_) => Fault::OutsideMemory,
            ExecError::NoDestination(_) => Fault::PastTheCode,
            ExecError::Declared(_)
            | ExecError::NoRegister(_)
            | ExecError::NoCharacter(_)
            | ExecError::NegativeShift
            | ExecError::TooLong => Fault::Refused,
        })
    }
}

impl ExecError {
    /// The cause and the remedy, or `None` where the general message for its fault will do.
    pub fn cause(
        self,
        description: &Description,
        architecture: &Architecture,
        io: Io,
        state: &State,
        waiting: &str,
    ) -> Option<String> {
        let parts = &description.parts;
        let last_cell = architecture.address_literal(parts.addressable_cells.saturating_sub(1));
        let halt = description.way_to_end();
        Some(match self {
            ExecError::Declared(message) => printable::line(&message).into(),
            ExecError::NoCell(start) => {
                // A word may start inside the memory and end outside it.
                let address = if start < 0 { start } else { start.max(parts.addressable_cells.into()) };
                format!(
                    "there is no cell {address}, as the memory ends at {last_cell}; `why` shows where the address came from"
                )
            }
            ExecError::NoRegister(number) => {
                format!(
                    "there is no register number {number}; use 0 to {}",
                    parts.bank.len().saturating_sub(1)
                )
            }
            ExecError::NoCharacter(code) => {
                format!("{code} is the code of no character; check the value before it is printed")
            }
            ExecError::NoDestination(address) => {
                format!("this would go to {address}, which is no address; check the target")
            }
            ExecError::TooLong => {
                "this instruction works out too many values; shorten its `does` or its forms".into()
            }
            ExecError::NegativeShift => "a shift cannot go by less than 0 bits; check the count".into(),
            ExecError::Common(Fault::PastTheCode) => {
                format!("the program has run past the last cell, {last_cell}; end it with {halt}")
            }
            ExecError::Common(Fault::FullStack) => {
                "the stack is full; look for endless recursion, or a push without its pop".into()
            }
            ExecError::Common(Fault::UnknownOpcode) if parts.code != CodeStore::Shared => {
                format!(
                    "no instruction starts at {}; check the jump that led here",
                    architecture.code_address(state.pc)
                )
            }
            ExecError::Common(Fault::UnknownOpcode) => format!(
                "{} is the code of no instruction; the program ran into data, or a store changed it, so check that {halt} comes before the data",
                format_cell(architecture, state, state.pc)
            ),
            ExecError::Common(Fault::BadNumber) if io == Io::Hex => format!(
                "the input {} is no hex number that fits; give up to {} digits from 0 to F",
                quoted(next_word(waiting).map_or("", |word| &waiting[word])),
                parts.word.bits.div_ceil(4)
            ),
            ExecError::Common(_) | ExecError::NeedsInput(_) => return None,
        })
    }
}

/// A cell's content, in the digits that the machine's codes are written in.
pub fn format_cell(architecture: &Architecture, state: &State, address: u32) -> String {
    let place = Place::cell(address);
    let word = architecture.word_of(place);
    let pattern = architecture.read(state, place);
    if word.is_binary() {
        format!("0x{pattern:00$X}", word.bits.div_ceil(4) as usize)
    } else {
        word.value(pattern).to_string()
    }
}
