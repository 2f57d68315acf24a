//! The score, and what was missed.

use super::question::{Answer, Question};

/// A question, and what the student said.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub question: Question,
    /// `None` where the student passed.
    pub given: Option<Answer>,
}

impl Attempt {
    pub fn is_right(&self) -> bool {
        self.given == Some(self.question.right)
    }
}

#[derive(Default)]
pub struct Quiz {
    pub(super) right: usize,
    pub(super) missed: Vec<Attempt>,
}

impl Quiz {
    pub fn record(&mut self, attempt: &Attempt) {
        if attempt.is_right() {
            self.right += 1;
        } else {
            self.missed.push(attempt.clone());
        }
    }

    pub fn asked(&self) -> usize {
        self.right + self.missed.len()
    }
}
