//! Moves through time, and shows where a move has ended.

use super::{App, Context};
use crate::backend::{Direction, Event as StepEvent, Move, Place, Stop, Unit};
use crate::commands::{self, position};
use crate::tui::appearance::theme::Role;
use crate::tui::modal::prompt::Purpose;
use crate::tui::view::Pane;

/// Whether the few words in the header would leave out something that the user needs.
fn needs_notice(stop: &Stop) -> bool {
    match stop {
        Stop::EndlessLoop(_) | Stop::StepLimit => true,
        Stop::Hit(hits) => hits.len() > 1 || hits.iter().any(|hit| hit.condition_failed),
        _ => false,
    }
}

impl App {
    pub(super) fn travel(&mut self, request: Move, context: &mut Context) {
        self.work(context, |debugger, monitor| debugger.travel(request, monitor));
        self.arrive(context);
    }

    pub(super) fn step(&mut self, direction: Direction, unit: Unit, context: &mut Context) {
        if unit == Unit::Out && self.debugger.state().call_depth() == 0 {
            self.view.complain(commands::NO_CALL);
        } else {
            self.travel(Move::step(direction, unit), context);
        }
    }

    pub(super) fn go_to_step(&mut self, step: Option<u64>, context: &mut Context) {
        if let Some(step) = step {
            self.travel(Move::seek(step), context);
        }
    }

    pub(super) fn restart(&mut self, context: &mut Context) {
        self.debugger.restart();
        self.arrive(context);
    }

    pub(super) fn retrace(&mut self, context: &mut Context) {
        match self.work(context, |debugger, monitor| debugger.retrace(monitor)) {
            Ok(_) => self.arrive(context),
            Err(error) => self.view.complain(error.to_string()),
        }
    }

    /// Shows where the last move has ended, and why.
    pub(super) fn arrive(&mut self, context: &mut Context) {
        self.follow_move();
        self.announce_stop(position::remark(&self.debugger));
        self.count_runs(context);
        self.refresh_charts(context);
    }

    /// The line that is next, or else the last that ran.
    pub(super) fn line_of_run(&self) -> Option<usize> {
        self.debugger.line().or_else(|| self.debugger.recent_steps().find_map(|step| step.line))
    }

    /// Brings the cursors and the panes to where the run now is.
    pub(super) fn follow_move(&mut self) {
        self.debugger.look_ahead();
        self.view.tree = None;
        if let Some(line) = self.line_of_run() {
            self.view.go_to_line(line);
        }
        let (view, program, debugger) = (&mut self.view, self.debugger.program(), &self.debugger);
        let last = debugger.last_step();
        let item = |place: Place| match program.architecture().memory {
            Some(_) => place.address().map(|address| address as usize),
            None => program.architecture().registers.iter().position(|register| register.place == place),
        };
        let touched = debugger.recent_steps().find_map(|step| step.places().rev().find_map(item));
        view.scroll(Pane::Memory).cursor = touched.unwrap_or(0);
        [Pane::Stack, Pane::Trace, Pane::Console].into_iter().for_each(|pane| view.scroll(pane).cursor = 0);
        view.forward = last.is_some_and(|last| last.had(StepEvent::Overflow)).then_some(Pane::Wrap);
        view.examined = 0..0;
        view.output_cursor = Default::default();
        view.offers_retrace &= debugger.steps() == 0;
    }

    /// Asks for input if the program waits for it. Else it shows the remark, or why the move ended.
    pub(super) fn announce_stop(&mut self, remark: Option<String>) {
        let stop = self.debugger.stop();
        let reason = position::stop_reason(&self.debugger);
        // Any other fault is told of by the sentence for the next step.
        let is_fault = matches!(stop, Stop::Fault(_));
        if stop.wants_input() {
            if let Some(reason) = reason.filter(|_| is_fault) {
                self.view.complain(reason);
            }
            self.view.zoomed &= self.view.focus == Pane::Console;
            self.open_prompt(Purpose::Input, "");
        } else if let Some(text) = remark.or(reason.filter(|_| needs_notice(stop))).filter(|_| !is_fault) {
            self.view.notify(Role::Warning, text);
        }
    }
}
