//! Warnings that hold on more than one machine.

use std::collections::HashSet;

use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::program::{Listing, Statement, SymbolKind};
use crate::support::printable::quoted;

/// Which statements a run from `entry` can reach. `landing` gives the address that a jump's target stands
/// for.
pub fn reachable(listing: &Listing, entry: u32, landing: impl Fn(u32) -> Option<u32>) -> Vec<bool> {
    let mut reached = vec![false; listing.statements.len()];
    let mut pending: Vec<usize> = listing.index_at(entry).into_iter().collect();
    while let Some(index) = pending.pop() {
        let Some(statement) = listing.statements.get(index).filter(|_| !reached[index]) else { continue };
        reached[index] = true;
        pending.extend(statement.target.and_then(&landing).and_then(|address| listing.index_at(address)));
        if statement.control.goes_on() {
            pending.push(index + 1);
        }
    }
    reached
}

/// One warning for each run of statements that nothing leads to.
pub fn unreachable_code(listing: &Listing, reached: &[bool], diagnostics: &mut Diagnostics) {
    let marked: Vec<(&Statement, bool)> = listing.statements.iter().zip(reached.iter().copied()).collect();
    for run in marked.chunk_by(|one, other| one.1 == other.1).filter(|run| !run[0].1) {
        let (first, last) = (run[0].0.span, run[run.len() - 1].0.span);
        let cause = if first.line == last.line {
            "this line can never run".into()
        } else {
            format!("lines {}–{} can never run", first.line, last.line)
        };
        diagnostics.warning(
            first,
            cause,
            "nothing leads here: check the jumps and calls, or remove the code",
        );
    }
}

/// Warns of each variable and constant whose address is not among `used`.
pub fn unused_data(listing: &Listing, used: &HashSet<u32>, diagnostics: &mut Diagnostics) {
    for (name, symbol) in listing.data.iter().filter(|(_, symbol)| !used.contains(&symbol.address)) {
        let noun = if symbol.kind == SymbolKind::Text { "constant" } else { "variable" };
        let cause = format!("the {noun} {} is never used", quoted(name));
        diagnostics.warning(symbol.span, cause, "remove it, or check the lines that were meant to use it");
    }
}
