//! Completes mnemonics and names.

use super::buffer::Kind;
use super::state::{Completions, Editor};
use crate::support::completion::{shared_start, starting_with};

impl Editor {
    /// The word that the cursor ends, and what it may become.
    pub(super) fn completions(&self) -> (&str, Vec<String>) {
        let (before, program) = (self.before_cursor(), self.analysis());
        let line = program.machine().split(before, 0);
        let mut words = line.words;
        // A word that stands alone may be read as a label, though it is the start of a mnemonic.
        let Some(word) = words.pop().or(line.label).filter(|word| word.span.end == before.len()) else {
            return ("", Vec::new());
        };
        let instructions = self.machine().map_or(&[][..], |machine| machine.instructions());
        let mut earlier = words.iter().rev().take_while(|word| !word.is("{") && !word.is("}"));
        // A label may stand before the mnemonic, so a word is an operand only after a mnemonic.
        let is_operand = earlier.any(|word| instructions.iter().any(|known| word.is(known.mnemonic())));
        let mut candidates: Vec<String> = Vec::new();
        if is_operand {
            // A function's own variable is listed as `function.name`, and written `&name`.
            let spelled = |name: &str| name.split_once('.').map_or(name.into(), |(_, own)| format!("&{own}"));
            candidates.extend(program.data_symbols().map(|(name, _)| name).map(spelled));
            candidates.extend(program.labels().map(|(name, _)| name).map(String::from));
            candidates.extend(program.machine().register_operands().iter().map(|name| name.to_string()));
        } else {
            candidates.extend(instructions.iter().map(|known| known.mnemonic().to_string()));
        }
        (word.text, starting_with(word.text, candidates.iter().map(String::as_str)))
    }

    /// Adds what all completions share. Where that is nothing, each Tab gives the next of them.
    pub(super) fn complete(&mut self) {
        let (word, candidates) = self.completions();
        let typed = word.chars().count();
        let goes_on = self.offered.revision == self.revision()
            && self.offered.words.last().is_some_and(|last| last == word);
        let mut words = match shared_start(&candidates) {
            _ if goes_on => self.offered.words.clone(),
            Some(shared) if shared.chars().count() > typed => vec![shared.into()],
            Some(_) => candidates,
            None if typed == 0 => return self.change(Kind::Other, |area| area.insert_tab()),
            None => return self.change(Kind::Other, |area| area.insert_char(' ')),
        };
        self.change(Kind::Other, |area| {
            (0..typed).for_each(|_| _ = area.delete_char());
            area.insert_str(&words[0])
        });
        words.rotate_left(1);
        if words.len() == 1 {
            words.clear();
        }
        self.offered = Completions { words, revision: self.revision() };
    }
}
