//! Reads a `code`, such as `1xx`, `0001 dddd` or `$A9 {value:8}`.

use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Text};

/// The most digits that are read, which is more than any instruction may have.
const MAX_DIGITS: usize = 1024;

/// A bit, or a digit on a decimal machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Fixed(u8),
    Any,
    /// Part of the operand with this index.
    Slot(usize),
}

/// `names` are those of the operands.
pub fn parse(code: &Text, radix: u32, names: &[&str], mistakes: &mut Mistakes) -> Option<Vec<Symbol>> {
    let mut symbols = Vec::new();
    let mut is_hex = false;
    let mut offset = 0;
    while let Some(character) = code.text[offset..].chars().next() {
        let rest = &code.text[offset..];
        let length =
            if character == '{' { rest.find('}').map_or(1, |close| close + 1) } else { character.len_utf8() };
        let site = code.part(offset..offset + length);
        let width = if is_hex { 4 } else { 1 };
        let slot = |name: &str| names.iter().position(|known| *known == name).map(Symbol::Slot);
        let digit = character.to_digit(if is_hex { 16 } else { radix });
        match (character, slot(&rest[..length]), digit) {
            (' ' | '\t' | '\n' | '\r', ..) => is_hex = false,
            ('_', ..) => {}
            ('$', ..) if radix == 2 => is_hex = true,
            ('-', ..) => symbols.extend(vec![Symbol::Any; width]),
            ('{', ..) => {
                let inner = rest[..length].trim_matches(['{', '}']).split_once(':');
                let field = inner
                    .and_then(|(name, width)| Some((slot(name.trim())?, width.trim().parse::<u8>().ok()?)));
                let Some((symbol, width)) = field else {
                    return mistakes.add(
                        &site,
                        "this is no operand with a width",
                        "write an operand's name and its number of digits, as in `{value:8}`",
                    );
                };
                symbols.extend(vec![symbol; width.into()]);
            }
            (_, Some(symbol), _) => symbols.extend(vec![symbol; width]),
            (_, None, Some(digit)) if is_hex && !character.is_lowercase() => {
                symbols.extend((0..4).rev().map(|bit| Symbol::Fixed((digit >> bit & 1) as u8)));
            }
            (_, None, Some(digit)) if !is_hex => symbols.push(Symbol::Fixed(digit as u8)),
            _ => {
                let (cause, remedy) = stray(&rest[..length], &code.text, radix, names);
                return mistakes.add(&site, cause, remedy);
            }
        }
        if symbols.len() > MAX_DIGITS {
            return mistakes.add(&code.site, "this code is too long", "an instruction takes at most 8 cells");
        }
        offset += length;
    }
    Some(symbols)
}

/// The cause and the remedy for a character that has no place in a code.
fn stray(found: &str, code: &str, radix: u32, names: &[&str]) -> (String, String) {
    let is_digit = found.starts_with(|first: char| first.is_ascii_digit() || ('A'..='F').contains(&first));
    if radix == 2 && (is_digit || (found == "x" && code.trim_start().starts_with("0x"))) {
        let cause = format!("{} is no bit", quoted(found));
        return (
            cause,
            "a code is binary; start a group of hex digits with `$`, as in `$3F` or `$1xxx`".into(),
        );
    }
    let remedy = match names.iter().find(|name| name.chars().count() > 1) {
        Some(name) => {
            format!("an operand with a longer name is written with its width, as in `{{{name}:4}}`")
        }
        None if names.is_empty() => {
            "write `-` for a digit that does not matter, and hex digits in upper case".into()
        }
        None => format!(
            "use the letter of an operand ({}), or `-` for a digit that does not matter",
            names.join(", ")
        ),
    };
    (format!("{} is neither a digit nor an operand here", quoted(found)), remedy)
}
