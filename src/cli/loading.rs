//! Opens the program that the arguments name.

use super::args::{Named, Runnable};
use super::output;
use super::status::Error;
use crate::commands::reply::Failure;
use crate::commands::report;
use crate::debugger::Setup;
use crate::debugger::setup::SetupError;
use crate::files::opened::Opened;
use crate::files::{disk, excerpt};
use crate::machine::program::Program;
use crate::machines::load::Options;
use crate::source::counted;
use crate::source::diagnostic::Severity;
use crate::timeline::Start;
use crate::timeline::unread;

impl Opened {
    /// Prints the diagnostics, and fails if any is an error.
    pub(super) fn reported(self) -> Result<Opened, Error> {
        let Program { diagnostics, note, .. } = &*self.program;
        output::to_stderr(&excerpt::render(&self.name, &self.program, output::stderr_has_colour()));
        if let Some(note) = note {
            output::tell("note", &format!("{}: {note}", self.name));
        }
        match diagnostics.count(Severity::Error) {
            0 => Ok(self),
            errors => {
                output::tell("error", &format!("{} has {}", self.name, counted(errors, "error")));
                Err(Error::Reported)
            }
        }
    }
}

impl Named {
    pub(super) fn open(&self, options: Options) -> Result<Opened, Error> {
        match (&self.file, &self.example) {
            (Some(path), _) => Ok(Opened::file(path, options)?),
            (None, Some(name)) => Ok(Opened::example(name, options)?),
            (None, None) => {
                Err(Error::Usage("name a program file, or a built-in one with `--example NAME`".into()))
            }
        }
    }
}

impl Runnable {
    pub(super) fn open(&self) -> Result<Opened, Error> {
        self.named.open(self.reading.clone().into())
    }

    /// Input that the arguments give is all there is.
    pub(super) fn setup(&self) -> Result<Setup, Error> {
        let input =
            self.input_file.as_deref().map(disk::read_text).transpose()?.or_else(|| self.input.clone());
        let (input_ended, assignments) = (input.is_some(), self.assignments.clone());
        let overrides = self.overrides.clone();
        Ok(Setup {
            input: input.unwrap_or_default(),
            input_ended,
            assignments,
            overrides,
            ..Setup::default()
        })
    }

    pub(super) fn start(&self, program: &Program) -> Result<Start, Error> {
        let start = self.setup()?.start(program).map_err(bad_start_value)?;
        warn_of_lost_values(program, &start);
        Ok(start)
    }
}

pub(super) fn bad_start_value(error: SetupError) -> Error {
    let flag = if error.is_override { "--override" } else { "--set" };
    Error::Usage(format!("{flag}: {}", Failure::from(error)))
}

pub(super) fn warn_of_lost_values(program: &Program, start: &Start) {
    for lost in unread::lost_values(program, start) {
        output::tell("warning", &report::lost_value(program, lost, "`--override` in place of `--set`"));
    }
}
