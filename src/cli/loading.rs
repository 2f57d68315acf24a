//! Opens the program that the arguments name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{Named, Runnable};
use super::{Error, files, output};
use crate::debugger::Setup;
use crate::debugger::reply::Failure;
use crate::machine::load::{self, Options};
use crate::machine::program::Program;
use crate::source::counted;
use crate::source::diagnostic::Severity;
use crate::source::examples::{self, BuiltIn};
use crate::timeline::Start;

/// A program, which may have errors, and where it came from.
#[derive(Clone)]
pub struct Opened {
    pub name: String,
    /// `None` for a built-in example.
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
    pub options: Options,
    pub program: Arc<Program>,
}

impl Opened {
    pub fn from_bytes(
        name: String,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
        options: Options,
    ) -> Result<Opened, String> {
        let program = load::from_bytes(&name, &bytes, options).map_err(|cause| format!("{name}: {cause}"))?;
        Ok(Opened { name, path, bytes, options, program: Arc::new(program) })
    }

    pub fn file(path: &Path, options: Options) -> Result<Opened, String> {
        Opened::from_bytes(path.display().to_string(), Some(path.into()), files::read(path)?, options)
    }

    pub fn built_in(example: &BuiltIn, options: Options) -> Result<Opened, String> {
        Opened::from_bytes(example.file_name().into(), None, example.text.into(), options)
    }

    pub fn example(name: &str, options: Options) -> Result<Opened, String> {
        Opened::built_in(examples::program(name, options.machine.map(|machine| machine.name()))?, options)
    }

    /// Prints the diagnostics, and fails if any is an error.
    pub(super) fn reported(self) -> Result<Opened, Error> {
        let Program { diagnostics, lines, note, .. } = &*self.program;
        output::to_stderr(&diagnostics.render(&self.name, lines, output::stderr_has_colour()));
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
        self.named.open(self.reading.into())
    }

    /// Input that the arguments give is all there is.
    pub(super) fn setup(&self) -> Result<Setup, Error> {
        let input =
            self.input_file.as_deref().map(files::read_text).transpose()?.or_else(|| self.input.clone());
        let (input_ended, assignments) = (input.is_some(), self.assignments.clone());
        Ok(Setup { input: input.unwrap_or_default(), input_ended, assignments, ..Setup::default() })
    }

    pub(super) fn start(&self, program: &Program) -> Result<Start, Error> {
        self.setup()?.start(program).map_err(bad_start_value)
    }
}

pub(super) fn bad_start_value(failure: Failure) -> Error {
    Error::Usage(format!("--set: {failure}"))
}
