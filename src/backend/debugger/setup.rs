//! What the user asks a run to begin with.

use super::error::Error;
use super::expression::{Scope, assignment};
use crate::backend::text::diagnostic::Diagnostic;
use crate::backend::timeline::Start;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

/// What a run begins with, at every restart too. Start from [`Setup::default`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The input that waits from the start.
    pub input: String,
    /// Whether that is all the input there is.
    pub input_ended: bool,
    /// Start values, such as `n=7`, or `pc=2` for the first instruction to run.
    pub assignments: Vec<String>,
    /// Values such as `test=5`, each in place of the program's first store to its place.
    pub overrides: Vec<String>,
}

/// An assignment or override of a [`Setup`] that does not suit the program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct SetupError {
    /// The assignment as it was written.
    pub text: String,
    /// Whether it is among the overrides.
    pub is_override: bool,
    /// What is wrong with it.
    pub error: Error,
}

impl Program {
    /// Drops the warnings that a setup [answers](Setup::answers).
    pub fn assume(&mut self, setup: &Setup) {
        let (start, _) = setup.resolve(self);
        self.diagnostics.retain(|found| !self.listing.is_answered(found, &start.values));
    }
}

impl Setup {
    /// Checks that every start value and override suits a program.
    pub fn check(&self, program: &Program) -> Result<(), SetupError> {
        self.start(program).map(drop)
    }

    /// Whether a warning only says that a place is never written, and this gives the place a start value.
    pub fn answers(&self, program: &Program, warning: &Diagnostic) -> bool {
        program.listing.is_answered(warning, &self.resolve(program).0.values)
    }

    pub(super) fn start(&self, program: &Program) -> Result<Start, SetupError> {
        let (start, errors) = self.resolve(program);
        errors.into_iter().next().map_or(Ok(start), Err)
    }

    /// The start with every assignment that suits the program, and an error for each other one.
    pub(super) fn resolve(&self, program: &Program) -> (Start, Vec<SetupError>) {
        let mut start =
            Start { input: self.input.clone(), input_ended: self.input_ended, ..Start::default() };
        let mut errors = Vec::new();
        let assignments = self.assignments.iter().map(|text| (text, false));
        for (text, is_override) in assignments.chain(self.overrides.iter().map(|text| (text, true))) {
            let snapshot = Snapshot::start(start.state(program));
            let scope = Scope::without_history(program, &snapshot);
            let outcome = match assignment::of_counter(scope, text).filter(|_| !is_override) {
                Some(address) => address.map(|address| start.counter = Some(address)),
                None if is_override => assignment::parse(scope, text).map(|(place, pattern)| {
                    start.overrides.retain(|&(other, _)| other != place);
                    start.overrides.push((place, pattern));
                }),
                None => assignment::parse(scope, text).map(|value| start.values.push(value)),
            };
            errors.extend(outcome.err().map(|error| SetupError { text: text.clone(), is_override, error }));
        }
        (start, errors)
    }
}
