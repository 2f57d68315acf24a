//! How a subcommand ends: its exit status, or an error.

use std::io;
use std::process::ExitCode;

use super::output;
pub use crate::commands::status::Status;
use crate::files::disk::{self, FileError};
use crate::files::opened::OpenError;

/// Why a subcommand has failed. Each text names the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Failed(String),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("cannot write the output: {}", disk::cause(.0))]
    Output(#[from] io::Error),
    #[error("the diagnostics are printed already")]
    Reported,
    #[error("the signal {0} ended the full screen")]
    Signal(u8),
}

impl Error {
    pub fn failed(error: impl std::error::Error) -> Error {
        Error::Failed(error.to_string())
    }
}

/// Reports an error, and gives the exit status.
pub fn finish(result: Result<Status, Error>) -> ExitCode {
    let status = match result {
        Ok(status) => status,
        Err(Error::Signal(signal)) => return ExitCode::from(128 + signal),
        Err(Error::Reported) => Status::Failure,
        // A run that may never end was given up, with nothing wrong so far: see `pipe.rs`.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
        Err(error) => {
            output::tell("error", &error.to_string());
            if matches!(error, Error::Usage(_)) { Status::Usage } else { Status::Failure }
        }
    };
    ExitCode::from(status as u8)
}
