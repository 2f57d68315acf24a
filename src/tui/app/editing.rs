//! The way into the editor and back.

use std::sync::Arc;
use std::time::Instant;

use ratatui::Frame;

use super::App;
use crate::support::counted;
use crate::support::printable::quoted;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::draw::Drawn;
use crate::tui::editor::Editor;
use crate::tui::modal::prompt::Purpose;
use crate::tui::view::Pane;

impl App {
    /// Says what there is to say about a program that was just opened.
    pub(super) fn greet(&mut self, is_new: bool) {
        let program = self.editor.analysis().clone();
        if is_new || program.has_errors() {
            self.enter_editor(is_new.then_some(2));
            if is_new {
                self.view.say("A sample to change or replace. Esc runs it, and Ctrl-S saves it.");
            }
        } else if let Some(first) = program.diagnostics().first() {
            self.view.notify(Role::Warning, format!("warning, {first}"));
        } else if let Some(note) = program.note() {
            self.view.say(note);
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
            self.view.notify(role, text);
        }
        // A long text is assembled again only in a pause.
        self.chores_due = Instant::now() + super::CHORE_PAUSE;
    }

    /// Restarts the session with the editor's text, where that has changed. Fails where it has errors.
    pub(super) fn run_edited(&mut self) -> bool {
        self.edit(|editor| editor.finish());
        self.editor.catch_up();
        let program = self.editor.analysis().clone();
        if program.has_errors() {
            return false;
        } else if !Arc::ptr_eq(&program, self.debugger.program()) {
            let line_map = self.editor.line_map();
            self.debugger
                .reload(program.clone(), &|line| line_map.get(line - 1).map_or(line, |&index| index + 1));
            self.editor.runs(&program);
            // These were about another program.
            self.practice = None;
            self.view.charts = Default::default();
            self.view.offers_retrace = self.debugger.can_retrace();
            self.view.focus = Pane::Source;
            self.follow_move();
        }
        true
    }

    pub(super) fn leave_editor(&mut self) {
        if self.run_edited() {
            self.editing = false;
            let is_news = self.view.notice.is_none() && self.editor.was_typed_in;
            if let Some(first) = self.debugger.program().diagnostics().first().filter(|_| is_news) {
                self.view.notify(Role::Warning, format!("warning, {first}"));
            }
        } else {
            self.editor.go_to_first_problem();
            let errors = counted(self.editor.analysis().errors().len(), "error");
            self.view.complain(format!(
                "{errors} to mend before it can run; Ctrl-Z undoes, and Ctrl-Q or Ctrl-D quits"
            ));
        }
    }

    /// Takes the text to replace, and asks what with.
    pub(super) fn ask_replacement(&mut self, old: &str) {
        if self.editor.contains(old) {
            self.view.search = old.into();
            self.open_prompt(Purpose::ReplaceWith, "");
        } else if !old.is_empty() {
            self.view.complain(format!("{} is not in the source", quoted(old)));
        }
    }

    pub(super) fn start_replacing(&mut self, new: &str) {
        let old = self.view.search.clone();
        self.edit(|editor| editor.start_replacing(&old, new));
    }

    pub(super) fn draw_editor(&mut self, frame: &mut Frame, theme: &Theme) -> Drawn {
        let breakpoints = self.debugger.line_breakpoints();
        let breakpoints: Vec<(usize, bool)> = breakpoints
            .filter_map(|(line, point)| Some((self.editor.line_now(line)?, point.enabled)))
            .collect();
        let cursor = self.editor.draw(frame.buffer_mut(), theme, &self.file.title(), &breakpoints);
        if self.modal.is_none() {
            frame.set_cursor_position(cursor);
        }
        Drawn { body: frame.area(), console: None }
    }
}
