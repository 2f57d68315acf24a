//! A lesson: a program, then captioned debugger commands.

mod format;
mod open;
mod rehearsal;

pub use format::{Lesson, Pane, Slide};
pub use open::{Prepared, built_in, open, prepare};
