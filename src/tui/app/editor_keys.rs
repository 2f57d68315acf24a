//! The editor's keys. Its help and the manual read this table.
//!
//! Terminals keep some keys for themselves: Windows Terminal Ctrl-V, and VS Code Ctrl-Q, Ctrl-F and more.
//! What such a key does therefore has a second one.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::{App, Context, Modal};
use crate::commands::reference;
use crate::commands::reply::Reply;
use crate::tui::editor::Editor;
use crate::tui::keymap::Key;
use crate::tui::modal::prompt::Purpose;
use crate::tui::modal::sheet::Sheet;

#[derive(Clone, Copy)]
enum Command {
    App(fn(&mut App, &mut Context)),
    Text(fn(&mut Editor)),
}

pub struct Binding {
    pub keys: &'static [&'static str],
    pub summary: &'static str,
    /// `None` for the keys that move the cursor, which are here only to be listed.
    command: Option<Command>,
}

const fn bind(
    keys: &'static [&'static str],
    summary: &'static str,
    act: fn(&mut App, &mut Context),
) -> Binding {
    Binding { keys, summary, command: Some(Command::App(act)) }
}

const fn text(keys: &'static [&'static str], summary: &'static str, act: fn(&mut Editor)) -> Binding {
    Binding { keys, summary, command: Some(Command::Text(act)) }
}

pub const BINDINGS: &[Binding] = &[
    bind(&["Esc"], "run the edited text from the start, saved or not", |app, _| app.leave_editor()),
    bind(&["Ctrl-R", "F5"], "run it with the old input to where you were", App::leave_and_retrace),
    bind(&["Ctrl-S"], "save", |app, _| app.save(false)),
    bind(&["Ctrl-Q", "Ctrl-D"], "quit", |app, _| app.leave(false)),
    bind(&["Ctrl-T", "F2"], "list the machine's instructions", |app, _| app.show_instructions()),
    text(&["Ctrl-E", "F8"], "next error or warning", Editor::next_problem),
    text(&["Ctrl-Z"], "undo", |editor| editor.revert(false)),
    text(&["Ctrl-Y"], "redo", |editor| editor.revert(true)),
    Binding { keys: &["Shift-arrows"], summary: "select", command: None },
    text(&["Ctrl-A"], "select all", Editor::select_all),
    text(&["Ctrl-X"], "cut the selection, or the line", |editor| editor.copy(true)),
    text(&["Ctrl-C"], "copy the selection, or the line", |editor| editor.copy(false)),
    text(&["Ctrl-V", "Ctrl-U"], "paste what was cut or copied here", Editor::paste_clipboard),
    text(&["Tab"], "complete a word, again for the next; or indent", Editor::complete_or_indent),
    text(&["Shift-Tab"], "unindent", Editor::unindent),
    text(&["Ctrl-K", "Ctrl-/"], "comment the lines out, or back in", Editor::toggle_comment),
    bind(&["Ctrl-F", "Ctrl-W"], "search", |app, _| app.open_prompt(Purpose::Search, "")),
    bind(&["Ctrl-G", "Ctrl-N", "F3"], "search again", |app, _| app.search("")),
    bind(&["Ctrl-P", "F4"], "replace", |app, _| {
        app.open_prompt(Purpose::Replace, &app.editor.selected_words())
    }),
    Binding { keys: &["Ctrl-arrows"], summary: "move by words", command: None },
    Binding { keys: &["Ctrl-Home", "Ctrl-End"], summary: "go to the start, the end", command: None },
    bind(&["Ctrl-O", "F1"], "these keys", |app, _| app.show_editor_keys()),
];

fn binding(event: KeyEvent) -> Option<&'static Binding> {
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
    BINDINGS.iter().find(|binding| binding.keys.iter().any(|name| Key::named(name) == Some(key)))
}

impl App {
    pub(super) fn editor_key(&mut self, event: KeyEvent, context: &mut Context) {
        let command = binding(event).and_then(|binding| binding.command);
        if self.editor.is_replacing() && (command.is_none() || Key::from(event).is_cancel()) {
            return self.edit(|editor| editor.replace_key(event));
        }
        self.edit(Editor::stop_replacing);
        match command {
            Some(Command::App(act)) => act(self, context),
            Some(Command::Text(act)) => self.edit(act),
            None => self.edit(|editor| editor.key(event)),
        }
    }

    fn leave_and_retrace(&mut self, context: &mut Context) {
        self.leave_editor();
        if !self.editing && self.view.offers_retrace {
            self.retrace(context);
        }
    }

    fn show_instructions(&mut self) {
        let Some(machine) = self.editor.machine() else {
            return self.view.complain("the text has no machine yet, so there are no instructions to list");
        };
        let title = format!("Instructions of {}", machine.name());
        self.modal = Some(Modal::Sheet(Sheet::new(&title, Reply::columns(reference(machine)).rows)));
    }

    fn show_editor_keys(&mut self) {
        let rows = BINDINGS.iter().map(|own| vec![own.keys.join(", "), own.summary.into()]);
        self.modal = Some(Modal::Sheet(Sheet::new("Editor keys", Reply::columns(rows).rows)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(code: KeyCode, modifiers: KeyModifiers) -> &'static str {
        binding(KeyEvent::new(code, modifiers)).unwrap().summary
    }

    #[test]
    fn every_key_belongs_to_one_command() {
        for binding in BINDINGS.iter().filter(|binding| binding.command.is_some()) {
            for name in binding.keys {
                let key = Key::named(name).unwrap();
                let modifiers = if key.control { KeyModifiers::CONTROL } else { KeyModifiers::NONE };
                assert_eq!(summary(key.code, modifiers), binding.summary, "{name}");
            }
        }
    }

    #[test]
    fn caps_lock_is_not_shift() {
        assert_eq!(summary(KeyCode::Char('Z'), KeyModifiers::CONTROL), "undo");
        assert_eq!(summary(KeyCode::Char('Z'), KeyModifiers::CONTROL | KeyModifiers::SHIFT), "redo");
    }
}
