//! The editor's keys. Its help and the manual read this table.
//!
//! Terminals keep some keys for themselves: Windows Terminal Ctrl-V, and VS Code Ctrl-Q, Ctrl-F and more.
//! What such a key does therefore has a second one.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::tui::keymap::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Run,
    Retrace,
    Save,
    Quit,
    Search,
    SearchAgain,
    Replace,
    Instructions,
    Help,
    Text(TextCommand),
}

/// What the editor carries out alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextCommand {
    Undo,
    Redo,
    SelectAll,
    Cut,
    Copy,
    Paste,
    CompleteOrIndent,
    Unindent,
    Comment,
    NextProblem,
}

pub struct Binding {
    pub keys: &'static [&'static str],
    /// `None` for the keys that move the cursor, which are here only to be listed.
    command: Option<Command>,
    pub summary: &'static str,
}

const fn bind(keys: &'static [&'static str], command: Command, summary: &'static str) -> Binding {
    Binding { keys, command: Some(command), summary }
}

const fn text(keys: &'static [&'static str], command: TextCommand, summary: &'static str) -> Binding {
    bind(keys, Command::Text(command), summary)
}

pub const BINDINGS: &[Binding] = &[
    bind(&["Esc"], Command::Run, "run the edited text from the start, saved or not"),
    bind(&["Ctrl-R", "F5"], Command::Retrace, "run it with the old input to where you were"),
    bind(&["Ctrl-S"], Command::Save, "save"),
    bind(&["Ctrl-Q", "Ctrl-D"], Command::Quit, "quit"),
    bind(&["Ctrl-T", "F2"], Command::Instructions, "list the machine's instructions"),
    text(&["Ctrl-E", "F8"], TextCommand::NextProblem, "next error or warning"),
    text(&["Ctrl-Z"], TextCommand::Undo, "undo"),
    text(&["Ctrl-Y"], TextCommand::Redo, "redo"),
    Binding { keys: &["Shift-arrows"], command: None, summary: "select" },
    text(&["Ctrl-A"], TextCommand::SelectAll, "select all"),
    text(&["Ctrl-X"], TextCommand::Cut, "cut the selection, or the line"),
    text(&["Ctrl-C"], TextCommand::Copy, "copy the selection, or the line"),
    text(&["Ctrl-V", "Ctrl-U"], TextCommand::Paste, "paste what was cut or copied here"),
    text(&["Tab"], TextCommand::CompleteOrIndent, "complete a word, again for the next; or indent"),
    text(&["Shift-Tab"], TextCommand::Unindent, "unindent"),
    text(&["Ctrl-K", "Ctrl-/"], TextCommand::Comment, "comment the lines out, or back in"),
    bind(&["Ctrl-F", "Ctrl-W"], Command::Search, "search"),
    bind(&["Ctrl-G", "Ctrl-N", "F3"], Command::SearchAgain, "search again"),
    bind(&["Ctrl-P", "F4"], Command::Replace, "replace"),
    Binding { keys: &["Ctrl-arrows"], command: None, summary: "move by words" },
    Binding { keys: &["Ctrl-Home", "Ctrl-End"], command: None, summary: "go to the start, the end" },
    bind(&["Ctrl-O", "F1"], Command::Help, "these keys"),
];

pub fn command(event: KeyEvent) -> Option<Command> {
    let mut key = Key::from(event);
    if let (KeyCode::Char(character), true) = (key.code, key.control) {
        key.code = KeyCode::Char(match character.to_ascii_lowercase() {
            'z' if event.modifiers.contains(KeyModifiers::SHIFT) => 'y',
            // Most terminals send one code for Ctrl-/, Ctrl-7 and Ctrl-_.
            '7' | '_' => '/',
            // Caps Lock makes the letter upper case on Windows.
            letter => letter,
        });
    }
    let has_key = |binding: &&Binding| binding.keys.iter().any(|name| Key::named(name) == Some(key));
    BINDINGS.iter().find(has_key)?.command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_belongs_to_one_command() {
        for binding in BINDINGS.iter().filter(|binding| binding.command.is_some()) {
            for name in binding.keys {
                let key = Key::named(name).unwrap();
                let modifiers = if key.control { KeyModifiers::CONTROL } else { KeyModifiers::NONE };
                assert_eq!(command(KeyEvent::new(key.code, modifiers)), binding.command, "{name}");
            }
        }
    }

    #[test]
    fn caps_lock_is_not_shift() {
        let upper_z = |modifiers| command(KeyEvent::new(KeyCode::Char('Z'), modifiers));
        assert_eq!(upper_z(KeyModifiers::CONTROL), Some(Command::Text(TextCommand::Undo)));
        assert_eq!(
            upper_z(KeyModifiers::CONTROL | KeyModifiers::SHIFT),
            Some(Command::Text(TextCommand::Redo))
        );
    }
}
