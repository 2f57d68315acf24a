//! The command language: it parses a line, calls the debugger, and words the answer.

mod breaks;
mod call;
mod causes;
mod changes;
mod complete;
mod displays;
pub mod explain;
pub mod format;
mod help;
mod memory;
mod moves;
pub mod plot;
pub mod position;
pub mod reply;
pub mod report;
pub mod rounds;
mod source;
pub mod status;
pub mod stops;
mod table;
#[cfg(test)]
mod tests;
mod values;
pub mod why;

pub use complete::{advice, complete};
pub use help::{instruction_help, reference};
pub use moves::NO_CALL;
#[cfg(test)]
pub use table::COMMANDS;
pub use table::{check, execute, find, is_repeatable};
