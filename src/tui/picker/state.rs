//! The list, its filter, and what keys and the mouse do to them.

use std::path::Path;

use crossterm::event::{Event, KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::choices::{self, Choice};
use crate::backend::Options;
use crate::support::printable::clipped;
use crate::tui::keymap::Key;
use crate::tui::launch::Intent;
use crate::tui::view::Scroll;

const MAX_FILTER_LENGTH: usize = 40;

pub enum Outcome {
    Undecided,
    Quit,
    /// To the program that the user came from, or else out of stepback.
    Back,
    Open(Box<Choice>),
}

#[derive(Default)]
pub struct Picker {
    pub(super) heading: String,
    choices: Vec<Choice>,
    pub(super) filter: String,
    pub(super) leads_back: bool,
    /// An index among the choices that the filter lets through.
    pub(super) chosen: usize,
    pub(super) scroll: Scroll,
    /// Where each of those was last drawn.
    pub(super) places: Vec<(Rect, usize)>,
}

impl Picker {
    pub fn of_programs(folder: &Path, options: &Options) -> Picker {
        let mut choices = choices::nearby(folder, options);
        choices.extend(choices::lessons());
        choices.extend(choices::examples());
        choices.extend(choices::new_programs("New program", None, options));
        Picker { heading: "runs programs forwards and backwards".into(), choices, ..Picker::default() }
    }

    pub fn of_machines(path: &Path, options: &Options) -> Picker {
        let choices = choices::new_programs("Which machine is it for?", Some(path), options);
        let extension = path.extension().and_then(|extension| extension.to_str());
        let wished = options.machine.as_ref().map(|machine| machine.name()).or(extension).unwrap_or("");
        let is_wished = |choice: &Choice| {
            let names = [&choice.name, choice.opened.program.machine().extension()];
            names.iter().any(|name| name.eq_ignore_ascii_case(wished))
        };
        let chosen = choices.iter().position(is_wished).unwrap_or(0);
        let state = if path.exists() { "is empty" } else { "does not exist" };
        let heading = format!("{} {state}: start a new program?", clipped(&path.display().to_string(), 30));
        Picker { heading, choices, chosen, ..Picker::default() }
    }

    /// Puts the cursor on the program or lesson that the user comes back from, where it is listed.
    pub fn return_from(&mut self, title: &str) {
        let is_it = |choice: &Choice| match &choice.intent {
            Intent::Lesson(lesson) => lesson.title == title,
            _ => choice.opened.name == title,
        };
        self.chosen = self.choices.iter().position(is_it).unwrap_or(0);
        self.leads_back = true;
    }

    /// The choices that the filter lets through.
    pub(super) fn shown(&self) -> Vec<&Choice> {
        self.choices.iter().filter(|choice| choice.matches(&self.filter)).collect()
    }

    pub fn handle(&mut self, event: &Event) -> Outcome {
        match event {
            Event::Key(key) => return self.key(*key),
            Event::Mouse(mouse) => return self.mouse(*mouse),
            Event::Paste(text) => self.set_filter(format!("{}{}", self.filter, text.trim())),
            _ => {}
        }
        Outcome::Undecided
    }

    fn key(&mut self, event: KeyEvent) -> Outcome {
        let key = Key::from(event);
        // A letter that starts no name can do what it does in the debugger.
        let is_spare = |letter: &str| {
            self.filter.is_empty() && !self.choices.iter().any(|choice| choice.name_starts_with(letter))
        };
        match (key.code, key.control) {
            (KeyCode::Enter, _) => return self.open(),
            (KeyCode::Esc, _) | (KeyCode::Char('u'), true) if !self.filter.is_empty() => {
                self.set_filter(String::new())
            }
            _ if key.is_cancel() => return Outcome::Back,
            (KeyCode::Char('d'), true) => return Outcome::Back,
            (KeyCode::Char('q'), true) => return Outcome::Quit,
            (KeyCode::Char('q'), false) if is_spare("q") => return Outcome::Back,
            (KeyCode::Char('k'), false) if is_spare("k") => self.move_by(-1),
            (KeyCode::Char('j'), false) if is_spare("j") => self.move_by(1),
            (KeyCode::Char(character), false) => self.set_filter(format!("{}{character}", self.filter)),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => {
                let mut filter = self.filter.clone();
                filter.pop();
                self.set_filter(filter);
            }
            (KeyCode::Char(_), true) => {}
            _ => self.move_by(key.rows(Some(self.scroll.page())).unwrap_or(0)),
        }
        Outcome::Undecided
    }

    /// A click chooses, and a click on what is chosen opens it.
    fn mouse(&mut self, event: MouseEvent) -> Outcome {
        let position = Position::new(event.column, event.row);
        let pointed_at =
            self.places.iter().find(|(place, _)| place.contains(position)).map(|&(_, index)| index);
        match (event.kind, pointed_at) {
            (MouseEventKind::ScrollUp, _) => self.move_by(-1),
            (MouseEventKind::ScrollDown, _) => self.move_by(1),
            (MouseEventKind::Down(MouseButton::Left), Some(index)) if index == self.chosen => {
                return self.open();
            }
            (MouseEventKind::Down(MouseButton::Left), Some(index)) => self.chosen = index,
            _ => {}
        }
        Outcome::Undecided
    }

    fn move_by(&mut self, rows: isize) {
        self.chosen = self.chosen.saturating_add_signed(rows).min(self.shown().len().saturating_sub(1));
    }

    /// The cursor goes to the first name that starts as the filter does, which is the likeliest to be meant.
    fn set_filter(&mut self, filter: String) {
        self.filter =
            filter.chars().filter(|character| !character.is_control()).take(MAX_FILTER_LENGTH).collect();
        self.chosen =
            self.shown().iter().position(|choice| choice.name_starts_with(&self.filter)).unwrap_or(0);
        self.places.clear();
    }

    fn open(&mut self) -> Outcome {
        let mut shown = (0..self.choices.len()).filter(|&index| self.choices[index].matches(&self.filter));
        match shown.nth(self.chosen) {
            Some(index) => Outcome::Open(Box::new(self.choices.remove(index))),
            None => Outcome::Undecided,
        }
    }
}
