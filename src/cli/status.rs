//! How a subcommand ends: its exit status, or an error.

use std::io;
use std::process::ExitCode;

use super::output;
pub use crate::commands::status::Status;
use crate::files::disk::{self, FileError};
use crate::files::opened::OpenError;
use crate::support::printable;

#[derive(Debug)]
pub enum Error {
    /// The place, the cause and the remedy.
    Failed(String),
    Usage(String),
    /// The diagnostics are printed already.
    Reported,
    Output(io::Error),
    /// This signal ended the full screen.
    Signal(u8),
}

impl Error {
    /// Any error whose text names the place, the cause and the remedy.
    pub fn failed(error: impl std::error::Error) -> Error {
        Error::Failed(error.to_string())
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Error {
        Error::failed(error)
    }
}

impl From<OpenError> for Error {
    fn from(error: OpenError) -> Error {
        Error::failed(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Output(error)
    }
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
        Err(Error::Signal(signal)) => return ExitCode::from(128 + signal),
        Err(Error::Reported) => Status::Failure,
        // A run that may never end was given up, with nothing wrong so far: see `pipe.rs`.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
        Err(Error::Output(error)) => {
            complain(&format!("cannot write the output: {}", disk::cause(&error)), Status::Failure)
        }
    };
    ExitCode::from(status as u8)
}
