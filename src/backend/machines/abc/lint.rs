//! Warnings about a program that assembles, but is unlikely to do what was meant.

use std::collections::HashSet;
use std::ops::Range;

use super::isa::{FIRST_VARIABLE, Op};
use crate::backend::assembler::lint;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::Dialect;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::listing::{Listing, names_by_address};
use crate::backend::vm::state::Place;
use crate::support::number::looks_numeric;
use crate::support::printable::quoted;

/// A finished instruction, for the warnings.
pub struct Encoded {
    pub op: Op,
    /// The addresses that it reads or writes, the written one last.
    pub addresses: Vec<u32>,
}

/// `encoded` has an entry for each statement; `code` is the stretch of memory after the variables.
pub fn check(
    listing: &mut Listing,
    encoded: &[Encoded],
    code: Range<u32>,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) {
    let stores = encoded.iter().filter(|instruction| matches!(instruction.op, Op::Store | Op::Move));
    let written: HashSet<u32> = stores.filter_map(|store| store.addresses.last().copied()).collect();
    let changes_itself = written.iter().any(|address| code.contains(address) || *address < FIRST_VARIABLE);
    let mut has_bad_target = false;
    for statement in &listing.statements {
        let lands_badly = |target: &u32| *target != code.end && listing.index_at(*target).is_none();
        if let Some(target) = statement.target.filter(lands_badly).filter(|_| !changes_itself) {
            let place =
                if target > code.end { "past the end of the code" } else { "where no instruction starts" };
            let cause = format!("this jumps to address 0x{target:04X}, {place}");
            diagnostics.warning(
                statement.span,
                cause,
                "mark the target with `LABEL name`, and jump to that name",
            );
            has_bad_target |= target < code.end;
        }
    }
    // What runs, and what it uses, cannot be read off the source of a program that writes its own code.
    if changes_itself {
        return;
    }
    if !has_bad_target {
        lint::unreachable_code(listing, &lint::reachable(listing, 0, Some), diagnostics);
    }
    let used: HashSet<u32> =
        encoded.iter().flat_map(|instruction| instruction.addresses.iter().copied()).collect();
    lint::unused_data(listing, &used, diagnostics);
    unwritten_variables(listing, encoded, &written, diagnostics);
    if dialect == Dialect::Manual {
        numbers_as_addresses(listing, encoded, code, diagnostics);
        lost_constants(listing, encoded, diagnostics);
    }
}

/// Warns of the first read of each variable that nothing writes, not even in part.
fn unwritten_variables(
    listing: &mut Listing,
    encoded: &[Encoded],
    written: &HashSet<u32>,
    diagnostics: &mut Diagnostics,
) {
    let mut unwritten = names_by_address(&listing.data);
    unwritten.retain(|address, _| (address - 1..=address + 1).all(|near| !written.contains(&near)));
    for (statement, instruction) in listing.statements.iter().zip(encoded) {
        if let Some((address, name)) =
            instruction.addresses.first().and_then(|first| unwritten.remove_entry(first))
        {
            let cause = format!("the variable {} is never written, so this reads 0", quoted(&name));
            let remedy = format!("give it a value earlier on, as with {}", quoted(&format!("STC 1 {name}")));
            diagnostics.warning(statement.span, cause, remedy);
            listing.unwritten.push((Place::Memory { address, cells: 2 }, statement.span));
        }
    }
}

/// `LDA 5` looks as if it loaded 5.
fn numbers_as_addresses(
    listing: &Listing,
    encoded: &[Encoded],
    code: Range<u32>,
    diagnostics: &mut Diagnostics,
) {
    for (statement, instruction) in listing.statements.iter().zip(encoded) {
        let (Op::LoadA | Op::LoadB, &[address]) = (instruction.op, &instruction.addresses[..]) else {
            continue;
        };
        let is_number = statement.text.split(' ').nth(1).is_some_and(looks_numeric);
        if is_number && (address < FIRST_VARIABLE || code.contains(&address)) {
            let reload = if instruction.op == Op::LoadA { "RLA" } else { "RLB" };
            diagnostics.warning(
                statement.span,
                format!("this loads the word at address {address}, which is code, and not the number {address}"),
                format!("for the number, write `LDC {address}` and `{reload}`; to read the code, name it with a label"),
            );
        }
    }
}

/// Programs for the original load a constant with `LDC n; LD0; ADD`, which here computes A + 0.
fn lost_constants(listing: &Listing, encoded: &[Encoded], diagnostics: &mut Diagnostics) {
    let mut unread = None;
    for (statement, instruction) in listing.statements.iter().zip(encoded) {
        match instruction.op {
            Op::LoadA | Op::LoadB | Op::LoadZero | Op::LoadOne | Op::LoadMaximum | Op::Move | Op::Nothing => {
            }
            Op::Store | Op::ReloadA | Op::ReloadB => unread = None,
            _ if statement.control != Control::Next => unread = None,
            op => {
                if let Some(span) = unread.take() {
                    diagnostics.warning(
                        span,
                        format!(
                            "`LDC` puts this in C, and line {} overwrites it unread",
                            statement.span.line
                        ),
                        "if the program is for the original, where `LDC` loads A, use `--dialect original`; \
                         else follow `LDC` with `RLA`",
                    );
                }
                unread = (op == Op::LoadConstant).then_some(statement.span);
            }
        }
    }
}
