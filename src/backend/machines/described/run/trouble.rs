//! Why an instruction of a described machine cannot run.

use super::loaded::Loaded;
use crate::backend::machines::described::model::meaning::Action;
use crate::backend::vm::Io;
use crate::backend::vm::architecture::{Architecture, InputKind};
use crate::backend::vm::exec::bus::next_word;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::state::{Place, State};
use crate::support::printable::{self, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble<'a> {
    NeedsInput(InputKind),
    /// One that needs no more words than on any other machine.
    Plain(Fault),
    Declared(&'a str),
    NoCell(i64),
    NoRegister(i64),
    NoCharacter(i64),
    NoDestination(i64),
    NegativeShift,
}

impl From<Trouble<'_>> for Blocked {
    fn from(trouble: Trouble) -> Blocked {
        Blocked::Fault(match trouble {
            Trouble::NeedsInput(_) => return Blocked::NeedsInput,
            Trouble::Plain(fault) => fault,
            Trouble::NoCell(_) => Fault::OutsideMemory,
            Trouble::NoDestination(_) => Fault::PastTheCode,
            Trouble::Declared(_)
            | Trouble::NoRegister(_)
            | Trouble::NoCharacter(_)
            | Trouble::NegativeShift => Fault::Refused,
        })
    }
}

impl Trouble<'_> {
    /// The cause and the remedy, where the words that serve every machine would not do.
    pub fn cause(
        self,
        loaded: &Loaded,
        architecture: &Architecture,
        state: &State,
        waiting: &str,
    ) -> Option<String> {
        let description = &loaded.description;
        let parts = &description.parts;
        let last_cell = architecture.address_literal(parts.addressable_cells.saturating_sub(1));
        let halt = description.variants.iter().find(|variant| variant.actions == [Action::Halt]);
        let halt = halt.map_or("a jump".into(), |variant| format!("`{}`", variant.mnemonic));
        Some(match self {
            Trouble::Declared(message) => printable::line(message).into(),
            Trouble::NoCell(address) => {
                format!(
                    "there is no cell {address}, as the memory ends at {last_cell}; `why` shows where the address came from"
                )
            }
            Trouble::NoRegister(number) => {
                format!(
                    "there is no register number {number}; use 0 to {}",
                    parts.bank.len().saturating_sub(1)
                )
            }
            Trouble::NoCharacter(code) => {
                format!("{code} is the code of no character; check the value before it is printed")
            }
            Trouble::NoDestination(address) => {
                format!("this would go to {address}, which is no address; check the target")
            }
            Trouble::NegativeShift => "a shift cannot go by less than 0 bits; check the count".into(),
            Trouble::Plain(Fault::PastTheCode) => {
                format!("the program has run past the last cell, {last_cell}; end it with {halt}")
            }
            Trouble::Plain(Fault::FullStack) => {
                "the stack is full; look for endless recursion, or a push without its pop".into()
            }
            Trouble::Plain(Fault::UnknownOpcode) if !loaded.is_in_memory() => {
                format!(
                    "no instruction starts at {}; check the jump that led here",
                    architecture.code_address(state.pc)
                )
            }
            Trouble::Plain(Fault::UnknownOpcode) => format!(
                "{} is the code of no instruction; the program ran into data, or a store changed it, so check that {halt} comes before the data",
                code_of(architecture, state, state.pc)
            ),
            Trouble::Plain(Fault::BadNumber) if loaded.io == Io::Hex => format!(
                "the input {} is no hex number that fits; give up to {} digits from 0 to F",
                quoted(next_word(waiting).map_or("", |word| &waiting[word])),
                parts.word.bits.div_ceil(4)
            ),
            Trouble::Plain(_) | Trouble::NeedsInput(_) => return None,
        })
    }
}

/// A cell's content, in the digits that the machine's codes are written in.
pub fn code_of(architecture: &Architecture, state: &State, address: u32) -> String {
    let place = Place::cell(address);
    let word = architecture.word_of(place);
    let pattern = architecture.read(state, place);
    if word.is_binary() {
        format!("0x{pattern:00$X}", word.bits.div_ceil(4) as usize)
    } else {
        word.value(pattern).to_string()
    }
}
