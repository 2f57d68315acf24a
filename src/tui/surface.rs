//! What the screen needs of a terminal.

use ratatui::Frame;

#[derive(Debug, thiserror::Error)]
#[error("Ctrl-Z needs a shell with job control to go back to; in the editor it undoes")]
pub struct NoJobControl;

/// The terminal, as the app sees it.
pub trait Surface {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame));
    /// Whether the user has asked for a pause.
    fn is_interrupted(&mut self) -> bool;
    /// Has the next frame drawn whole, over whatever other programs have written.
    fn redraw(&mut self);
    /// Goes back to the shell, and returns after its `fg`.
    fn suspend(&mut self) -> Result<(), NoJobControl>;
    /// Puts text on the system's clipboard, where the terminal allows that.
    fn copy(&mut self, text: &str);
}
