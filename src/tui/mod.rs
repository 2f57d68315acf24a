//! The full screen.

mod app;
pub mod appearance;
mod big_text;
pub mod capabilities;
mod charts;
mod draw;
mod echoes;
mod editor;
mod event_loop;
mod grid;
mod keyboard;
pub mod keymap;
pub mod launch;
mod layout;
mod modal;
mod panes;
mod paste;
mod picker;
mod player;
mod practice;
mod presenter;
mod screen;
mod status;
mod surface;
mod terminal;
#[cfg(test)]
pub mod tests;
mod tree;
mod view;
mod widgets;

#[cfg(test)]
pub use app::editor_keys::BINDINGS as EDITOR_KEYS;
pub use event_loop::main;
