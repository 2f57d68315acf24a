//! Reads how operands are written: `{d: register}, [{s: register} + {n: signed}]`.

use std::ops::Range;

use super::scope::check_name;
use crate::backend::machines::described::asm::lexer::token_length;
use crate::backend::machines::described::model::variant::Kind;
use crate::support::number;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Site, Text, choose_from};
use crate::support::unicode::is_separator;

/// The longest way to write an instruction or a form, in bytes.
const MAX_LENGTH: usize = 200;

pub const KINDS: [(&str, Kind); 6] = [
    ("register", Kind::Register),
    ("address", Kind::Address),
    ("label", Kind::Label),
    ("number", Kind::Number),
    ("signed", Kind::Signed),
    ("offset", Kind::Offset),
];

#[derive(Clone, Copy, Debug)]
pub enum Type {
    Plain(Kind),
    /// The index of a set of forms.
    Forms(usize),
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub of: Type,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum Part {
    Literal(String),
    Gap(String),
    Slot(Slot),
}

pub fn slots(parts: &[Part]) -> impl Iterator<Item = &Slot> + Clone {
    parts.iter().filter_map(|part| if let Part::Slot(slot) = part { Some(slot) } else { None })
}

/// Reads `header` from the byte `start` on. `sets` are the names of the sets of forms that it may use.
pub fn parse(header: &Text, start: usize, sets: &[&str], mistakes: &mut Mistakes) -> Option<Vec<Part>> {
    if header.text.len() > MAX_LENGTH {
        return mistakes.add(
            &header.site,
            format!("this is longer than {MAX_LENGTH} bytes"),
            "use shorter names",
        );
    }
    let mut parts = Vec::new();
    let mut offset = start;
    while let Some(first) = header.text[offset..].chars().next() {
        let rest = &header.text[offset..];
        let length = if is_separator(first) {
            let length = rest.len() - rest.trim_start_matches(is_separator).len();
            parts.push(Part::Gap(rest[..length].into()));
            length
        } else if first == '{' {
            let Some(close) = rest.find('}') else {
                return mistakes.add(
                    &header.part(offset..header.text.len()),
                    "this `{` is never closed",
                    "write an operand like `{x: address}`",
                );
            };
            let slot = slot(header, offset + 1..offset + close, sets, mistakes)?;
            if slots(&parts).any(|other| other.name == slot.name) {
                return mistakes.add(
                    &slot.site,
                    format!("two operands are called {}", quoted(&slot.name)),
                    "give one another name",
                );
            }
            parts.push(Part::Slot(slot));
            close + 1
        } else {
            let length = token_length(rest);
            parts.push(Part::Literal(rest[..length].into()));
            length
        };
        offset += length;
    }
    Some(parts)
}

fn slot(header: &Text, bytes: Range<usize>, sets: &[&str], mistakes: &mut Mistakes) -> Option<Slot> {
    let site = header.part(bytes.clone());
    let Some((name, kind)) = header.text[bytes].split_once(':') else {
        return mistakes.add(&site, "this operand has no kind", "write it like `{x: address}`");
    };
    let (name, kind) = (name.trim(), kind.trim());
    check_name(name, &site, mistakes).then_some(())?;
    let plain = KINDS.iter().find(|(known, _)| *known == kind).map(|&(_, kind)| Type::Plain(kind));
    let of =
        match (plain.or(sets.iter().position(|set| *set == kind).map(Type::Forms)), kind.split_once("..")) {
            (Some(of), _) => of,
            (None, Some((min, max))) => {
                let end = |text: &str| number::parse(text.trim()).filter(|end| end.abs() <= 1 << 32);
                match (end(min), end(max)) {
                    (Some(min), Some(max)) if min <= max => Type::Plain(Kind::Range(min, max)),
                    _ => {
                        return mistakes.add(
                            &site,
                            format!("{} is no range", quoted(kind)),
                            "write it like `0..15` or `-8..7`",
                        );
                    }
                }
            }
            (None, None) => {
                let known = KINDS.iter().map(|&(name, _)| name).chain(sets.iter().copied()).chain(["0..15"]);
                return mistakes.add(
                    &site,
                    format!("there is no kind of operand {}", quoted(kind)),
                    choose_from(kind, known),
                );
            }
        };
    Some(Slot { name: name.into(), of, site })
}
