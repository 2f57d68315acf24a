//! A question about one step. It is made from what the step does, so it suits any machine.

use crate::backend::{Action, Control, Debugger, Event, Place, Step, Word};
use crate::support::number;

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
    pub step: Step,
    /// The kind of number that is asked for.
    word: Word,
}

impl Question {
    /// The question about the coming step. Input, output, a halt and an unconditional jump or call have none.
    pub fn next(debugger: &Debugger) -> Option<Question> {
        let architecture = debugger.program().architecture();
        let step = debugger.next_step()?;
        if let Some(jump) = step.jump {
            let is_conditional = step.actions.iter().any(|action| matches!(action, Action::Decide(_)));
            let subject = if jump.kind == Control::Skip { Subject::Skip } else { Subject::Jump };
            let right = Answer::Taken(jump.taken);
            return is_conditional.then_some(Question { subject, right, step, word: architecture.word });
        }
        let place = step.result().filter(|_| !step.had(Event::Input))?.place;
        // A described instruction may write its result more than once, and the last value stays.
        let right = Answer::Value(step.writes.iter().rfind(|write| write.place == place)?.new);
        let subject = if step.is_stack_cell(place) { Subject::Push } else { Subject::Value(place) };
        Some(Question { subject, right, step, word: architecture.word_of(place) })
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
        for read in self.step.pointers.iter().chain(&self.step.reads) {
            if let Some(place @ Place::Memory { .. }) = read.place
                && !cells.contains(&place)
            {
                cells.push(place);
            }
        }
        cells
    }
}
