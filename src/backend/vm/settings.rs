//! The choices that change how a machine reads and runs a program.

use super::word::Word;
use crate::support::number;

/// Whose behaviour holds where a machine's manual and its first implementation differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// As the manual says.
    #[default]
    Manual,
    /// As the first implementation does.
    Original,
}

impl Dialect {
    /// Its name in a `; machine:` comment, which `str::parse` reads back.
    pub fn name(self) -> &'static str {
        if self == Dialect::Manual { "manual" } else { "original" }
    }
}

/// How a described machine reads and prints numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Io {
    /// As decimal numbers.
    #[default]
    Decimal,
    /// As hex numbers.
    Hex,
    /// As the characters that they are the codes of.
    Text,
}

impl Io {
    /// Its name in a `; machine:` comment, which `str::parse` reads back.
    pub fn name(self) -> &'static str {
        match self {
            Io::Decimal => "decimal",
            Io::Hex => "hex",
            Io::Text => "text",
        }
    }

    /// A word of the input as a number, if it is one that `word` holds.
    pub(in crate::backend) fn number(self, text: &str, word: Word) -> Option<i64> {
        match self {
            Io::Hex => number::parse_in(text, 16)
                .or(number::parse_input(text))
                .filter(|value| word.constants().contains(value)),
            Io::Decimal | Io::Text => number::parse_input(text).filter(|&value| word.holds(value)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub dialect: Dialect,
    /// The number of the first instruction, 0 or 1, on machines whose jumps name instruction numbers.
    pub first_line: u32,
    pub io: Io,
}
