//! Practice on the screen: the answer being typed, and the score.

use crossterm::event::KeyCode;

use super::keymap::Key;
use crate::backend::Debugger;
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

    /// Every letter is text, so that a word never acts as keys. `is_key` lets one act while nothing is typed.
    pub fn key(&mut self, key: Key, is_key: bool, question: &Question) -> Outcome {
        match key.code {
            KeyCode::Char(_) if key.control || (is_key && self.typed.is_empty()) => Outcome::Pass,
            KeyCode::Char(letter)
                if question.is_yes_or_no()
                    && self.typed.is_empty()
                    && let Ok(answer) = question.read(&letter.to_string()) =>
            {
                Outcome::Answered(answer)
            }
            KeyCode::Char(character) => {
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
                Err(unreadable) => {
                    self.typed.clear();
                    Outcome::Refused(unreadable.to_string())
                }
            },
            _ => Outcome::Pass,
        }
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
