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

pub trait Definition: Send + Sync {
    fn name(&self) -> &str;

    /// What kind of machine it is, in a few words.
    fn summary(&self) -> &str;

    /// What the names of its programs end in, without the dot.
    fn extension(&self) -> &str {
        self.name()
    }

    /// The file that chooses it, where its name does not.
    fn file(&self) -> Option<&Path> {
        None
    }

    /// Whether it follows [`Settings::io`].
    fn switches_io(&self) -> bool {
        false
    }

    /// The instructions, then any macros and directives.
    fn instructions(&self) -> &[Instruction];

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly;

    /// The shortest program to start writing from.
    fn template(&self) -> &str;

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
        fit::by_mnemonics(lines, self.instructions(), &self.register_operands())
    }

    /// For machines whose code can be kept in a file.
    fn machine_code(&self) -> Option<&dyn MachineCode> {
        None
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
