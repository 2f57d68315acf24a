//! The command line: a file for each subcommand, and what they share.

mod args;
mod asm;
mod batch;
mod check;
mod debug;
mod disasm;
mod examples;
pub mod files;
pub mod lesson;
pub mod loading;
pub mod output;
mod plain;
mod reference;
mod run;
pub mod test;
mod trace;
pub mod vnvm;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::debugger::Setup;
use crate::machine::load::Options;
use crate::source::{names, printable};
use crate::timeline::stop::Stop;
use args::Subcommand;
pub use args::{Arguments, Looks};

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Failure = 1,
    Usage = 2,
    Fault = 3,
    Unfinished = 4,
    /// Only from `vnvm exec`.
    UnknownOpcode = 42,
}

impl From<&Stop> for Status {
    fn from(stop: &Stop) -> Status {
        match stop {
            Stop::Fault(_) | Stop::NeedsInput => Status::Fault,
            Stop::StepLimit | Stop::EndlessLoop(_) => Status::Unfinished,
            _ => Status::Success,
        }
    }
}

#[derive(Debug)]
pub enum Error {
    /// The place, the cause and the remedy.
    Failed(String),
    Usage(String),
    /// The diagnostics are printed already.
    Reported,
    Output(io::Error),
}

impl From<String> for Error {
    fn from(message: String) -> Error {
        Error::Failed(message)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Output(error)
    }
}

/// What the full screen opens with.
pub enum Subject {
    Picker,
    Program(Box<loading::Opened>),
    /// A file that is missing or empty.
    NewFile(PathBuf),
    Lesson(Box<lesson::Prepared>),
}

/// A request for the full screen, which lies above this layer.
pub struct Launch {
    pub subject: Subject,
    pub options: Options,
    pub setup: Setup,
    pub commands: Vec<String>,
    pub looks: Looks,
}

pub enum Outcome {
    Done(Status),
    Screen(Box<Launch>),
}

/// clap takes a first word that is no subcommand for the FILE, and then blames the word after it.
fn mistyped_subcommand() -> Option<Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok().filter(|word| !word.starts_with('-'))?;
    let command = Arguments::command();
    let meant = names::nearest(&word, command.get_subcommands().map(clap::Command::get_name))?;
    let is_mistyped = command.find_subcommand(&word).is_none() && !Path::new(&word).exists();
    is_mistyped.then(|| {
        Error::Usage(format!("there is no command {}; did you mean `{meant}`?", printable::quoted(&word)))
    })
}

pub fn main() -> Result<Outcome, Error> {
    let arguments =
        Arguments::try_parse().or_else(|error| mistyped_subcommand().map_or_else(|| error.exit(), Err))?;
    let status = match arguments.subcommand.unwrap_or(Subcommand::Debug(arguments.debug)) {
        Subcommand::Debug(debug) => return debug::main(debug),
        Subcommand::Lesson { name, looks } => return lesson::main(name, looks),
        Subcommand::Run { program, limits, json } => Status::from(&run::main(&program, limits.into(), json)?),
        Subcommand::Trace { program, limits, format } => trace::main(&program, limits.into(), format)?,
        Subcommand::Check { files, example, reading } => {
            check::main(&files, example.as_deref(), reading.into())?
        }
        Subcommand::Asm { file, out, example, reading } => {
            asm::main(file, out, example.as_deref(), reading.into())?
        }
        Subcommand::Disasm { program, reading } => disasm::main(&program, reading.into())?,
        Subcommand::Test { spec, files, format, reading } => {
            test::main(&spec, &files, format, reading.into())?
        }
        Subcommand::Examples { copy } => examples::main(copy.as_deref())?,
        Subcommand::Reference { machine } => reference::main(machine)?,
        Subcommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "stepback", &mut script);
            io::stdout().write_all(&script)?;
            Status::Success
        }
    };
    Ok(Outcome::Done(status))
}

/// Reports an error, and gives the exit status.
pub fn finish(result: Result<Status, Error>) -> ExitCode {
    let complain = |message: &str, status| {
        output::tell("error", &printable::text(message));
        status
    };
    let status = match result {
        Ok(status) => status,
        Err(Error::Failed(message)) => complain(&message, Status::Failure),
        Err(Error::Usage(message)) => complain(&message, Status::Usage),
        Err(Error::Reported) => Status::Failure,
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
        Err(Error::Output(error)) => {
            complain(&format!("cannot write the output: {}", files::cause(&error)), Status::Failure)
        }
    };
    ExitCode::from(status as u8)
}
