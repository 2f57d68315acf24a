//! How much a text looks like one machine's source.

use super::instruction::{self, Instruction, Operand};
use crate::backend::text::lexer::{Token, tokenize};
use crate::support::names::nearest;
use crate::support::number;

/// Enough lines to tell, and few enough that a long file costs no more.
pub const SAMPLE_LINES: usize = 400;

/// A line number or a label in front of an instruction, as listings in books have.
fn is_line_label(word: &str) -> bool {
    number::looks_numeric(word) || word.ends_with(':')
}

/// Points for mnemonics, more where their operands suit, and a few for a likely typo of one.
#[derive(Default)]
pub struct Score {
    points: usize,
    known_lines: usize,
    lines: usize,
}

impl Score {
    pub fn known(&mut self, operands_suit: bool, names_register: bool) {
        self.add(4 + 4 * usize::from(operands_suit) + 5 * usize::from(names_register));
    }

    pub fn typo(&mut self) {
        self.add(1);
    }

    pub fn unknown(&mut self) {
        self.lines += 1;
    }

    fn add(&mut self, points: usize) {
        self.points += points;
        self.known_lines += 1;
        self.lines += 1;
    }

    /// 0 for a text that is mostly something else, or has nothing but typos.
    pub fn total(&self) -> usize {
        if self.known_lines * 3 >= self.lines && self.points > self.known_lines { self.points } else { 0 }
    }
}

pub fn by_mnemonics(lines: &[String], table: &[Instruction], registers: &[&str]) -> usize {
    let mut score = Score::default();
    let code = tokenize(lines).filter_map(|mut line| {
        Some((line.find(|word| !is_line_label(word.text))?, line.take(4).collect::<Vec<Token>>()))
    });
    for (head, given) in code.take(SAMPLE_LINES) {
        if let Some(instruction) = instruction::find(table, head.text) {
            let names_register =
                given.first().is_some_and(|first| registers.iter().any(|name| first.is(name)));
            let has_brace = given.iter().any(|token| token.is("{"));
            let names_label = *instruction.operands == [Operand::InstructionNumber]
                && given.iter().any(|token| !number::looks_numeric(token.text));
            let suits = given.len() == instruction.operands.len() && !has_brace && !names_label;
            score.known(suits, names_register);
        } else if given.len() < 3 && nearest(head.text, table.iter().map(|row| &*row.mnemonic)).is_some() {
            score.typo();
        } else {
            score.unknown();
        }
    }
    score.total()
}
