//! Runs a program for a described machine.
//!
//! `interpreter` can run any instruction. The commonest shapes are also compiled to `quick` steps, which must do
//! and report exactly the same.

mod core;
pub mod engine;
mod error;
mod evaluate;
mod interpreter;
pub mod loaded;
mod outcome;
mod quick;
mod step;
mod value;
