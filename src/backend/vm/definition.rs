//! The trait that every machine implements.

use std::path::Path;

use super::architecture::Architecture;
use super::exec::engine::Engine;
use super::fit;
use super::instruction::Instruction;
use super::listing::{AddressNames, Listing};
use super::settings::{Dialect, Settings};
use super::state::State;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::{Token, tokens};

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

/// A machine-code file cannot be opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; assemble the source again")]
pub struct DamagedCode {
    pub cause: String,
}

/// A line of source, taken apart by its machine's own syntax.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SourceLine<'a> {
    /// The label in front of the instruction, without its mark.
    pub label: Option<Token<'a>>,
    /// The mnemonic and its operands.
    pub words: Vec<Token<'a>>,
    /// The comment with its mark; empty where there is none.
    pub comment: Token<'a>,
}

/// What is fixed about a machine.
#[derive(Default)]
pub struct Facts<'a> {
    pub name: &'a str,
    /// What kind of machine it is, in a few words.
    pub summary: &'a str,
    /// The instructions, then any macros and directives.
    pub instructions: &'a [Instruction],
    /// The shortest program to start writing from.
    pub template: &'a str,
    /// What the names of its programs end in, where that is not its name.
    pub extension: Option<&'a str>,
    /// The file that chooses it, where its name does not.
    pub file: Option<&'a Path>,
    /// Whether it follows [`Settings::io`].
    pub switches_io: bool,
    /// For machines whose code can be kept in a file.
    pub machine_code: Option<&'a dyn MachineCode>,
}

pub trait Definition: Send + Sync {
    fn facts(&self) -> Facts<'_>;

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly;

    /// The registers that an operand can name, by number.
    fn register_operands(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Takes apart `text`, which is the file's line number `line`.
    fn split<'a>(&self, text: &'a str, line: usize) -> SourceLine<'a> {
        let words = tokens(text, line);
        SourceLine { label: None, words: words.clone().collect(), comment: words.comment() }
    }

    /// How much the text looks like this machine's source; 0 for not at all.
    fn fit(&self, lines: &[String]) -> usize {
        fit::by_mnemonics(lines, self.facts().instructions, &self.register_operands())
    }
}

/// A machine's code as bytes.
pub trait MachineCode {
    /// The usual extension of a machine-code file.
    fn extension(&self) -> &'static str;

    fn write(&self, listing: &Listing, initial: &State, dialect: Dialect) -> Vec<u8>;

    /// Whether the file sets out to be this machine's code, whole or damaged.
    fn claims(&self, file: &[u8]) -> bool;

    fn open(&self, file: &[u8], dialect: Option<Dialect>) -> Result<Disassembly, DamagedCode>;

    /// The instruction that memory holds at `address` now, which the program may have changed.
    fn decode(&self, memory: &[u8], address: u32, names: &AddressNames, dialect: Dialect) -> String;
}
