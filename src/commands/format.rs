//! The ways to write a value.

use crate::backend::{Debugger, Error, Expression, Word};
use crate::support::{line_ranges, printable};

/// How the user wants a value written.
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
        let value = word.value(pattern);
        match self {
            Format::Signed | Format::Unsigned if !word.is_binary() => value.to_string(),
            // A decimal word has a sign in place of a top bit.
            Format::Hex | Format::Binary if !word.is_binary() && value < 0 => {
                format!("-{}", self.show(word, value.unsigned_abs() as u32))
            }
            Format::Signed if word.bits() > 1 => word.with_sign(true).value(pattern).to_string(),
            Format::Signed | Format::Unsigned => pattern.to_string(),
            Format::Hex => format!("0x{}", hex(word, pattern)),
            Format::Binary => format!("0b{pattern:00$b}", word.bits() as usize),
            Format::Character => character(pattern).unwrap_or_else(|| format!("{pattern} (no character)")),
        }
    }
}

pub fn hex(word: Word, pattern: u32) -> String {
    format!("{pattern:00$X}", word.bits().div_ceil(4) as usize)
}

/// The character with this code, in quotes.
pub fn character(code: u32) -> Option<String> {
    char::from_u32(code).map(|character| format!("'{}'", printable::line(character.encode_utf8(&mut [0; 4]))))
}

/// What the pattern is when read the other way, where that differs: "-1 if signed".
pub fn other_reading(word: Word, pattern: u32) -> Option<String> {
    let other = word.with_sign(!word.is_signed()).value(pattern);
    let reading = if word.is_signed() { "unsigned" } else { "signed" };
    (word.bits() > 1 && word.is_binary() && other != word.value(pattern))
        .then(|| format!("{other} if {reading}"))
}

/// A number with a true minus sign, as in a sentence or a sum.
pub fn in_prose(number: impl Into<i128>) -> String {
    number.into().to_string().replace('-', "−")
}

/// Lines in any order as "lines 4–6, 9", cut after `most` ranges.
pub fn line_list(mut lines: Vec<usize>, most: usize) -> String {
    lines.sort_unstable();
    lines.dedup();
    line_ranges(&lines, most)
}

/// The value of an expression, as `print` shows it.
pub fn value(debugger: &Debugger, expression: &Expression, format: Option<Format>) -> Result<String, Error> {
    let architecture = debugger.program().architecture();
    let place = debugger.state().place_of(expression)?;
    let value = debugger.state().evaluate(expression)?;
    if let Some(text) = debugger.state().text_of(expression).filter(|_| format.is_none()) {
        return Ok(format!("\"{text}\""));
    }
    let word = place.map_or(architecture.word, |place| architecture.word_of(place));
    let pattern = word.constant(value).or_else(|| u32::try_from(value).ok().filter(|_| word.bits() == 32));
    Ok(match (format, pattern) {
        (Some(Format::Signed), _) if place.is_none() => value.to_string(),
        (Some(format), Some(pattern)) => format.show(word, pattern),
        (Some(Format::Hex), None) => format!("{value:#X}"),
        (Some(Format::Binary), None) => format!("{value:#b}"),
        _ => match place.and_then(|_| other_reading(word, word.wrap(value))) {
            Some(other) => format!("{value} ({other})"),
            None => value.to_string(),
        },
    })
}

/// An expression that is shown after every move. Its text is read anew each time, so that it outlasts an edit.
#[derive(Clone)]
pub struct Displayed {
    pub text: String,
    pub format: Option<Format>,
}

impl Displayed {
    /// Its value now, or why there is none.
    pub fn value(&self, debugger: &Debugger) -> String {
        let shown = Expression::parse(debugger.program(), &self.text)
            .and_then(|expression| value(debugger, &expression, self.format));
        shown.unwrap_or_else(|error| format!("({error})"))
    }

    pub fn line(&self, debugger: &Debugger) -> String {
        format!("{} = {}", self.text, self.value(debugger))
    }
}
