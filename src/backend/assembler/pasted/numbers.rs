//! Warns where the pasted line numbers differ from the machine's own numbering.
//!
//! The assembler ignores them, since a word processor counts from 1 whatever the jumps mean. They earn a
//! warning only where they could have been meant as addresses.

use std::collections::HashMap;

use super::page::LineNumber;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::tokens;
use crate::backend::vm::architecture::Addressing;
use crate::backend::vm::program::Statement;
use crate::backend::vm::{Assembly, Definition};
use crate::support::number;

/// `counting_is_chosen` says that the user has named the number of the first instruction.
pub fn check_numbers(
    machine: &dyn Definition,
    assembly: &Assembly,
    numbers: &[LineNumber],
    counting_is_chosen: bool,
    diagnostics: &mut Diagnostics,
) {
    let statements = &assembly.listing.statements;
    let written: HashMap<usize, i64> =
        numbers.iter().map(|number| (number.span.line, number.value)).collect();
    let written_at = |statement: &Statement| written.get(&statement.span.line).copied();
    let numbered = || statements.iter().filter(|statement| !statement.continues_line);
    if numbered()
        .all(|statement| written_at(statement).is_none_or(|value| value == i64::from(statement.address)))
    {
        return;
    }
    let by_instruction = assembly.architecture.addressing == Addressing::InstructionNumbers;
    let jump = statements.iter().filter(|_| by_instruction && !counting_is_chosen).find_map(|jump| {
        let target = jump.target?;
        let landing = statements.get(assembly.listing.index_at(target)?)?;
        let names_a_number =
            tokens(&jump.text, 0).any(|word| number::parse(word.text) == Some(target.into()));
        (names_a_number && written_at(landing)? != i64::from(target)).then_some((jump, target, landing))
    });
    if let Some((jump, target, landing)) = jump {
        let cause = format!(
            "the numbers in front of the lines are not read, so this goes to instruction {target} on line {}",
            landing.span.line
        );
        let comment =
            |first| format!("add the comment `; machine: {} first-line={first}`", machine.facts().name);
        let counts_from_one = numbered().all(|one| written_at(one) == Some(i64::from(one.address) + 1));
        let remedy = if counts_from_one {
            format!("if the jumps mean those numbers, {}; if not, the same with `first-line=0`", comment(1))
        } else {
            format!(
                "if the jumps mean those numbers, count the instructions from 0 instead; if not, {}",
                comment(0)
            )
        };
        return diagnostics.warning(jump.span, cause, remedy);
    }
    let step = |pair: &[LineNumber]| pair[1].value.saturating_sub(pair[0].value);
    let usual = numbers.windows(2).map(step).min().unwrap_or(1).max(1);
    if let Some([before, after]) = numbers.windows(2).find(|pair| step(pair) > usual) {
        diagnostics.warning(
            after.span,
            format!(
                "the line numbers skip from {} to {}, but the code has no gap",
                before.value, after.value
            ),
            "look for a missing line, and remove the numbers if there is none: they are not read",
        );
    }
}
