//! A question that the user answers with one key.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin};

use crate::support::layout::wrapped;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::keymap::Key;
use crate::tui::widgets::{self, blank, row};

/// What an answer does to `T`, which has asked.
type Decision<T> = Box<dyn FnOnce(&mut T)>;

pub struct Dialog<T> {
    text: String,
    /// The key, the label and the effect of each. Esc comes last.
    answers: Vec<(&'static str, &'static str, Decision<T>)>,
    /// The answer that goes on to ask for a file name.
    pub name_key: Option<char>,
}

impl<T> Dialog<T> {
    /// Esc always answers, and does nothing. `escape` is its label.
    pub fn new(text: String, escape: &'static str) -> Dialog<T> {
        Dialog { text, answers: vec![("Esc", escape, Box::new(|_| {}))], name_key: None }
    }

    pub fn answer(
        mut self,
        key: &'static str,
        label: &'static str,
        act: impl FnOnce(&mut T) + 'static,
    ) -> Self {
        self.answers.insert(self.answers.len() - 1, (key, label, Box::new(act)));
        self
    }

    /// `None` where the key is no answer, so that the question stands.
    pub fn decide(&mut self, event: KeyEvent) -> Option<Decision<T>> {
        let key = match Key::from(event) {
            key if key.is_cancel() => Key { code: KeyCode::Esc, control: false },
            key if key.control => key,
            key => key.lower_case(),
        };
        let index = self.answers.iter().position(|(name, ..)| Key::named(name) == Some(key))?;
        Some(self.answers.remove(index).2)
    }

    pub fn draw(&self, buffer: &mut Buffer, theme: &Theme) {
        let answers: Vec<_> = self.answers.iter().map(|&(key, label, _)| (key, label)).collect();
        let height = wrapped(&self.text, 54, 0).len() as u16 + 4;
        let area = buffer.area.centered(Constraint::Length(58), Constraint::Length(height));
        blank(buffer, area, theme);
        let inner = widgets::frame(buffer, area, theme, "", true);
        widgets::paragraph(buffer, inner.inner(Margin::new(1, 0)), theme, Role::Title, &self.text);
        widgets::hints(buffer, row(inner, usize::from(inner.height).saturating_sub(1)), theme, &answers);
    }
}
