//! What the screen needs of a terminal.

use ratatui::Frame;

/// The terminal, as long work sees it.
pub trait Surface {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame));
    /// Whether the user has asked for a pause.
    fn is_interrupted(&mut self) -> bool;
}
