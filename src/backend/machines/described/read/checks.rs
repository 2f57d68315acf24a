//! Checks across instructions: two with the same code, and two that one line could match.

use std::collections::HashMap;

use super::expand::Expanded;
use crate::backend::machines::described::model::meaning::{Action, Expr, Lvalue, mentions};
use crate::backend::machines::described::model::notation::Notation;
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::machines::described::model::variant::{Kind, Piece, Variant};
use crate::support::printable::quoted;
use crate::support::toml::Mistakes;

pub fn codes(all: &[Expanded], mistakes: &mut Mistakes) {
    for (index, later) in all.iter().enumerate() {
        let Some(code) = &later.variant.encoding else { continue };
        let clashes =
            |other: &&Expanded| other.variant.encoding.as_ref().is_some_and(|other| other.clashes(code));
        let Some(earlier) = all[..index].iter().find(clashes) else { continue };
        let site_of = |expanded: &Expanded| expanded.written.code.as_ref().map(|code| code.text.site.clone());
        // Where one of the two is inherited, the other is to blame.
        let Some(site) = site_of(later).into_iter().chain(site_of(earlier)).min_by_key(|site| site.file)
        else {
            continue;
        };
        let cause = format!(
            "{} and {} can have the same code",
            quoted(&later.variant.usage()),
            quoted(&earlier.variant.usage())
        );
        let remedy = if std::ptr::eq(later.written, earlier.written) {
            "give each form in the set a `code` of its own"
        } else {
            "change a digit in one of them; a second name for one instruction goes in `also`"
        };
        mistakes.note(&site, cause, remedy);
    }
}

/// A piece of syntax, as far as the assembler can tell one from another.
#[derive(PartialEq, Eq, Hash)]
enum PieceClass {
    Literal(String),
    Register,
    Name,
    Value,
}

fn piece_classes(variant: &Variant) -> Vec<PieceClass> {
    let look = |piece: &Piece| match piece {
        Piece::Gap(_) => None,
        Piece::Literal(text) => Some(PieceClass::Literal(text.to_ascii_uppercase())),
        Piece::Field(index) => Some(match variant.fields[usize::from(*index)].kind {
            Kind::Register => PieceClass::Register,
            Kind::Label => PieceClass::Name,
            _ => PieceClass::Value,
        }),
    };
    variant.pieces.iter().filter_map(look).collect()
}

/// The variants of each mnemonic, the most specific first.
pub fn mnemonics(
    all: &[Expanded],
    notation: &Notation,
    mistakes: &mut Mistakes,
) -> HashMap<String, Vec<usize>> {
    let mut mnemonics: HashMap<String, Vec<usize>> = HashMap::new();
    let mut seen: HashMap<(String, Vec<PieceClass>), usize> = HashMap::new();
    for (index, Expanded { variant, written, .. }) in all.iter().enumerate() {
        let aliases = written.aliases.iter().map(|alias| (&alias.text, &alias.site));
        for (name, site) in [(&written.mnemonic, &written.site)].into_iter().chain(aliases) {
            let key = name.to_ascii_uppercase();
            if notation.directive(name).is_some() {
                mistakes.note(
                    site,
                    format!("`{name}` is both an instruction and a directive"),
                    "rename one of them",
                );
            }
            if let Some(earlier) =
                seen.insert((key.clone(), piece_classes(variant)), index).map(|earlier| &all[earlier])
            {
                let site = [site, &earlier.written.site]
                    .into_iter()
                    .max_by_key(|site| (std::cmp::Reverse(site.file), site.bytes.start))
                    .unwrap_or(site);
                let cause = format!(
                    "{} cannot be told apart from {}",
                    quoted(&variant.usage()),
                    quoted(&earlier.variant.usage())
                );
                let remedy = if earlier.written.site.file == written.site.file {
                    "give one a mark, as in `#{n: number}`, or the kind `label`, which takes only names"
                } else {
                    "to change an inherited instruction, spell its key as it is spelled there; or remove it with `NAME = false`"
                };
                mistakes.note(site, cause, remedy);
            }
            mnemonics.entry(key).or_default().push(index);
        }
    }
    for indices in mnemonics.values_mut() {
        indices.sort_by_cached_key(|&index| {
            let looks = piece_classes(&all[index].variant);
            let literals = looks.iter().filter(|look| matches!(look, PieceClass::Literal(_))).count();
            let values = looks.iter().filter(|look| **look == PieceClass::Value).count();
            (std::cmp::Reverse(literals), values)
        });
    }
    mnemonics
}

/// A `return` without an address pops one, so some call must push it.
pub fn returns(all: &[Expanded], parts: &Parts, mistakes: &mut Mistakes) {
    if parts.stack.is_some() || all.iter().any(|expanded| expanded.variant.saves_return_address()) {
        return;
    }
    for expanded in all.iter().filter(|one| one.variant.has_action(|action| *action == Action::Return(None)))
    {
        let remedy = "name the address, as in `return LR`; or write the call as a plain `call x`";
        mistakes.note(&expanded.written.does.site, "no call keeps an address for this `return`", remedy);
    }
}

/// A flag with a rule stays 0 unless some instruction lists it in `sets`.
pub fn flags_are_set(all: &[Expanded], parts: &Parts, rules: &[Option<Expr>], mistakes: &mut Mistakes) {
    for (index, flag) in parts.flags.iter().enumerate().filter(|&(index, _)| rules[index].is_some()) {
        let slot = (parts.registers.len() + index) as u8;
        let sets = |action: &Action| matches!(action, Action::Rule(own, _) | Action::Assign(Lvalue::Slot(own), _) if *own == slot);
        if all.iter().any(|expanded| expanded.variant.has_action(sets)) {
            continue;
        }
        let is_read = |part: &Expr| *part == Expr::Place(Lvalue::Slot(slot));
        if let Some(reader) = all.iter().find(|expanded| mentions(&expanded.variant.actions, is_read)) {
            let name = &flag.name;
            let remedy = format!("add `sets = \"{name}\"` to each instruction that changes it");
            mistakes.note(
                &reader.written.does.site,
                format!("this reads the flag `{name}`, which nothing sets"),
                remedy,
            );
        }
    }
}
