//! Reading and saving files.

pub mod disk;
pub mod environment;
pub mod error;
pub mod excerpt;
pub mod lesson;
pub mod opened;
pub mod paths;
mod replace;
