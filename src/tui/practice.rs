//! Practice on the screen: the answer being typed, and the score.

use crossterm::event::KeyCode;

use super::keymap::Key;
use crate::backend::debugger::Debugger;
use crate::support::number;
use crate::teaching::practice::{Answer, Attempt, Question, Quiz, wording};

/// Enough for 32 bits in binary.
const MAX_ANSWER_LENGTH: usize = 35;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Step after step, with a score.
    Run,
    /// One question of a lesson.
    Slide,
}

/// What a key means to the app.
pub enum Outcome {
    /// It went into the answer.
    Typed,
    Answered(Answer),
    /// Enter, on text that is no answer.
    Refused(String),
    /// It is no part of an answer.
    Pass,
}

pub struct Practice {
    pub scope: Scope,
    pub quiz: Quiz,
    typed: String,
    latest: Option<Attempt>,
}

/// What a frame shows of the practice.
pub struct PracticeStatus {
    pub scope: Scope,
    /// While there is one, nothing of the coming step may show.
    pub question: Option<Question>,
    pub typed: String,
    /// The attempt at the step that led here.
    pub attempt: Option<Attempt>,
    pub score: Option<String>,
}

impl Practice {
    pub fn new(scope: Scope) -> Practice {
        Practice { scope, quiz: Quiz::default(), typed: String::new(), latest: None }
    }

    pub fn key(&mut self, key: Key, question: &Question) -> Outcome {
        match key.code {
            _ if key.control => Outcome::Pass,
            KeyCode::Char(letter) if question.is_yes_or_no() => {
                question.read(&letter.to_string()).map_or(Outcome::Pass, Outcome::Answered)
            }
            KeyCode::Char(character) if self.takes(character) => {
                if self.typed.len() < MAX_ANSWER_LENGTH {
                    self.typed.push(character);
                }
                Outcome::Typed
            }
            KeyCode::Backspace => {
                self.typed.pop();
                Outcome::Typed
            }
            KeyCode::Enter => match question.read(&self.typed) {
                Ok(answer) => Outcome::Answered(answer),
                Err(unreadable) => Outcome::Refused(unreadable.to_string()),
            },
            _ => Outcome::Pass,
        }
    }

    /// Letters belong to the answer only after a 0, as in 0x1F, so that they stay keys otherwise.
    fn takes(&self, character: char) -> bool {
        let may_be_hex =
            self.typed.starts_with('0') && (character.is_ascii_hexdigit() || matches!(character, 'x' | 'X'));
        character.is_ascii_digit() || may_be_hex || (self.typed.is_empty() && number::is_minus(character))
    }

    pub fn record(&mut self, attempt: Attempt) {
        self.quiz.record(&attempt);
        self.typed.clear();
        self.latest = Some(attempt);
    }

    pub fn status(&self, debugger: &Debugger) -> PracticeStatus {
        let is_last_step = |attempt: &Attempt| attempt.question.step.number == debugger.steps();
        PracticeStatus {
            scope: self.scope,
            question: Question::next(debugger),
            typed: self.typed.clone(),
            attempt: self.latest.clone().filter(is_last_step),
            score: (self.quiz.asked() > 0).then(|| wording::score(&self.quiz)),
        }
    }
}
