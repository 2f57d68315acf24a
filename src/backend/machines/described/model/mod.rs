//! A description once it is compiled. Every name is resolved, so running a program reads no text.

pub mod analysis;
pub mod description;
pub mod encoding;
pub mod meaning;
pub mod notation;
pub mod parts;
pub mod variant;
