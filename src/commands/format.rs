//! The ways to write a value.

use crate::machine::word::Word;
use crate::source::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Signed,
    Unsigned,
    Hex,
    Binary,
    Character,
}

impl Format {
    /// The letter after the slash in `print/x`.
    pub fn from_letter(letter: &str) -> Option<Format> {
        match letter {
            "d" => Some(Format::Signed),
            "u" => Some(Format::Unsigned),
            "x" => Some(Format::Hex),
            "b" | "t" => Some(Format::Binary),
            "c" => Some(Format::Character),
            _ => None,
        }
    }

    pub fn show(self, word: Word, pattern: u32) -> String {
        match self {
            Format::Signed if word != Word::FLAG => Word::signed(word.bits).value(pattern).to_string(),
            Format::Signed | Format::Unsigned => pattern.to_string(),
            Format::Hex => format!("0x{}", hex(word, pattern)),
            Format::Binary => format!("0b{pattern:00$b}", word.bits as usize),
            Format::Character => character(pattern).unwrap_or_else(|| format!("{pattern} (no character)")),
        }
    }
}

pub fn hex(word: Word, pattern: u32) -> String {
    format!("{pattern:00$X}", word.bits.div_ceil(4) as usize)
}

/// The character with this code, in quotes.
pub fn character(code: u32) -> Option<String> {
    char::from_u32(code).map(|character| format!("'{}'", printable::line(character.encode_utf8(&mut [0; 4]))))
}

/// What the pattern is when read the other way, where that differs: "-1 if signed".
pub fn other_reading(word: Word, pattern: u32) -> Option<String> {
    let other = Word::binary(word.bits, !word.signed).value(pattern);
    let reading = if word.signed { "unsigned" } else { "signed" };
    (word != Word::FLAG && word.is_binary() && other != word.value(pattern))
        .then(|| format!("{other} if {reading}"))
}

/// A number with a true minus sign, as in a sentence or a sum.
pub fn in_prose(number: impl Into<i128>) -> String {
    number.into().to_string().replace('-', "−")
}
