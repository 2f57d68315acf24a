//! Reading and saving files.

pub mod disk;
pub mod error;
pub mod excerpt;
pub mod machines;
pub mod opened;
pub mod paths;
mod replace;
pub mod script;
pub mod tree;
pub mod typed;
pub mod wildcards;
