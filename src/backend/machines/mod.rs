//! The machines, and the way from a file to a program for one of them.

pub mod described;
pub mod library;
pub mod load;
pub mod options;
pub mod recognise;
pub mod registry;
#[cfg(test)]
#[allow(missing_docs, reason = "only the crate's own tests see it")]
pub mod testing;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod threaded_tests;

mod abc;
mod enkel;
mod numbered;
mod r8;
mod regvm;
mod vnvm;
