//! Search and replace, in any letter case.

use std::collections::VecDeque;

use crossterm::event::{KeyCode, KeyEvent};

use super::buffer::Cursor;
use super::state::{Editor, Replacement};
use crate::support::counted;
use crate::tui::appearance::theme::Role;
use crate::tui::keymap::Key;

pub const REPLACE_HINTS: [(&str, &str); 5] =
    [("y", "replace"), ("n", "skip"), ("a", "all the rest"), ("w", "all whole words"), ("Esc", "stop")];

/// One character for one, so that columns stay true.
fn folded(text: &str) -> Vec<char> {
    text.chars().filter_map(|character| character.to_lowercase().next()).collect()
}

/// The columns at which `wanted` starts in a line, without overlaps.
fn columns_of(wanted: &[char], line: &str) -> Vec<usize> {
    let mut columns: Vec<usize> = Vec::new();
    for (column, window) in folded(line).windows(wanted.len().max(1)).enumerate() {
        if window == wanted && columns.last().is_none_or(|last| last + wanted.len() <= column) {
            columns.push(column);
        }
    }
    columns
}

impl Editor {
    /// Each place that has `wanted`, from `start` to the end and on from the top.
    fn places_of(&self, wanted: &str, start: Cursor) -> VecDeque<Cursor> {
        let wanted = folded(wanted);
        let rows = self.buffer.lines().iter().enumerate();
        let in_row = |(row, line): (usize, &String)| {
            columns_of(&wanted, line).into_iter().map(move |column| (row, column))
        };
        let mut places: VecDeque<Cursor> = rows.flat_map(in_row).collect();
        places.rotate_left(places.partition_point(|&place| place < start));
        places
    }

    fn select(&mut self, (row, column): Cursor, length: usize) {
        self.buffer.go_to((row, column), false);
        self.buffer.go_to((row, column + length), true);
    }

    /// The selected text where it is within one line, and else nothing.
    pub fn selected_words(&self) -> String {
        self.buffer.selected().filter(|text| !text.contains('\n')).unwrap_or_default()
    }

    /// Selects the next place that has `wanted`. Returns whether there is one.
    pub fn find(&mut self, wanted: &str) -> bool {
        self.settle();
        let Some(place) = self.places_of(wanted, self.buffer.cursor()).pop_front() else { return false };
        self.select(place, wanted.chars().count());
        true
    }

    pub fn contains(&self, wanted: &str) -> bool {
        !self.places_of(wanted, (0, 0)).is_empty()
    }

    /// Starts to ask of each place that has `old` whether it is to have `new`.
    pub fn start_replacing(&mut self, old: &str, new: &str) {
        self.settle();
        let start = self.buffer.selection().map_or(self.buffer.cursor(), |(start, _)| start);
        let places = self.places_of(old, start);
        self.ask_next(Replacement { length: old.chars().count(), new: new.into(), places, done: 0 });
    }

    pub fn is_replacing(&self) -> bool {
        self.replacement.is_some()
    }

    pub fn stop_replacing(&mut self) {
        self.replacement = None;
    }

    /// Takes the answer for the selected place.
    pub fn replace_key(&mut self, event: KeyEvent) {
        let Some(mut replacement) = self.replacement.take() else { return };
        let key = Key::from(event);
        let answer = match key.code {
            _ if key.is_cancel() => 'q',
            _ if key.control => ' ',
            KeyCode::Enter => 'y',
            KeyCode::Char(letter) => letter.to_ascii_lowercase(),
            _ => ' ',
        };
        let places = &mut replacement.places;
        let chosen: Vec<Cursor> = match answer {
            'y' => places.pop_front().into_iter().collect(),
            'a' => places.drain(..).collect(),
            'w' => places.drain(..).filter(|&place| self.is_whole_word(place, replacement.length)).collect(),
            'n' => {
                places.pop_front();
                Vec::new()
            }
            'q' => {
                places.clear();
                Vec::new()
            }
            _ => Vec::new(),
        };
        if self.replace_at(chosen, &mut replacement) {
            self.ask_next(replacement);
        }
    }

    fn is_whole_word(&self, (row, column): Cursor, length: usize) -> bool {
        let in_word = |character: char| character.is_alphanumeric() || character == '_';
        let (before, _) = self.buffer.split_at((row, column));
        let (_, after) = self.buffer.split_at((row, column + length));
        !before.ends_with(in_word) && !after.starts_with(in_word)
    }

    /// Replaces the text at these places as one undo step. Returns whether there was room for that.
    fn replace_at(&mut self, mut chosen: Vec<Cursor>, replacement: &mut Replacement) -> bool {
        chosen.sort_unstable();
        let (Some(&(first, first_column)), Some(&(last, _))) = (chosen.first(), chosen.last()) else {
            return true;
        };
        if !self.has_room_for(chosen.len().saturating_mul(replacement.new.len())) {
            return false;
        }
        let mut lines = self.buffer.lines()[first..=last].to_vec();
        for in_row in chosen.chunk_by(|one, other| one.0 == other.0) {
            let line = &mut lines[in_row[0].0 - first];
            let old: Vec<char> = std::mem::take(line).chars().collect();
            let mut copied = 0;
            for &(_, column) in in_row {
                line.extend(&old[copied..column]);
                line.push_str(&replacement.new);
                copied = column + replacement.length;
            }
            line.extend(&old[copied..]);
        }
        self.buffer.go_to((first, first_column), false);
        self.rewrite(first, &lines);
        self.buffer.go_to((first, first_column + replacement.new.chars().count()), false);
        replacement.done += chosen.len();
        // Places are left only after a single replacement, and those behind it on its line have moved.
        let behind = |place: &&mut Cursor| place.0 == first && place.1 > first_column;
        for (_, column) in replacement.places.iter_mut().filter(behind) {
            *column = *column - replacement.length + replacement.new.chars().count();
        }
        true
    }

    fn ask_next(&mut self, replacement: Replacement) {
        if let Some(&place) = replacement.places.front() {
            self.select(place, replacement.length);
            self.replacement = Some(replacement);
            return;
        }
        self.buffer.go_to(self.buffer.cursor(), false);
        self.message = Some((Role::Good, format!("replaced in {}", counted(replacement.done, "place"))));
        self.settle();
    }
}
