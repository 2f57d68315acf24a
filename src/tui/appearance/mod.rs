//! How the screen looks: themes, colours and the user's settings.

pub mod colour;
pub mod config;
pub mod theme;
