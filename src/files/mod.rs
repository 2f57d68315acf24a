//! Reading and saving files.

pub mod disk;
pub mod environment;
pub mod lesson;
pub mod opened;
