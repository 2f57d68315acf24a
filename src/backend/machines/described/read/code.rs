//! Reads a `code`, such as `1xx`, `0001 dddd` or `$A9 {value:8}`.

use crate::backend::machines::described::model::encoding::Digit;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Text};

/// The most digits that are read, which is more than any instruction may have.
const MAX_DIGITS: usize = 1024;

/// `names` are those of the operands. A field is the index of one, and its digits have no weights yet.
pub fn parse(code: &Text, radix: u32, names: &[&str], mistakes: &mut Mistakes) -> Option<Vec<Digit>> {
    let mut digits = Vec::new();
    let mut is_hex = false;
    let mut offset = 0;
    while let Some(character) = code.text[offset..].chars().next() {
        let rest = &code.text[offset..];
        let length =
            if character == '{' { rest.find('}').map_or(1, |close| close + 1) } else { character.len_utf8() };
        let site = code.part(offset..offset + length);
        let width = if is_hex { 4 } else { 1 };
        let slot = |name: &str| {
            names.iter().position(|known| *known == name).map(|index| Digit::of_field(index as u8))
        };
        let digit = character.to_digit(if is_hex { 16 } else { radix });
        match (character, slot(&rest[..length]), digit) {
            (' ' | '\t' | '\n' | '\r', ..) => is_hex = false,
            ('_', ..) => {}
            ('$', ..) if radix == 2 => is_hex = true,
            ('-', ..) => digits.extend(vec![Digit::Any; width]),
            ('{', ..) => {
                let inner = rest[..length].trim_matches(['{', '}']).split_once(':');
                let field = inner
                    .and_then(|(name, width)| Some((slot(name.trim())?, width.trim().parse::<u8>().ok()?)));
                let Some((digit, width)) = field else {
                    return mistakes.add(
                        &site,
                        "this is no operand with a width",
                        "write an operand's name and its number of digits, as in `{value:8}`",
                    );
                };
                digits.extend(vec![digit; width.into()]);
            }
            (_, Some(digit), _) => digits.extend(vec![digit; width]),
            (_, None, Some(digit)) if is_hex && !character.is_lowercase() => {
                digits.extend((0..4).rev().map(|bit| Digit::Fixed((digit >> bit & 1) as u8)));
            }
            (_, None, Some(digit)) if !is_hex => digits.push(Digit::Fixed(digit as u8)),
            _ => {
                let (cause, remedy) = stray(&rest[..length], &code.text, radix, names);
                return mistakes.add(&site, cause, remedy);
            }
        }
        if digits.len() > MAX_DIGITS {
            return mistakes.add(&code.site, "this code is too long", "an instruction takes at most 8 cells");
        }
        offset += length;
    }
    Some(digits)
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
