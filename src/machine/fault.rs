//! The ways in which an instruction can fail to run. Each leaves the machine as it was.

use super::exec::bus::next_word;
use super::program::Program;
use super::state::{Moment, Place};
use crate::source::printable::quoted;

/// Why the next instruction did not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blocked {
    NeedsInput,
    Fault(Fault),
}

/// The details are read off the machine, which has not changed. That keeps the outcome of a step to one
/// byte, which the run loop needs for its speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    DivisionByZero,
    UnknownOpcode,
    EmptyStack,
    FullStack,
    OutsideMemory,
    PastTheCode,
    /// The next word of the input is no number in the machine's range.
    BadNumber,
    /// The next character of the input does not fit a cell.
    WideCharacter,
}

impl From<Fault> for Blocked {
    #[inline(always)]
    fn from(fault: Fault) -> Blocked {
        std::hint::cold_path();
        Blocked::Fault(fault)
    }
}

impl Fault {
    /// The cause and the remedy. `waiting` is the input not yet read.
    pub fn describe(self, program: &Program, moment: &Moment, waiting: &str) -> String {
        let architecture = &program.architecture;
        match self {
            Fault::DivisionByZero => "division by zero; test the divisor before dividing".into(),
            Fault::UnknownOpcode => format!(
                "the opcode 0x{:02X} is no instruction; a jump went into data, or a store changed the code",
                architecture.read(&moment.state, Place::cell(moment.state.pc)) as u8
            ),
            Fault::EmptyStack => {
                "the stack is empty; each pop or return needs a push or call before it".into()
            }
            Fault::FullStack => {
                "the stack is full and would overwrite the program's data; look for endless recursion".into()
            }
            Fault::OutsideMemory => format!(
                "`{}` reaches outside the memory, which ends at {}; check SP, or assemble the source again",
                program.instruction_at(&moment.state, moment.state.pc),
                architecture.cells().saturating_sub(1)
            ),
            Fault::PastTheCode => format!(
                "there is no code at {}; each function must end in a return or an exit",
                architecture.code_address(moment.state.pc)
            ),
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
}
