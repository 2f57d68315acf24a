//! What keys and the mouse do to the text.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Position;
use tui_textarea::CursorMove;

use super::buffer::{Buffer, Cursor, Kind};
use super::state::{Clipboard, Editor};
use crate::support::document::Document;
use crate::tui::appearance::theme::Role;
use crate::tui::keyboard::has_alt;
use crate::tui::keymap::Key;
use crate::tui::panes::code::glyphs;

const END: Cursor = (usize::MAX, usize::MAX);

impl Editor {
    pub fn select_all(&mut self) {
        self.go_to_cursor((0, 0), false);
        self.go_to_cursor(END, true);
    }

    /// A key that is no command: it types, deletes or moves.
    pub fn key(&mut self, event: KeyEvent) {
        let key = Key::from(event);
        let select = event.modifiers.contains(KeyModifiers::SHIFT);
        match (key.code, key.control) {
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => {
                self.change(Kind::Other, |area| area.delete_char())
            }
            (KeyCode::Delete, _) => self.change(Kind::Other, |area| area.delete_next_char()),
            (KeyCode::Enter, _) | (KeyCode::Char('j'), true) => self.new_line(),
            (KeyCode::Char('}'), false) => self.close_brace(),
            // What some terminals send for Option and an arrow.
            (KeyCode::Char('b'), false) if has_alt(event) => self.move_cursor(CursorMove::WordBack, false),
            (KeyCode::Char('f'), false) if has_alt(event) => self.move_cursor(CursorMove::WordForward, false),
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
            (KeyCode::Char(_), _) => {}
            _ if let Some(rows) = key.rows(Some(self.scroll.page())) => self.move_rows(rows, select),
            _ => {}
        }
    }

    pub fn revert(&mut self, redo: bool) {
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
        self.replacement = None;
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

    pub fn copy(&mut self, cut: bool) {
        let (row, column) = self.buffer.cursor();
        let whole_line = self.buffer.selection().is_none();
        if whole_line {
            self.buffer.go_to((row, 0), false);
            self.buffer.go_to(if row + 1 < self.buffer.lines().len() { (row + 1, 0) } else { END }, true);
        }
        let Some(text) = self.buffer.selected() else { return };
        let text = if whole_line && !text.ends_with('\n') { text + "\n" } else { text };
        self.clipboard = Clipboard { text, is_whole_line: whole_line, is_unsent: true };
        if cut {
            return self.change(Kind::Cut, |area| area.cut());
        } else if whole_line {
            self.buffer.go_to((row, column), false);
        }
        self.message =
            Some((Role::Text, "copied; Ctrl-V or Ctrl-U pastes, and Esc leaves the editor".into()));
    }

    /// A line that was taken whole goes in above the cursor's.
    pub fn paste_clipboard(&mut self) {
        let Clipboard { text, is_whole_line, .. } = self.clipboard.clone();
        if text.is_empty() {
            let advice = "nothing was cut or copied here; paste from elsewhere with the terminal's own key";
            self.message = Some((Role::Text, advice.into()));
            return;
        } else if is_whole_line && self.buffer.selection().is_none() {
            self.buffer.go_to((self.buffer.cursor().0, 0), false);
        }
        self.paste(&text);
    }

    pub fn paste(&mut self, text: &str) {
        if !self.has_room_for(text.len()) {
            return;
        }
        let text = Document::from_text(&text.replace('\0', "")).text();
        self.change(Kind::Paste, |area| area.insert_str(text));
    }

    pub fn next_problem(&mut self) {
        self.settle();
        self.catch_up();
        let here = (self.buffer.cursor().0 + 1, self.before_cursor().len());
        let places = self
            .analysis()
            .diagnostics()
            .iter()
            .map(|diagnostic| (diagnostic.span.line, diagnostic.span.start));
        match places.min_by_key(|&place| (place <= here, place)) {
            Some((line, offset)) => self.go_to(line, offset),
            None => self.message = Some((Role::Good, "no errors or warnings".into())),
        }
    }
}
