//! Asks why, and keeps the answer, the table of rounds and the plot on the screen.

use std::rc::Rc;

use super::{App, Context};
use crate::backend::{Event, Location, Question};
use crate::commands::reply::{Failure, ReplyKind};
use crate::commands::why;
use crate::tui::charts::{Chart, round_at};
use crate::tui::keymap::Key;
use crate::tui::modal::prompt::Purpose;
use crate::tui::tree::Outcome;
use crate::tui::view::Pane;

impl App {
    /// Asks of whatever the user has chosen; else of what has just happened; else lets the user say of what.
    pub(super) fn ask_why(&mut self, context: &mut Context) {
        let Some(question) = self.question() else { return self.open_prompt(Purpose::Command, "why ") };
        let reply = self.work(context, |debugger, monitor| why::reply(debugger, question, monitor));
        self.present("why", reply.map_err(Failure::from), context);
    }

    fn question(&self) -> Option<Question> {
        let view = &self.view;
        let of_line = |line| Question::Code(Location::Line(line));
        let last = self.debugger.last_step();
        let last = last.as_ref();
        if let Some(place) = self.chosen_place() {
            Some(Question::Value(place))
        } else if view.focus == Pane::Console {
            Some(view.output_cursor.offset.map_or(Question::LastOutput, Question::OutputAt))
        } else if view.focus == Pane::Source && self.line_of_run().is_some_and(|line| line != view.line()) {
            Some(of_line(view.line()))
        } else if self.debugger.fault().is_some() {
            Some(Question::Fault)
        } else if let Some(write) = last?.result() {
            Some(Question::Value(write.place))
        } else if last?.had(Event::Output) {
            Some(Question::LastOutput)
        } else {
            self.debugger.line().map(of_line)
        }
    }

    /// Returns whether the answer to "why" was open and took the key.
    pub(super) fn tree_key(&mut self, key: Key, context: &mut Context) -> bool {
        let Some(mut tree) = self.view.tree.take() else { return false };
        match tree.key(key, self.presenter.is_some()) {
            Outcome::Stay => self.view.tree = Some(tree),
            Outcome::Close => {}
            Outcome::Travel(step) => self.go_to_step(Some(step), context),
            // To ask again in the tree is to ask on from the chosen row.
            Outcome::Pass if context.appearance.keymap.lookup(key) == Some("ask-why") => {
                self.view.focus = Pane::Source;
                self.go_to_step(tree.chosen().and_then(|row| row.step), context);
                let last = self.debugger.last_step().filter(|last| last.result().is_none());
                if let Some(line) = last.and_then(|last| last.line) {
                    self.view.go_to_line(line);
                }
                self.ask_why(context);
            }
            Outcome::Pass => return false,
        }
        true
    }

    pub(super) fn ask_plot(&mut self, context: &mut Context) {
        match self.chosen_place() {
            Some(place) => {
                self.show_chart(&ReplyKind::Plot(self.debugger.program().place_name(place)), context)
            }
            None => self.open_prompt(Purpose::Command, "plot "),
        }
    }

    pub(super) fn show_chart(&mut self, kind: &ReplyKind, context: &mut Context) {
        self.open_chart(kind).into_iter().for_each(|pane| self.view.focus_on(pane));
        self.refresh_charts(context);
    }

    /// Opens the pane for a reply that has one, and returns it.
    pub(super) fn open_chart(&mut self, kind: &ReplyKind) -> Option<Pane> {
        let charts = Rc::make_mut(&mut self.view.charts);
        match kind {
            ReplyKind::Rounds(location) => {
                charts.rounds = Some(Chart::new(location.clone()));
                Some(Pane::Rounds)
            }
            ReplyKind::Plot(expression) => {
                charts.plot = Some(Chart::new(expression.clone()));
                Some(Pane::Plot)
            }
            _ => None,
        }
    }

    /// Opens a pane that a slide names, though no command has asked for it.
    pub(super) fn open_named_chart(&mut self, pane: Pane) {
        let charts = Rc::make_mut(&mut self.view.charts);
        match pane {
            Pane::Rounds => _ = charts.rounds.get_or_insert_with(|| Chart::new(None)),
            Pane::Plot => _ = charts.plot.get_or_insert_with(|| Chart::new(String::new())),
            _ => {}
        }
    }

    pub(super) fn close_chart(&mut self) {
        let charts = Rc::make_mut(&mut self.view.charts);
        match self.view.focus {
            Pane::Rounds => charts.rounds = None,
            _ => charts.plot = None,
        }
        self.view.focus = Pane::Source;
    }

    /// Brings the charts, and the cursor among the rounds, to where the run now is.
    pub(super) fn refresh_charts(&mut self, context: &mut Context) {
        // The frames that show the progress of this still draw the old ones.
        let mut charts = (*self.view.charts).clone();
        self.work(context, |debugger, monitor| charts.refresh(debugger, monitor));
        let rounds = charts.rounds.as_ref().and_then(Chart::known);
        if let Some(index) = rounds.and_then(|rounds| round_at(rounds, self.debugger.steps())) {
            self.view.scroll(Pane::Rounds).cursor = index;
        }
        self.view.charts = Rc::new(charts);
    }

    /// Goes to the round's last step, where the machine holds the values of its row.
    pub(super) fn go_to_chosen_round(&mut self, context: &mut Context) {
        let rounds = self.view.charts.rounds.as_ref().and_then(Chart::known);
        let round = rounds.and_then(|rounds| rounds.rounds.get(self.view.cursor(Pane::Rounds)));
        self.go_to_step(round.map(|round| round.end), context);
    }
}
