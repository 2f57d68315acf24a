//! Reads the TOML files that users write: descriptions, lessons, specs, themes and the config.
//!
//! A reader takes typed values out of a [`Table`], and notes what is wrong in [`Mistakes`] as it goes. It reads on
//! past a mistake, so that one run reports them all.

mod document;
#[cfg(feature = "cli")]
mod file;
mod mistakes;
mod table;

pub use document::{Entry, Node, Text, Value, parse};
#[cfg(feature = "cli")]
pub use file::{Document, InvalidFile, read};
pub use mistakes::{Mistakes, Site};
pub use table::{Table, choose_from};
