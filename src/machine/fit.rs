//! How much a text looks like one machine's source.

use super::instruction::{self, Instruction, Operand};
use crate::source::lexer::{Token, tokenize};
use crate::source::names::nearest;
use crate::source::number;

/// Enough lines to tell, and few enough that a long file costs no more.
pub const SAMPLE_LINES: usize = 400;

/// A line number or a label in front of an instruction, as listings in books have.
fn is_line_label(word: &str) -> bool {
    number::looks_numeric(word) || word.ends_with(':')
}

/// Scores mnemonics, more where their operands suit, and a little for a likely typo of one.
pub fn by_mnemonics(lines: &[String], table: &[Instruction], registers: &[&str]) -> usize {
    let (mut score, mut known, mut total) = (0, 0, 0);
    let code = tokenize(lines).filter_map(|mut line| {
        Some((line.find(|word| !is_line_label(word.text))?, line.take(4).collect::<Vec<Token>>()))
    });
    for (head, given) in code.take(SAMPLE_LINES) {
        total += 1;
        if let Some(instruction) = instruction::find(table, head.text) {
            let names_register =
                given.first().is_some_and(|first| registers.iter().any(|name| first.is(name)));
            let has_brace = given.iter().any(|token| token.is("{"));
            let names_label = *instruction.operands == [Operand::InstructionNumber]
                && given.iter().any(|token| !number::looks_numeric(token.text));
            let suits = given.len() == instruction.operands.len() && !has_brace && !names_label;
            known += 1;
            score += 4 + 4 * usize::from(suits) + 5 * usize::from(names_register);
        } else if given.len() < 3 && nearest(head.text, table.iter().map(|row| &*row.mnemonic)).is_some() {
            known += 1;
            score += 1;
        }
    }
    if known * 3 >= total && score > known { score } else { 0 }
}
