#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs, unnameable_types)]

mod backend;
mod support;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod dap;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod marking;
#[cfg(feature = "cli")]
mod teaching;
#[cfg(feature = "cli")]
mod tui;

#[cfg(all(test, feature = "cli"))]
mod manual;
#[cfg(all(any(test, fuzzing), feature = "cli"))]
#[doc(hidden)]
pub mod robustness;

pub use backend::*;

/// The README's example runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Runs the `stepback` command with this process's arguments.
#[cfg(feature = "cli")]
pub fn main() -> std::process::ExitCode {
    // This fails only where the caller has installed a report of its own, which then serves.
    let _ = color_eyre::install();
    cli::status::finish(cli::main())
}

/// Runs the `vnvm` command with this process's arguments.
#[cfg(feature = "cli")]
pub fn vnvm_main() -> std::process::ExitCode {
    cli::status::finish(cli::vnvm::main())
}
