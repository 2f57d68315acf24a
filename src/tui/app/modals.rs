//! Hands keys to what lies on top of the screen, and acts on the outcome.

use crossterm::event::KeyEvent;

use super::{App, Context, Modal};
use crate::backend::{Direction, Unit};
use crate::tui::modal::prompt::{self, Prompt, Purpose};
use crate::tui::modal::sheet::Sheet;
use crate::tui::tree::Outcome;

impl App {
    pub(super) fn open_prompt(&mut self, purpose: Purpose, text: &str) {
        self.modal = Some(Modal::Prompt(Prompt::new(purpose, text)));
    }

    pub(super) fn prompt_key(&mut self, mut prompt: Box<Prompt>, key: KeyEvent, context: &mut Context) {
        match prompt.key(key, &self.debugger, &self.history) {
            prompt::Outcome::Stay => self.modal = Some(Modal::Prompt(prompt)),
            prompt::Outcome::Cancel => self.player.stop(),
            prompt::Outcome::StepBack => {
                self.player.stop();
                self.step(Direction::Backward, Unit::Line, context);
            }
            prompt::Outcome::Submit(text) => self.submit(prompt.purpose(), &text, context),
            prompt::Outcome::AtLine(text) => {
                let breaks = context.appearance.keymap.lookup(key.into()) == Some("toggle-breakpoint");
                if self.go_to_line(&text) && breaks {
                    self.toggle_breakpoint(self.view.line());
                }
            }
            prompt::Outcome::EndInput(text) => self.end_input(&text, context),
        }
    }

    fn submit(&mut self, purpose: Purpose, text: &str, context: &mut Context) {
        match purpose {
            Purpose::Command => self.submit_commands(text, context),
            Purpose::Line => _ = self.go_to_line(text),
            Purpose::Search => self.search(text),
            Purpose::Replace => self.ask_replacement(text),
            Purpose::ReplaceWith => self.start_replacing(text),
            Purpose::SaveAs { then_quit } => self.save_as(text.trim(), then_quit),
            Purpose::Input => self.submit_input(text, context),
        }
    }

    /// Runs each line, up to the first that fails.
    fn submit_commands(&mut self, lines: &str, context: &mut Context) {
        for command in lines.lines().filter(|line| !line.trim().is_empty()) {
            if self.history.last().is_none_or(|last| last != command) {
                self.history.push(command.into());
            }
            // The line may be the `input` that the one before it asked for.
            self.modal = None;
            let is_line = command.trim().bytes().all(|byte| byte.is_ascii_digit());
            let stops = self.debugger.breakpoints().len();
            let is_done = if is_line { self.go_to_line(command) } else { self.execute(command, context) };
            if self.debugger.breakpoints().len() > stops {
                self.show_new_breakpoint();
            }
            if !is_done || self.closed {
                break;
            }
        }
    }

    pub(super) fn sheet_key(&mut self, mut sheet: Sheet, key: KeyEvent, context: &mut Context) {
        match sheet.key(key, self.presenter.is_some()) {
            Outcome::Stay => self.modal = Some(Modal::Sheet(sheet)),
            Outcome::Travel(step) => self.go_to_step(Some(step), context),
            Outcome::Pass if !self.editing => self.debugger_key(key, context),
            Outcome::Pass | Outcome::Close => {}
        }
    }
}
