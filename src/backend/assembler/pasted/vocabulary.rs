//! The words that tell code from prose.

use std::collections::HashMap;

use crate::backend::text::lexer::tokens;
use crate::backend::vm::instruction::Instruction;

/// The mnemonics of every machine that the text may be for.
pub struct Vocabulary {
    /// The operand counts of each mnemonic, which is in lower case.
    operand_counts: HashMap<String, Vec<usize>>,
}

impl Vocabulary {
    pub fn new<'a>(instructions: impl IntoIterator<Item = &'a Instruction>) -> Vocabulary {
        let mut operand_counts: HashMap<String, Vec<usize>> = HashMap::new();
        for instruction in instructions {
            operand_counts
                .entry(instruction.mnemonic.to_lowercase())
                .or_default()
                .push(instruction.operands.len());
        }
        Vocabulary { operand_counts }
    }

    /// Empty for a word that is no mnemonic.
    pub(super) fn operand_counts(&self, word: &str) -> &[usize] {
        self.operand_counts.get(&word.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has(&self, word: &str) -> bool {
        !self.operand_counts(word).is_empty()
    }

    /// Whether the word is a mnemonic, or one typo away from one.
    pub(super) fn nearly_has(&self, word: &str) -> bool {
        let word = word.to_lowercase();
        let is_near = |known: &String| {
            known.len() > 2
                && known.len().abs_diff(word.len()) <= 1
                && strsim::osa_distance(known, &word) <= 1
        };
        self.has(&word) || self.operand_counts.keys().any(is_near)
    }

    /// Whether the line is a mnemonic with as many operands as it takes.
    pub(super) fn is_instruction(&self, text: &str) -> bool {
        let mut words = tokens(text, 0);
        words.next().is_some_and(|head| self.operand_counts(head.text).contains(&words.count()))
    }

    /// Whether a third of the lines or more have a mnemonic among their first words.
    pub(super) fn is_program(&self, lines: &[String]) -> bool {
        let code = lines.iter().filter(|text| tokens(text, 0).next().is_some());
        let has_mnemonic = |text: &&String| {
            tokens(text, 0).take(3).any(|word| self.has(word.text.trim_matches(['"', '\'', '`'])))
        };
        let known = code.clone().filter(has_mnemonic).count();
        known > 0 && known * 3 >= code.count()
    }
}
