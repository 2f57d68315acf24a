//! The questions that stand between the user and losing text.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin};

use crate::support::layout::wrapped;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::keymap::Key;
use crate::tui::widgets::{self, blank, row};

pub enum Question {
    Quit,
    /// Like quitting, but the picker comes next.
    Leave,
    /// Another program has changed the file, and there are unsaved edits.
    ChangedOnDisk,
    /// Text that an earlier run left unsaved.
    Recover {
        draft: PathBuf,
        text: String,
    },
    Overwrite {
        path: PathBuf,
        then_quit: bool,
    },
    /// Saving in the file's own encoding would lose something.
    Encoding {
        problem: String,
        then_quit: bool,
    },
}

/// What the user has decided.
pub enum Answer {
    /// The key was no answer, so the question stands.
    Undecided(Question),
    Cancel,
    SaveAndQuit,
    DiscardAndQuit,
    Reload,
    Recover {
        draft: PathBuf,
        text: String,
    },
    DiscardDraft(PathBuf),
    Overwrite {
        path: PathBuf,
        then_quit: bool,
    },
    SaveAsUtf8 {
        then_quit: bool,
    },
    SaveCopy {
        then_quit: bool,
    },
}

impl Question {
    pub fn key(self, event: KeyEvent) -> Answer {
        let key = Key::from(event);
        let letter = match key.code {
            _ if key.is_cancel() => return Answer::Cancel,
            KeyCode::Char(letter) if !key.control => letter.to_ascii_lowercase(),
            _ => ' ',
        };
        match (self, letter) {
            (Question::Quit | Question::Leave, 'y') => Answer::SaveAndQuit,
            (Question::Quit | Question::Leave, 'n') => Answer::DiscardAndQuit,
            // This one comes unasked, perhaps in the middle of a word, so no letter answers it.
            (Question::ChangedOnDisk, _) if key == Key { code: KeyCode::Char('r'), control: true } => {
                Answer::Reload
            }
            (Question::Recover { draft, text }, 'y') => Answer::Recover { draft, text },
            (Question::Recover { draft, .. }, 'n') => Answer::DiscardDraft(draft),
            (Question::Overwrite { path, then_quit }, 'y') => Answer::Overwrite { path, then_quit },
            (Question::Encoding { then_quit, .. }, 'u') => Answer::SaveAsUtf8 { then_quit },
            (Question::Encoding { then_quit, .. }, 'a') => Answer::SaveCopy { then_quit },
            (question, _) => Answer::Undecided(question),
        }
    }

    /// The answer that goes on to ask for a file name.
    pub fn name_key(&self) -> Option<char> {
        matches!(self, Question::Encoding { .. }).then_some('a')
    }

    /// The question, and each answer with its key.
    fn wording(&self, name: &str) -> (String, &'static [(&'static str, &'static str)]) {
        match self {
            Question::Quit => (
                format!("{name} has unsaved edits. Save them before you quit?"),
                &[("y", "save and quit"), ("n", "discard them"), ("Esc", "stay")],
            ),
            Question::Leave => (
                format!("{name} has unsaved edits. Save them before you go to the list?"),
                &[("y", "save them"), ("n", "discard them"), ("Esc", "stay")],
            ),
            Question::ChangedOnDisk => (
                format!(
                    "Another program has changed {name}, and you have unsaved edits here. Which do you want? Undo brings yours back after a reload."
                ),
                &[("Ctrl-R", "reload the file"), ("Esc", "keep my edits")],
            ),
            Question::Recover { .. } => (
                format!("stepback ended last time with unsaved edits to {name}. Recover them?"),
                &[("y", "recover"), ("n", "discard them"), ("Esc", "decide later")],
            ),
            Question::Overwrite { path, .. } => (
                format!("{} holds other text. Replace it?", clipped(&path.display().to_string(), 100)),
                &[("y", "replace"), ("Esc", "cancel")],
            ),
            Question::Encoding { problem, .. } => {
                (problem.clone(), &[("u", "save as UTF-8"), ("a", "save a copy"), ("Esc", "cancel")])
            }
        }
    }

    pub fn draw(&self, buffer: &mut Buffer, theme: &Theme, name: &str) {
        let (text, answers) = self.wording(&clipped(name, 40));
        let height = wrapped(&text, 54, 0).len() as u16 + 4;
        let area = buffer.area.centered(Constraint::Length(58), Constraint::Length(height));
        blank(buffer, area, theme);
        let inner = widgets::frame(buffer, area, theme, "", true);
        widgets::paragraph(buffer, inner.inner(Margin::new(1, 0)), theme, Role::Title, &text);
        widgets::hints(buffer, row(inner, usize::from(inner.height).saturating_sub(1)), theme, answers);
    }
}
