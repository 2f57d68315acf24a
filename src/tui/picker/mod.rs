//! The first screen without a file: nearby programs, lessons, new programs and examples, with a preview.
//! For a file that is missing or empty, the same list offers the machines.

mod choices;
mod draw;
mod state;

pub use state::{Outcome, Picker};
