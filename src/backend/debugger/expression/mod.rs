//! Expressions over a program's places: for `print`, `display`, `set` and conditions.

pub mod assignment;
mod resolve;
mod term;

pub use resolve::{address_literal, names};
pub use term::{Expression, Scope};
