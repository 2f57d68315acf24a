//! Machines that are read from a description, as docs/describing.md defines it.
//!
//! `read` compiles the TOML into a `model`, once. `asm` assembles programs by that model, and `run` runs them.

mod asm;
mod diagram;
pub mod loading;
mod machine;
mod model;
mod read;
mod run;
#[cfg(test)]
pub mod tests;

pub use read::mistakes::{DescriptionError, Mistake};
