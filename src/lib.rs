//! A terminal debugger that runs programs forwards and backwards on five teaching machines.
//!
//! The library exists to serve the two binaries. Its whole public surface is their entry points; scripts
//! use the command line and its JSON.

mod cli;
mod debugger;
mod machine;
mod source;
mod timeline;

use std::process::ExitCode;

/// Runs the `stepback` command with this process's arguments.
pub fn main() -> ExitCode {
    cli::finish(cli::main().map(|outcome| match outcome {
        cli::Outcome::Done(status) => status,
        cli::Outcome::Screen(_) => cli::Status::Usage,
    }))
}

/// Runs the `vnvm` command with this process's arguments.
pub fn vnvm_main() -> ExitCode {
    cli::finish(cli::vnvm::main())
}
