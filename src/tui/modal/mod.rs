//! What lies on top of the screen and takes the keys.

pub mod dialog;
mod help;
pub mod prompt;
pub mod sheet;
