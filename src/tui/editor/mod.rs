//! The built-in editor.

mod blocks;
mod buffer;
mod completion;
mod draw;
mod help;
mod jumps;
mod layout;
mod search;
mod state;
mod typing;

pub use state::Editor;
