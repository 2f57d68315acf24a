//! The choices that change how a machine reads and runs a program.

use super::word::Word;
use crate::support::number;
use crate::support::printable::quoted;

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

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no dialect {}; choose `manual` or `original`", quoted(.0))]
pub struct UnknownDialect(String);

impl Dialect {
    /// Its name in a `; machine:` comment, which `str::parse` reads back.
    pub fn name(self) -> &'static str {
        if self == Dialect::Manual { "manual" } else { "original" }
    }

    pub(in crate::backend) fn named(name: &str) -> Result<Dialect, UnknownDialect> {
        [Dialect::Manual, Dialect::Original]
            .into_iter()
            .find(|dialect| dialect.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownDialect(name.into()))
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

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("input and output cannot be {}; choose `decimal`, `hex` or `text`", quoted(.0))]
pub struct UnknownIo(String);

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

    pub(in crate::backend) fn named(name: &str) -> Result<Io, UnknownIo> {
        let all = [Io::Decimal, Io::Hex, Io::Text];
        all.into_iter().find(|io| io.name().eq_ignore_ascii_case(name)).ok_or_else(|| UnknownIo(name.into()))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub dialect: Dialect,
    /// The number of the first instruction, 0 or 1, on machines whose jumps name instruction numbers.
    pub first_line: u32,
    pub io: Io,
}
