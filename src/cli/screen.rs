//! Starts the full screen.

use std::io::{self, IsTerminal};

use super::status::{Error, Status};
use crate::tui::{self, launch::Launch};

pub fn has_terminal() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn need_terminal(otherwise: &str) -> Result<(), Error> {
    if has_terminal() { Ok(()) } else { Err(Error::Usage(otherwise.into())) }
}

pub fn show(launch: Launch) -> Result<Status, Error> {
    let signal = tui::main(launch).map_err(|error| Error::Failed(error.to_string()))?;
    signal.map_or(Ok(Status::Success), |signal| Err(Error::Signal(signal)))
}
