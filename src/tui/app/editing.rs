//! The way into the editor and back, and the editor's keys that reach beyond its text.

use std::sync::Arc;
use std::time::Instant;

use crossterm::event::KeyEvent;
use ratatui::Frame;

use super::{App, Context, Modal};
use crate::commands::reference;
use crate::commands::reply::Reply;
use crate::support::counted;
use crate::support::printable::quoted;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::draw::Drawn;
use crate::tui::editor::Editor;
use crate::tui::editor::keys::{self, Binding, Command};
use crate::tui::keymap::Key;
use crate::tui::modal::prompt::Purpose;
use crate::tui::modal::sheet::Sheet;
use crate::tui::view::{Notice, Pane};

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

    fn leave_editor(&mut self) -> bool {
        if self.run_edited() {
            self.editing = false;
            if self.view.notice.is_none() && self.editor.was_typed_in {
                let program = self.debugger.program();
                let warning = program.diagnostics().first().map(|first| format!("warning, {first}"));
                self.view.notice = warning.map(|text| Notice { role: Role::Warning, lines: vec![text] });
            }
        } else {
            self.editor.go_to_first_problem();
            let errors = counted(self.editor.analysis().errors().len(), "error");
            self.view.complain(format!(
                "{errors} to mend before it can run; Ctrl-Z undoes, and Ctrl-Q or Ctrl-D quits"
            ));
        }
        !self.editing
    }

    pub(super) fn editor_key(&mut self, event: KeyEvent, context: &mut Context) {
        let command = keys::command(event);
        if self.editor.is_replacing() && (command.is_none() || Key::from(event).is_cancel()) {
            return self.edit(|editor| editor.replace_key(event));
        }
        self.edit(Editor::stop_replacing);
        let Some(command) = command else { return self.edit(|editor| editor.key(event)) };
        match command {
            Command::Run => {
                self.leave_editor();
            }
            Command::Retrace => {
                if self.leave_editor() && self.view.offers_retrace {
                    self.retrace(context);
                }
            }
            Command::Save => self.save(false),
            Command::Quit => self.leave(false),
            Command::Search => self.open_prompt(Purpose::Search, ""),
            Command::SearchAgain => self.search(""),
            Command::Replace => {
                self.open_prompt(Purpose::Replace, &self.editor.selected_words().unwrap_or_default())
            }
            Command::Instructions => match self.editor.machine() {
                Some(machine) => {
                    self.show_table(&format!("Instructions of {}", machine.name()), &reference(machine))
                }
                None => {
                    self.view.complain("the text has no machine yet, so there are no instructions to list")
                }
            },
            Command::Help => {
                let row = |binding: &Binding| vec![binding.keys.join(", "), binding.summary.into()];
                self.show_table("Editor keys", &keys::BINDINGS.iter().map(row).collect::<Vec<_>>());
            }
            Command::Text(command) => self.edit(|editor| editor.perform(command)),
        }
    }

    fn show_table(&mut self, title: &str, rows: &[Vec<String>]) {
        self.modal = Some(Modal::Sheet(Sheet::new(title, Reply::columns(rows).rows)));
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
