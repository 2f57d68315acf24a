//! Opens the program that the arguments name.

use std::sync::Arc;

use super::args::{Named, Runnable};
use super::status::Error;
use super::{input, output};
use crate::backend::{Options, Program, Run, Setup, SetupError};
use crate::commands::reply::Failure;
use crate::commands::report;
use crate::files::excerpt;
use crate::files::opened::Opened;
use crate::support::counted;
use crate::teaching::examples;

impl Opened {
    /// Prints the diagnostics, and fails if any is an error.
    pub(super) fn reported(self) -> Result<Opened, Error> {
        output::to_stderr(&excerpt::render(&self.name, &self.program, output::stderr_has_colour()));
        if let Some(note) = self.program.note() {
            output::tell("note", &format!("{}: {note}", self.name));
        }
        match self.program.errors().len() {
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
            (None, Some(name)) => examples::open(name, options).map_err(Error::failed),
            (None, None) => {
                Err(Error::Usage("name a program file, or a built-in one with `--example NAME`".into()))
            }
        }
    }
}

impl Runnable {
    pub(super) fn open(&self) -> Result<Opened, Error> {
        let mut opened = self.named.open(self.reading.clone().into())?;
        // A place that `--set` gives a value needs no instruction that writes it.
        let setup = Setup { assignments: self.assignments.clone(), ..Setup::default() };
        if let Some(program) = Arc::get_mut(&mut opened.program)
            && !program.has_errors()
        {
            program.assume(&setup);
        }
        Ok(opened)
    }

    /// Input that the arguments give is all there is.
    pub(super) fn setup(&self) -> Result<Setup, Error> {
        let input = match &self.input_file {
            Some(path) => Some(input::read_file(path, self.reading.encoding)?),
            None => self.input.clone(),
        };
        Ok(Setup {
            input_ended: input.is_some(),
            input: input.unwrap_or_default(),
            assignments: self.assignments.clone(),
            overrides: self.overrides.clone(),
            ..Setup::default()
        })
    }

    pub(super) fn start<'a>(&self, program: &'a Program) -> Result<Run<'a>, Error> {
        let setup = self.setup()?;
        let run = Run::new(program, &setup).map_err(bad_start_value)?;
        warn_of_lost_values(program, &setup);
        Ok(run)
    }
}

pub(super) fn bad_start_value(error: SetupError) -> Error {
    let flag = if error.is_override { "--override" } else { "--set" };
    Error::Usage(format!("{flag}: {}", Failure::from(error)))
}

pub(super) fn warn_of_lost_values(program: &Program, setup: &Setup) {
    for lost in setup.lost_values(program) {
        output::tell("warning", &report::lost_value(program, lost, "`--override` in place of `--set`"));
    }
}
