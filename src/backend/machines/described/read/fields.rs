//! Works out what each operand of an instruction can hold.

use super::header::Slot;
use crate::backend::machines::described::model::encoding::CellFormat;
use crate::backend::machines::described::model::parts::{CodeStore, MAX_INSTRUCTIONS, Parts};
use crate::backend::machines::described::model::variant::{Field, Kind, Representation};
use crate::support::counted;
use crate::support::toml::Mistakes;

/// Whether the digits are one whole cell of a decimal machine, which has a sign of its own.
fn has_sign(positions: &[usize], parts: &Parts) -> bool {
    parts.code_format().is_some_and(|CellFormat { word, digits }| {
        let is_cell = positions.len() == digits && positions[0] / digits == positions[digits - 1] / digits;
        is_cell && !word.is_binary() && word.signed
    })
}

pub fn digit_noun(parts: &Parts) -> &'static str {
    if parts.word.is_binary() { "bit" } else { "digit" }
}

/// `positions` are those of its digits in the code; `None` for an instruction without one.
pub fn field(
    slot: &Slot,
    kind: Kind,
    positions: Option<Vec<usize>>,
    is_destination: bool,
    parts: &Parts,
    mistakes: &mut Mistakes,
) -> Option<Field> {
    let Slot { name, site, .. } = slot;
    let word = parts.word;
    let width = positions.as_ref().map(Vec::len);
    let size = counted(width.unwrap_or(0), digit_noun(parts));
    match width {
        Some(0) => {
            return mistakes.add(
                site,
                format!("the code has no place for `{name}`"),
                format!("write `{name}` for each of its digits, or `{{{name}:4}}` for four"),
            );
        }
        Some(digits) if digits > if word.is_binary() { 32 } else { 9 } => {
            return mistakes.add(
                site,
                format!("`{name}` has {size} in the code"),
                "an operand has at most 32 bits or 9 digits",
            );
        }
        _ => {}
    }
    let patterns =
        positions.filter(|all| !has_sign(all, parts)).map(|all| i64::from(word.radix).pow(all.len() as u32));
    let require = |needed: i64, what: &str, mistakes: &mut Mistakes| {
        let Some(held) = patterns.filter(|&patterns| patterns < needed) else { return Some(()) };
        let cause =
            format!("the field of `{name}` is too narrow: {size} can name {held} of the {needed} {what}");
        let remedy = match kind {
            Kind::Address | Kind::Label => format!(
                "widen it in the code; or, if it reaches only the first cells, write `{{{name}: 0..{}}}`",
                held - 1
            ),
            Kind::Register => {
                "widen it in the code, or list in `bank` only the registers that operands name".into()
            }
            _ => "widen it in the code".into(),
        };
        mistakes.add(site, cause, remedy)
    };
    let (range, storage) = match (kind, patterns) {
        (Kind::Register, _) if parts.bank.is_empty() => {
            return mistakes.add(site, "the machine has no registers", "add `bank = \"R0..R7\"`");
        }
        (Kind::Register, _) => {
            require(parts.bank.len() as i64, "registers", mistakes)?;
            (0..=parts.bank.len() as i64 - 1, Representation::Plain)
        }
        (Kind::Address | Kind::Label, _) => {
            let cells = if is_destination { parts.code_cells() } else { Some(parts.addressable_cells) };
            let cells = match cells.filter(|&cells| cells > 0 || parts.code == CodeStore::Shared) {
                Some(cells) => {
                    require(cells.into(), "cells", mistakes)?;
                    cells.into()
                }
                None => patterns.unwrap_or(i64::from(MAX_INSTRUCTIONS) + 2),
            };
            (0..=cells - 1, Representation::Plain)
        }
        (Kind::Number, Some(patterns)) if !word.is_binary() || patterns != word.modulus() => {
            (0..=patterns - 1, Representation::Plain)
        }
        (Kind::Number, _) if word.is_binary() => (word.constants(), Representation::Word(word)),
        (Kind::Number, _) => (word.constants(), Representation::Plain),
        (Kind::Signed | Kind::Offset, Some(patterns)) => {
            (-patterns / 2..=patterns / 2 - 1, Representation::Complement(patterns))
        }
        (Kind::Offset, None) if width.is_none() => {
            (-i64::from(MAX_INSTRUCTIONS)..=MAX_INSTRUCTIONS.into(), Representation::Plain)
        }
        (Kind::Signed | Kind::Offset, None) if word.is_binary() => {
            (-word.modulus() / 2..=word.modulus() / 2 - 1, Representation::Plain)
        }
        (Kind::Signed | Kind::Offset, None) => {
            (word.min().min(-word.max())..=word.max(), Representation::Plain)
        }
        (Kind::Range(min, max), _) => {
            let needed = if min < 0 { 2 * (-min).max(max + 1) } else { max + 1 };
            require(needed, "numbers that its range takes", mistakes)?;
            (
                min..=max,
                patterns.filter(|_| min < 0).map_or(Representation::Plain, Representation::Complement),
            )
        }
    };
    Some(Field { name: name.clone(), kind, range, storage, is_destination })
}
