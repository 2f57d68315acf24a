//! A question about one step. It is made from the step's effects, so it suits any machine.

use crate::backend::debugger::Debugger;
use crate::backend::text::number;
use crate::backend::vm::exec::bus::Origin;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::working::Clause;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;

/// What is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The new value of a place.
    Value(Place),
    /// The value that goes on the stack.
    Push,
    /// Whether a conditional jump is taken.
    Jump,
    /// Whether the next instruction is skipped.
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Value(i64),
    Taken(bool),
}

/// Why a text is no answer. It costs no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("type a whole number, such as 12, -3 or 0x1F")]
    NoNumber,
    #[error("type y or n")]
    NeitherYesNorNo,
}

#[derive(Clone, Debug)]
pub struct Question {
    pub subject: Subject,
    pub right: Answer,
    pub effects: Effects,
    /// The kind of number that is asked for.
    word: Word,
}

/// Whether the step tested a condition, on a machine that shows its working.
fn decides(effects: &Effects) -> bool {
    let mut clauses = effects.working.iter().flat_map(|working| &working.clauses);
    clauses.any(|clause| matches!(clause, Clause::Decides { .. }))
}

impl Question {
    /// The question about the coming step, if it has one.
    pub fn next(debugger: &Debugger) -> Option<Question> {
        Question::of(debugger.program(), debugger.timeline().preview().ok()??)
    }

    /// There is nothing to work out in input, output, a halt, or a jump or call that is always made.
    fn of(program: &Program, effects: Effects) -> Option<Question> {
        let architecture = &program.architecture;
        if let Some(jump) = effects.jump {
            let subject = match jump.kind {
                _ if jump.reason.is_empty() && !decides(&effects) => return None,
                Control::Skip => Subject::Skip,
                _ => Subject::Jump,
            };
            return Some(Question { subject, right: Answer::Taken(jump.taken), effects, word: Word::FLAG });
        } else if effects.reads.iter().any(|read| read.origin == Origin::Input) {
            return None;
        }
        // A described instruction may write its result more than once, and the last value stays.
        let place = effects.result()?.place;
        let result = *effects.writes.iter().rfind(|write| write.place == place)?;
        let word = architecture.word_of(result.place);
        let is_pushed = effects.is_stack_cell(architecture, result.place);
        let subject = if is_pushed { Subject::Push } else { Subject::Value(result.place) };
        Some(Question { subject, right: Answer::Value(word.value(result.new)), effects, word })
    }

    pub fn is_yes_or_no(&self) -> bool {
        matches!(self.right, Answer::Taken(_))
    }

    /// What is wrong with any text that is no answer.
    pub fn wanted(&self) -> Unreadable {
        if self.is_yes_or_no() { Unreadable::NeitherYesNorNo } else { Unreadable::NoNumber }
    }

    /// A decimal number is taken as it stands, so one that has not wrapped is wrong. Hex and binary
    /// spell the bits, so 0xFF is -1 where a byte is signed.
    pub fn read(&self, text: &str) -> Result<Answer, Unreadable> {
        let text = text.trim();
        if self.is_yes_or_no() {
            return match text.to_lowercase().as_str() {
                "y" | "yes" | "taken" => Ok(Answer::Taken(true)),
                "n" | "no" | "not taken" => Ok(Answer::Taken(false)),
                _ => Err(Unreadable::NeitherYesNorNo),
            };
        }
        let value = number::parse(text).ok_or(Unreadable::NoNumber)?;
        let spells_bits = number::parse_decimal(text).is_none() && i64::from(self.word.wrap(value)) == value;
        Ok(Answer::Value(if spells_bits { self.word.value(self.word.wrap(value)) } else { value }))
    }

    /// The memory cells that the step reads, which the student needs and may not have in view.
    pub fn cells_read(&self) -> Vec<Place> {
        let mut cells = Vec::new();
        for read in self.effects.addresses.iter().chain(&self.effects.reads) {
            if let Origin::Place(place @ Place::Memory { .. }) = read.origin
                && !cells.contains(&place)
            {
                cells.push(place);
            }
        }
        cells
    }
}
