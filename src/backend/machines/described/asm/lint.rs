//! The warnings of a described machine.

use std::collections::{BTreeSet, HashSet};

use super::advice::Adviser;
use super::layout::{Content, Item, Layout};
use super::symbols::SymbolType;
use crate::backend::assembler::lint;
use crate::backend::machines::described::model::parts::CodeStore;
use crate::backend::machines::described::model::variant::Piece;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::listing::{Listing, Statement};
use crate::support::printable::quoted;

/// Only this many lone labels get a suggestion, which bounds the time for a file full of them.
const MAX_GUESSES: usize = 100;

/// What the assembler has recorded for the warnings.
#[derive(Default)]
pub struct Findings {
    /// Where each name that is used is declared.
    pub used_names: BTreeSet<Span>,
    /// The addresses that operands read or write.
    pub used_cells: HashSet<i64>,
    /// Some label is used as a value, so any cell may be reached through it.
    pub has_pointers: bool,
    /// The lines whose code is that of another variant, with that variant.
    pub special_cases: Vec<(Span, usize)>,
}

pub fn check(
    adviser: &Adviser,
    layout: &Layout,
    listing: &Listing,
    findings: &Findings,
    entry: u32,
    diagnostics: &mut Diagnostics,
) {
    let description = adviser.description;
    let is_used = |span: &Span| findings.used_names.contains(span);
    for label in layout.lone_labels.iter().filter(|label| !is_used(&label.span)).take(MAX_GUESSES) {
        if let Some(meant) = adviser.nearest_keyword(label.text) {
            let cause = format!(
                "{} is no instruction, so it is read as a label, which nothing uses",
                quoted(label.text)
            );
            diagnostics.warning(label.span, cause, format!("did you mean `{meant}`?"));
        }
    }
    for &(span, variant) in &findings.special_cases {
        let usage = description.variants[variant].usage();
        diagnostics.warning(
            span,
            format!("this has the code of `{usage}`, and runs as that"),
            format!("write `{usage}`, or use other operands"),
        );
    }
    for item in &layout.items {
        let Content::Instruction { variant, given } = &item.content else { continue };
        let words = description.variants[*variant]
            .pieces
            .iter()
            .filter_map(|piece| if let Piece::Literal(word) = piece { Some(word) } else { None });
        if let Some(word) =
            words.filter(|_| given.is_empty()).find(|word| layout.symbols.names.get(word).is_some())
        {
            let cause = format!("here `{word}` is part of the instruction, and not your label of that name");
            diagnostics.warning(item.span, cause, "give the label another name");
        }
    }
    let mut used: HashSet<u32> =
        findings.used_cells.iter().filter_map(|&cell| u32::try_from(cell).ok()).collect();
    used.extend(
        listing
            .data
            .iter()
            .filter(|(_, symbol)| findings.has_pointers || is_used(&symbol.span))
            .map(|(_, symbol)| symbol.address),
    );
    // A program that reads or writes its own code can reach any cell, and go anywhere.
    let shares = description.parts.code == CodeStore::Shared;
    let changes_itself = shares
        && listing.statements.iter().any(|statement| findings.used_cells.contains(&statement.address.into()));
    if changes_itself {
        return;
    }
    lint::unused_data(listing, &used, diagnostics);
    let is_open = |statement: &Statement| {
        !matches!(statement.control, Control::Next | Control::Return | Control::Halt)
            && statement.target.is_none()
    };
    let code_is_data = layout.symbols.names.iter().any(|(_, declared)| {
        declared.kind == SymbolType::Code && findings.has_pointers && is_used(&declared.span)
    });
    let reached = lint::reachable(listing, entry, Some);
    let runs_on = shares && check_ends(adviser, layout, listing, &reached, entry, diagnostics);
    if !runs_on && !code_is_data && !listing.statements.iter().any(is_open) {
        lint::unreachable_code(listing, &reached, diagnostics);
    }
    let end = layout.code_end();
    for statement in listing.statements.iter().filter(|statement| statement.control != Control::Skip) {
        let cause = match statement.target.filter(|&target| listing.index_at(target).is_none()) {
            Some(target) if shares || target < end => {
                let target = description.notation.literal(target.into());
                format!("this goes to {target}, where no instruction starts")
            }
            Some(target) if target > end => {
                format!("there is no instruction {target}, so this jump ends the program")
            }
            _ => continue,
        };
        diagnostics.warning(statement.span, cause, "name the label of an instruction");
    }
}

/// Warns where the run can go from code into data or empty memory, and returns whether it can.
fn check_ends(
    adviser: &Adviser,
    layout: &Layout,
    listing: &Listing,
    reached: &[bool],
    entry: u32,
    diagnostics: &mut Diagnostics,
) -> bool {
    let halt = adviser.description.way_to_end();
    let mut items: Vec<&Item> = layout.items.iter().collect();
    items.sort_by_key(|item| item.address);
    let at = |address: u32| {
        items.binary_search_by_key(&address, |item| item.address).ok().map(|index| items[index])
    };
    let before = diagnostics.all().len();
    if let Some(data) = at(entry).filter(|item| !item.is_code()) {
        diagnostics.warning(
            data.span,
            "the program starts here, so this data runs as an instruction",
            format!("move the data after the code and its {halt}"),
        );
    }
    for (statement, _) in listing
        .statements
        .iter()
        .zip(reached)
        .filter(|&(statement, &reached)| reached && statement.control.goes_on())
    {
        let cause = match at(statement.address).and_then(|item| at(item.address + item.length)) {
            Some(next) if next.is_code() => continue,
            Some(data) => {
                format!("the program can run on from here into the data on line {}", data.span.line)
            }
            None => "the program can run on from here into empty memory".into(),
        };
        diagnostics.warning(statement.span, cause, format!("add {halt} after this line"));
    }
    diagnostics.all().len() > before
}
