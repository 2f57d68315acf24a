//! A fault in words. This is the one place that words it, for commands, the screen and the library alike.

use super::exec::bus::next_word;
use super::fault::Fault;
use super::program::Program;
use super::state::{Place, Snapshot};
use crate::support::printable::quoted;

/// A fault with its cause and remedy, which `Display` gives.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Diagnosis {
    fault: Fault,
    message: String,
}

impl Diagnosis {
    /// `snapshot` is where the run stopped, and `waiting` the input not yet read.
    pub(in crate::backend) fn new(
        fault: Fault,
        program: &Program,
        snapshot: &Snapshot,
        waiting: &str,
    ) -> Diagnosis {
        let own = program.engine.fault_cause(snapshot, waiting);
        Diagnosis { fault, message: own.unwrap_or_else(|| describe(fault, program, snapshot, waiting)) }
    }
}

fn describe(fault: Fault, program: &Program, snapshot: &Snapshot, waiting: &str) -> String {
    let architecture = &program.architecture;
    match fault {
        Fault::DivisionByZero => "division by zero; test the divisor before dividing".into(),
        Fault::UnknownOpcode => format!(
            "the opcode 0x{:02X} is no instruction; a jump went into data, or a store changed the code",
            architecture.read(&snapshot.state, Place::cell(snapshot.state.pc)) as u8
        ),
        Fault::EmptyStack => "the stack is empty; each pop or return needs a push or call before it".into(),
        Fault::FullStack => {
            "the stack is full and would overwrite the program's data; look for endless recursion".into()
        }
        Fault::OutsideMemory => format!(
            "`{}` reaches outside the memory, which ends at {}; check SP, or assemble the source again",
            program.instruction_at(&snapshot.state, snapshot.state.pc),
            architecture.cells().saturating_sub(1)
        ),
        Fault::PastTheCode => format!(
            "there is no code at {}; each function must end in a return or an exit",
            architecture.code_address(snapshot.state.pc)
        ),
        Fault::Refused => {
            "the instruction cannot work with these values; step back to see where they came from".into()
        }
        Fault::BadNumber => format!(
            "the input {} is no number that fits; give a whole number from {}",
            quoted(next_word(waiting).map_or("", |word| &waiting[word])),
            architecture.word.range()
        ),
        Fault::WideCharacter => format!(
            "the input character {} does not fit a cell; give a character with a code up to {}",
            quoted(&waiting.chars().take(1).collect::<String>()),
            architecture.word.max()
        ),
    }
}
