//! The way into the editor and back, and the editor's keys that reach beyond its text.

use std::sync::Arc;
use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::Frame;

use super::{App, Context, Modal};
use crate::commands::reply::Reply;
use crate::source::counted;
use crate::source::diagnostic::Severity;
use crate::source::printable::table;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::draw::Areas;
use crate::tui::editor::{self, Editor};
use crate::tui::keymap::Key;
use crate::tui::modal::prompt::Purpose;
use crate::tui::modal::sheet::Sheet;
use crate::tui::view::{Notice, Pane};

impl App {
    /// Says what there is to say about a program that was just opened.
    pub(super) fn greet(&mut self, is_new: bool) {
        let program = self.debugger.program().clone();
        if is_new || program.diagnostics.has_errors() {
            self.enter_editor(is_new.then_some(2));
            if is_new {
                self.view.say("A sample to change or replace. Esc runs it, and Ctrl-S saves it.");
            }
        } else if let Some(first) = program.diagnostics.all().first() {
            self.view.notify(Role::Warning, format!("warning, {first}"));
        } else if let Some(note) = &program.note {
            self.view.say(note.clone());
        }
        self.offer_recovery();
    }

    /// Opens at `line`, or else at the first error.
    pub(super) fn enter_editor(&mut self, line: Option<usize>) {
        self.player.stop();
        self.editing = true;
        self.editor.was_typed_in = false;
        match line {
            Some(line) => self.editor.go_to(line, 0),
            None => self.editor.go_to_first_problem(),
        }
    }

    /// Does something in the editor, and passes on what it has to say.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Editor)) {
        change(&mut self.editor);
        if let Some((role, text)) = self.editor.message.take() {
            self.view.notice = Some(Notice { role, lines: vec![text] });
        }
        // A long text is assembled again only in a pause.
        self.chores_due = Instant::now() + super::CHORE_PAUSE;
    }

    /// Restarts the session with the editor's text, where that has changed. Fails where it has errors.
    pub(super) fn run_edited(&mut self) -> bool {
        self.edit(|editor| editor.finish());
        self.editor.catch_up();
        let program = self.editor.analysis().clone();
        if program.diagnostics.has_errors() {
            return false;
        } else if !Arc::ptr_eq(&program, self.debugger.program()) {
            let line_map = self.editor.line_map();
            self.debugger
                .reload(program.clone(), &|line| line_map.get(line - 1).map_or(line, |&index| index + 1));
            self.editor.runs(&program);
            self.view.offers_retrace = self.debugger.can_retrace();
            self.view.focus = Pane::Source;
            self.follow_move();
        }
        true
    }

    fn leave_editor(&mut self) -> bool {
        if self.run_edited() {
            self.editing = false;
            if self.view.notice.is_none() && self.editor.was_typed_in {
                let program = self.debugger.program();
                let warning = program.diagnostics.all().first().map(|first| format!("warning, {first}"));
                self.view.notice = warning.map(|text| Notice { role: Role::Warning, lines: vec![text] });
            }
        } else {
            self.editor.go_to_first_problem();
            let errors = counted(self.editor.analysis().diagnostics.count(Severity::Error), "error");
            self.view
                .complain(format!("{errors} to mend before it can run; Ctrl-Z undoes, and Ctrl-Q quits"));
        }
        !self.editing
    }

    pub(super) fn editor_key(&mut self, event: KeyEvent, context: &mut Context) {
        let key = Key::from(event);
        match (key.code, key.control) {
            (KeyCode::Esc, _) => {
                self.leave_editor();
            }
            (KeyCode::Char('r'), true) => {
                if self.leave_editor() && self.view.offers_retrace {
                    self.execute("retrace", context);
                }
            }
            (KeyCode::Char('s'), true) => self.save(false),
            (KeyCode::Char('q'), true) => self.quit(),
            (KeyCode::Char('f'), true) => self.open_prompt(Purpose::Search, ""),
            (KeyCode::Char('g'), true) | (KeyCode::F(3), _) => self.search(""),
            (KeyCode::Char('o'), true) | (KeyCode::F(1), _) => {
                let keys: Vec<_> =
                    editor::KEYS.iter().map(|&(keys, summary)| vec![keys.into(), summary.into()]).collect();
                self.modal = Some(Modal::Sheet(Sheet::new("Editor keys", Reply::lines(table(&keys)).rows)));
            }
            _ => self.edit(|editor| editor.key(event)),
        }
    }

    pub(super) fn draw_editor(&mut self, frame: &mut Frame, theme: &Theme) -> Areas {
        let breakpoints = self.debugger.stops().breakpoints(self.debugger.program());
        let breakpoints: Vec<(usize, bool)> = breakpoints
            .filter_map(|(line, point)| Some((self.editor.line_now(line)?, point.enabled)))
            .collect();
        let cursor = self.editor.draw(frame.buffer_mut(), theme, &self.file.title(), &breakpoints);
        if self.modal.is_none() {
            frame.set_cursor_position(cursor);
        }
        Areas { body: frame.area(), console: None }
    }
}
