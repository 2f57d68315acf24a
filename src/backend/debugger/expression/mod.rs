//! Expressions over a program's places: for `print`, `display`, `set` and conditions.

pub mod assignment;
mod resolve;
mod term;

pub use term::{Expression, Scope};
