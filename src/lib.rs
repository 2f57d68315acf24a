//! A terminal debugger that runs programs forwards and backwards on five teaching machines.
//!
//! The library exists to serve the two binaries. Its whole public surface is their entry points; scripts
//! use the command line and its JSON.

mod cli;
mod debugger;
mod machine;
#[cfg(test)]
mod manual;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod robustness;
mod source;
mod timeline;
mod tui;

use std::process::ExitCode;

/// Runs the `stepback` command with this process's arguments.
pub fn main() -> ExitCode {
    // This fails only where the caller has installed a report of its own, which then serves.
    let _ = color_eyre::install();
    match cli::main() {
        Ok(cli::Outcome::Done(status)) => cli::finish(Ok(status)),
        Ok(cli::Outcome::Screen(launch)) => {
            tui::main(*launch).unwrap_or_else(|report| cli::finish(Err(format!("{report:#}").into())))
        }
        Err(error) => cli::finish(Err(error)),
    }
}

/// Runs the `vnvm` command with this process's arguments.
pub fn vnvm_main() -> ExitCode {
    cli::finish(cli::vnvm::main())
}
