//! What keys and the mouse do to the text.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Position;
use tui_textarea::{CursorMove, TextArea};

use super::Editor;
use super::buffer::{Buffer, Cursor, Kind};
use crate::source::document::Document;
use crate::source::lexer::{is_separator, tokens};
use crate::source::{MAX_FILE_BYTES, names};
use crate::tui::appearance::theme::Role;
use crate::tui::keymap::Key;
use crate::tui::panes::code::glyphs;

const END: Cursor = (usize::MAX, usize::MAX);

pub const KEYS: [(&str, &str); 14] = [
    ("Esc", "run the edited text from the start, saved or not"),
    ("Ctrl-R", "run it with the old input to where you were"),
    ("Ctrl-S", "save"),
    ("Ctrl-Z, Ctrl-Y", "undo, redo"),
    ("Shift-arrows, Ctrl-A", "select; select all"),
    ("Ctrl-X, Ctrl-C, Ctrl-V", "cut, copy, paste; without a selection, the line"),
    ("Ctrl-arrows", "move by words"),
    ("Ctrl-Home, Ctrl-End", "go to the start, the end"),
    ("Tab", "complete a mnemonic or name, again for the next; or indent"),
    ("Ctrl-E, F8", "next error or warning"),
    ("Ctrl-F", "search"),
    ("Ctrl-G, F3", "search again"),
    ("Ctrl-O, F1", "these keys"),
    ("Ctrl-Q", "quit"),
];

impl Editor {
    pub fn key(&mut self, event: KeyEvent) {
        let (key, page) = (Key::from(event), self.scroll.height.max(2) as isize - 1);
        let select = event.modifiers.contains(KeyModifiers::SHIFT);
        let only_alt =
            event.modifiers.contains(KeyModifiers::ALT) && !event.modifiers.contains(KeyModifiers::CONTROL);
        match (key.code, key.control) {
            (KeyCode::Char('z'), true) => self.revert(false),
            (KeyCode::Char('y' | 'Z'), true) => self.revert(true),
            (KeyCode::Char('a'), true) => {
                self.go_to_cursor((0, 0), false);
                self.go_to_cursor(END, true);
            }
            (KeyCode::Char('c'), true) => self.copy(false),
            (KeyCode::Char('x'), true) => self.copy(true),
            (KeyCode::Char('v'), true) => self.paste_clipboard(),
            (KeyCode::Char('e'), true) | (KeyCode::F(8), _) => self.next_problem(),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => {
                self.change(Kind::Other, |area| area.delete_char())
            }
            (KeyCode::Delete, _) => self.change(Kind::Other, |area| area.delete_next_char()),
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => self.new_line(),
            (KeyCode::Tab, _) => self.complete(),
            // What some terminals send for Option and an arrow.
            (KeyCode::Char('b'), false) if only_alt => self.move_cursor(CursorMove::WordBack, false),
            (KeyCode::Char('f'), false) if only_alt => self.move_cursor(CursorMove::WordForward, false),
            (KeyCode::Char(character), false) if !character.is_control() => {
                self.change(if character == ' ' { Kind::Other } else { Kind::Typing }, |area| {
                    area.insert_char(character)
                });
            }
            (KeyCode::Left, by_word) => {
                self.move_cursor(if by_word { CursorMove::WordBack } else { CursorMove::Back }, select)
            }
            (KeyCode::Right, by_word) => {
                self.move_cursor(if by_word { CursorMove::WordForward } else { CursorMove::Forward }, select)
            }
            (KeyCode::Home, true) => self.go_to_cursor((0, 0), select),
            (KeyCode::End, true) => self.go_to_cursor(END, select),
            (KeyCode::Home, false) => self.move_cursor(CursorMove::Head, select),
            (KeyCode::End, false) => self.move_cursor(CursorMove::End, select),
            (KeyCode::Up, _) => self.move_rows(-1, select),
            (KeyCode::Down, _) => self.move_rows(1, select),
            (KeyCode::PageUp, _) => self.move_rows(-page, select),
            (KeyCode::PageDown, _) => self.move_rows(page, select),
            _ => {}
        }
    }

    /// Jumps wait while one line is being typed, and follow at once when lines come or go.
    fn change<T>(&mut self, kind: Kind, change: impl FnOnce(&mut TextArea<'static>) -> T) {
        let lines = self.buffer.lines().len();
        if self.buffer.edit(kind, change) {
            self.was_typed_in = true;
            self.after_change();
            if self.buffer.lines().len() != lines {
                self.settle();
            }
        }
    }

    fn revert(&mut self, redo: bool) {
        let Some(kind) = self.buffer.revert(redo) else {
            self.message = Some((Role::Text, format!("nothing to {}", if redo { "redo" } else { "undo" })));
            return;
        };
        if kind == Kind::Renumbering || self.buffer.undo_depth() < self.settled_depth {
            self.accept_jumps();
        }
        self.was_typed_in = true;
        self.after_change();
    }

    /// Jumps follow once the cursor leaves the line that was typed in.
    fn go(&mut self, go: impl FnOnce(&mut Buffer)) {
        let row = self.buffer.cursor().0;
        go(&mut self.buffer);
        if self.buffer.cursor().0 != row
            && self.buffer.selection().is_none()
            && self.buffer.undo_depth() != self.settled_depth
        {
            self.settle();
        }
        self.jumps.bind(&self.buffer.shapes[self.buffer.cursor().0 + 1..]);
    }

    fn go_to_cursor(&mut self, cursor: Cursor, select: bool) {
        self.go(|buffer| buffer.go_to(cursor, select));
    }

    fn move_cursor(&mut self, movement: CursorMove, select: bool) {
        self.go(|buffer| buffer.move_cursor(movement, select));
    }

    pub fn move_rows(&mut self, rows: isize, select: bool) {
        let (row, column) = self.buffer.cursor();
        self.go_to_cursor((row.saturating_add_signed(rows), column), select);
    }

    pub fn point_at(&mut self, position: Position, select: bool) {
        let row = (self.scroll.top + usize::from(position.y.saturating_sub(self.text_area.y)))
            .min(self.buffer.lines().len() - 1);
        let column = self.left + usize::from(position.x.saturating_sub(self.text_area.x));
        let characters =
            glyphs(&self.buffer.lines()[row]).take_while(|glyph| glyph.columns.end <= column).count();
        self.go_to_cursor((row, characters), select);
    }

    /// The cursor's line, up to the cursor.
    pub(super) fn before_cursor(&self) -> &str {
        let (row, column) = self.buffer.cursor();
        let line = &self.buffer.lines()[row];
        &line[..line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset)]
    }

    fn new_line(&mut self) {
        let before = self.before_cursor();
        let indent = before[..before.len() - before.trim_start().len()].to_string();
        self.change(Kind::Other, |area| area.insert_str(format!("\n{indent}")));
    }

    fn copy(&mut self, cut: bool) {
        let (row, column) = self.buffer.cursor();
        let whole_line = self.buffer.selection().is_none();
        if whole_line {
            self.buffer.go_to((row, 0), false);
            self.buffer.go_to(if row + 1 < self.buffer.lines().len() { (row + 1, 0) } else { END }, true);
        }
        let Some(text) = self.buffer.selected() else { return };
        self.clipboard = (if whole_line && !text.ends_with('\n') { text + "\n" } else { text }, whole_line);
        if cut {
            return self.change(Kind::Cut, |area| area.cut());
        } else if whole_line {
            self.buffer.go_to((row, column), false);
        }
        self.message = Some((Role::Text, "copied; Ctrl-V pastes, and Esc leaves the editor".into()));
    }

    /// A line that was taken whole goes in above the cursor's.
    fn paste_clipboard(&mut self) {
        let (text, whole_line) = self.clipboard.clone();
        if whole_line && self.buffer.selection().is_none() {
            self.buffer.go_to((self.buffer.cursor().0, 0), false);
        }
        self.paste(&text);
    }

    pub fn paste(&mut self, text: &str) {
        if text.len() + self.buffer.lines().iter().map(String::len).sum::<usize>() > MAX_FILE_BYTES {
            self.message =
                Some((Role::Error, format!("not pasted: a program is at most {} MiB", MAX_FILE_BYTES >> 20)));
            return;
        }
        let text = Document::from_text(&text.replace('\0', "")).text();
        self.change(Kind::Paste, |area| area.insert_str(text));
    }

    /// The word that the cursor ends, and what it may become.
    pub(super) fn completions(&self) -> (&str, Vec<String>) {
        let (before, program) = (self.before_cursor(), self.analysis());
        let is_first =
            |start: usize| tokens(&before[..start], 0).last().is_none_or(|word| word.is("{") || word.is("}"));
        let Some(word) = tokens(before, 0).last().filter(|word| word.span.end == before.len()) else {
            return ("", Vec::new());
        };
        let candidates: Vec<String> = if is_first(word.span.start) {
            program
                .machine
                .instructions()
                .iter()
                .map(|instruction| instruction.mnemonic.to_string())
                .collect()
        } else {
            let data = program
                .listing
                .data
                .names()
                .map(|name| name.split_once('.').map_or(name.into(), |(_, own)| format!("&{own}")));
            data.chain(
                program.listing.code.names().chain(program.machine.register_operands()).map(String::from),
            )
            .collect()
        };
        (word.text, names::starting_with(word.text, candidates.iter().map(String::as_str)))
    }

    /// Adds what all completions share. Where that is nothing, each Tab gives the next of them.
    fn complete(&mut self) {
        let (word, candidates) = self.completions();
        let (typed, (earlier, revision)) = (word.chars().count(), &self.choices);
        let goes_on = *revision == self.revision() && earlier.last().is_some_and(|last| last == word);
        let mut choices = match names::shared_start(&candidates) {
            _ if goes_on => earlier.clone(),
            Some(shared) if shared.chars().count() > typed => vec![shared.into()],
            Some(_) => candidates,
            None if typed == 0 || self.before_cursor().ends_with(is_separator) => {
                return self.change(Kind::Other, |area| area.insert_tab());
            }
            None => return self.change(Kind::Other, |area| area.insert_char(' ')),
        };
        if self.buffer.selection().is_none() {
            self.change(Kind::Other, |area| {
                (0..typed).for_each(|_| _ = area.delete_char());
                area.insert_str(&choices[0])
            });
            choices.rotate_left(1);
            self.choices = (if choices.len() > 1 { choices } else { Vec::new() }, self.revision());
        }
    }

    fn next_problem(&mut self) {
        self.settle();
        self.catch_up();
        let here = (self.buffer.cursor().0 + 1, self.before_cursor().len());
        let places = self
            .analysis()
            .diagnostics
            .all()
            .iter()
            .map(|diagnostic| (diagnostic.span.line, diagnostic.span.start));
        match places.min_by_key(|&place| (place <= here, place)) {
            Some((line, offset)) => self.go_to(line, offset),
            None => self.message = Some((Role::Good, "no errors or warnings".into())),
        }
    }

    /// Selects the next place that has `wanted`, in any letter case. Returns whether there is one.
    pub fn find(&mut self, wanted: &str) -> bool {
        self.settle();
        // One character for one, so that the columns stay true.
        let fold = |text: &str| -> Vec<char> {
            text.chars().filter_map(|character| character.to_lowercase().next()).collect()
        };
        let ((row, column), lines, wanted) = (self.buffer.cursor(), self.buffer.lines(), fold(wanted));
        let in_row = |offset: usize| {
            let (row, skipped) = ((row + offset) % lines.len(), if offset == 0 { column } else { 0 });
            let found = fold(&lines[row])
                .windows(wanted.len().max(1))
                .skip(skipped)
                .position(|window| window == wanted)?;
            Some((row, skipped + found))
        };
        let Some((row, column)) = (0..=lines.len()).find_map(in_row) else { return false };
        self.buffer.go_to((row, column), false);
        self.buffer.go_to((row, column + wanted.len()), true);
        true
    }
}
