//! What any machine is: the [`Machine`] trait, and the types that describe a program and its state.

pub mod architecture;
pub mod calls;
pub mod data_path;
pub mod exec;
pub mod fault;
pub mod instruction;
pub mod program;
pub mod state;
pub mod word;

use crate::source::diagnostic::Diagnostics;
use crate::source::printable::quoted;
use architecture::Architecture;
use exec::engine::Engine;
use instruction::Instruction;
use program::{Listing, Program};
use state::State;

/// Whose behaviour holds where a machine's manual and its first implementation differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    #[default]
    Manual,
    Original,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        if self == Dialect::Manual { "manual" } else { "original" }
    }

    pub fn named(name: &str) -> Result<Dialect, String> {
        [Dialect::Manual, Dialect::Original]
            .into_iter()
            .find(|dialect| dialect.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("there is no dialect {}; choose `manual` or `original`", quoted(name)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub dialect: Dialect,
    /// The number of the first instruction, 0 or 1, on machines whose jumps name instruction numbers.
    pub first_line: u32,
}

/// What an assembler makes. It makes one for a text with errors too, so that the editor can number it.
pub struct Assembly {
    pub architecture: Architecture,
    pub listing: Listing,
    pub initial: State,
    pub engine: Box<dyn Engine>,
}

/// A machine-code file, opened.
pub struct Disassembly {
    pub assembly: Assembly,
    pub lines: Vec<String>,
    pub dialect: Dialect,
    /// Something that the user should hear about the file.
    pub note: Option<String>,
}

pub trait Machine: Sync {
    fn name(&self) -> &'static str;

    /// What kind of machine it is, in a few words.
    fn summary(&self) -> &'static str;

    /// The instructions, then any macros and directives.
    fn instructions(&self) -> &'static [Instruction];

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly;

    /// The shortest program to start writing from.
    fn template(&self) -> &'static str;

    /// The registers that an operand can name, by number.
    fn register_operands(&self) -> &'static [&'static str] {
        &[]
    }

    /// How much the text looks like this machine's source; 0 for not at all.
    fn fit(&self, lines: &[String]) -> usize {
        crate::machines::recognise::fit_by_mnemonics(lines, self.instructions(), self.register_operands())
    }

    /// For machines that fetch their code from memory.
    fn machine_code(&self) -> Option<&dyn MachineCode> {
        None
    }
}

/// A machine's code as bytes.
pub trait MachineCode {
    /// The usual extension of a machine-code file.
    fn extension(&self) -> &'static str;

    fn write(&self, program: &Program) -> Vec<u8>;

    /// Whether the file sets out to be this machine's code, whole or damaged.
    fn claims(&self, file: &[u8]) -> bool;

    fn open(&self, file: &[u8], dialect: Option<Dialect>) -> Result<Disassembly, String>;

    /// The instruction that memory holds at `address` now, which the program may have changed.
    fn decode(&self, program: &Program, state: &State, address: u32) -> String;
}
