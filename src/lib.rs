#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]
// The lower layers also hold what only the binaries use.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod assembler;
mod debugger;
mod machine;
mod machines;
mod source;
mod timeline;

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
mod tui;

#[cfg(all(test, feature = "cli"))]
mod manual;
#[cfg(all(any(test, fuzzing), feature = "cli"))]
#[doc(hidden)]
pub mod robustness;

pub use debugger::breakpoints::Breakpoint;
pub use debugger::changes::Aftermath;
pub use debugger::error::{Error, ErrorKind};
pub use debugger::inspect::{Frame, NamedValue};
pub use debugger::location::Location;
pub use debugger::moves::{Direction, Move, Unit};
pub use debugger::rounds::{Round, Rounds};
pub use debugger::setup::{Setup, SetupError};
pub use debugger::step::{Step, StepJump, StepRead, StepWrite};
pub use debugger::why::{Answer, Cause, Question};
pub use debugger::{Debugger, Monitor};
pub use machine::diagnosis::Diagnosis;
pub use machine::exec::bus::Event;
pub use machine::fault::Fault;
pub use machine::program::Program;
pub use machine::state::Place;
pub use machine::{Dialect, Io};
pub use machines::library::{LoadError, OptionError};
pub use machines::options::Options;
pub use source::Span;
pub use source::diagnostic::{Diagnostic, Severity};
pub use timeline::endless::Proof;
pub use timeline::plot::PlotColumn;
pub use timeline::search::{Cancelled, PastWrite, Progress};
pub use timeline::slice::nodes::{Link, Occurrences, Source};
pub use timeline::stop::{BreakpointId, Hit, HitKind, Stop};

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
