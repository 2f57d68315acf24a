//! Reading and saving files.

pub mod disk;
pub mod error;
pub mod excerpt;
pub mod lesson;
pub mod opened;
pub mod paths;
mod replace;
pub mod script;
