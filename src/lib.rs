//! A terminal debugger that runs programs forwards and backwards on five teaching machines.
//!
//! The library exists to serve the two binaries. Its whole public surface is their entry points; scripts
//! use the command line and its JSON.

mod assembler;
mod cli;
mod commands;
mod debugger;
mod files;
mod machine;
mod machines;
#[cfg(test)]
mod manual;
mod marking;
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
    cli::status::finish(cli::main())
}

/// Runs the `vnvm` command with this process's arguments.
pub fn vnvm_main() -> ExitCode {
    cli::status::finish(cli::vnvm::main())
}
