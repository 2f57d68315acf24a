//! Runs the commands that the user has written: at the prompt, after `-x`, in a lesson or in the config file.

use super::{App, Context, Modal};
use crate::commands;
use crate::commands::reply::{Failure, Reply, ReplyKind, Row};
use crate::files::script;
use crate::tui::appearance::theme::Role;
use crate::tui::modal::sheet::Sheet;
use crate::tui::tree::Tree;
use crate::tui::view::Notice;

/// A longer row would cover too much as a notice, so it gets a sheet.
const MAX_NOTICE_BYTES: usize = 200;

impl App {
    pub(super) fn run_command(&mut self, command: &str, context: &mut Context) -> Result<Reply, Failure> {
        // The view is drawn during long work, so the command gets a copy.
        let mut displays = self.view.displays.clone();
        let result = self
            .work(context, |debugger, monitor| commands::execute(debugger, &mut displays, command, monitor));
        self.view.displays = displays;
        result
    }

    /// Runs a command and shows its reply. Returns whether it was carried out.
    pub(super) fn execute(&mut self, command: &str, context: &mut Context) -> bool {
        let result = self.run_command(command, context).and_then(script::save);
        let succeeded = result.is_ok();
        self.present(command, result, context);
        succeeded
    }

    pub(super) fn present(&mut self, title: &str, result: Result<Reply, Failure>, context: &mut Context) {
        self.debugger.look_ahead();
        self.view.tree = None;
        match result {
            Err(failure) => {
                let lines = failure.pointer().into_iter().flatten().chain([failure.message]).collect();
                self.view.notice = Some(Notice { role: Role::Error, lines });
            }
            Ok(Reply { kind: ReplyKind::Quit, .. }) => self.leave(false),
            Ok(Reply { kind: ReplyKind::Moved, remark, .. }) => {
                self.follow_move();
                self.announce_stop(remark);
            }
            Ok(Reply { kind: ReplyKind::Examined { address, is_formatted }, rows, .. }) => {
                self.view.examine(address);
                // The grid shows the cells, but only in its own format.
                if is_formatted {
                    self.show_rows(title, rows);
                }
            }
            Ok(Reply { kind: ReplyKind::Why(causes), mut rows, .. }) if !causes.is_empty() => {
                self.view.tree = Some(Tree::new(rows.swap_remove(0).text, causes));
            }
            Ok(Reply { kind, rows, .. }) => match self.open_chart(&kind) {
                Some(pane) => self.view.focus_on(pane),
                None => self.show_rows(title, rows),
            },
        }
        self.count_runs(context);
        self.refresh_charts(context);
    }

    fn show_rows(&mut self, title: &str, rows: Vec<Row>) {
        match &rows[..] {
            [] => {}
            [Row { text, step: None, .. }] if text.len() < MAX_NOTICE_BYTES => self.view.say(text),
            _ => self.modal = Some(Modal::Sheet(Sheet::new(title, rows))),
        }
    }
}
