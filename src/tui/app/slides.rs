//! Shows the slides that the presenter turns to.

use super::{App, Context};
use crate::commands::reply::Reply;
use crate::timeline::stop::Stop;
use crate::tui::view::Pane;

impl App {
    /// Shows the slide `by` further on.
    pub(super) fn turn_slide(&mut self, by: isize, context: &mut Context) {
        let Some(presenter) = &mut self.presenter else { return };
        let turn = presenter.turn(by, &self.debugger);
        self.debugger = turn.debugger;
        self.view.cache = Default::default();
        self.editor.runs(self.debugger.program());
        let mut shown = ("", Ok(Reply::default()));
        for (index, command) in turn.earlier_commands.iter().chain(&turn.commands).enumerate() {
            let result =
                self.work(context, |debugger, monitor| crate::commands::execute(debugger, command, monitor));
            let is_cut_short = result.is_err() || *self.debugger.stop() == Stop::Interrupted;
            if is_cut_short || index >= turn.earlier_commands.len() {
                shown = (command, result);
            }
            if is_cut_short {
                break;
            }
        }
        self.view.scrolls = Default::default();
        self.follow_move();
        let (title, result) = shown;
        self.present(title, result, context);
        self.view.raised = turn.latest_pane.into_iter().collect();
        self.view.forward = turn.pane.or(self.view.forward);
        self.view.focus = Pane::Source;
        self.view.zoomed = false;
        if turn.is_past_end {
            self.view.say(
                "That was the last slide. Explore with the keys; m goes to the list of lessons, and q quits.",
            );
        } else if turn.is_return && self.editor.is_unsaved() {
            self.view.say("Back in the lesson, with its own program. Your edits wait in the editor.");
        } else if turn.is_return {
            self.view.say("Back in the lesson.");
        }
        if let Some(presenter) = &mut self.presenter {
            presenter.arrive(&self.debugger);
        }
    }
}
