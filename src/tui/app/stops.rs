//! Sets, switches and deletes the breakpoints and watches that the user points at.

use super::App;
use crate::backend::{Breakpoint, BreakpointId, Error, Location, Place, Trigger};
use crate::commands::stops;
use crate::tui::view::Pane;

impl App {
    pub(super) fn toggle_breakpoint(&mut self, line: usize) {
        let program = self.debugger.program().clone();
        let code_line = program.statements_from(line).next().map(|statement| statement.span.line);
        let line_of = |point: &Breakpoint| program.line_at(point.address()?);
        if self.delete_stops(|point| code_line.is_some() && line_of(point) == code_line) {
            return;
        }
        let location = Location::Line(line);
        let address = self.debugger.address_of(&location).ok();
        let remark = address.and_then(|address| stops::remark_on(&program, &location, address));
        let added = self.debugger.add_breakpoint(location);
        self.tell(added.map(|id| stops::confirmation(&self.debugger, id, remark)));
    }

    /// Brings the line of a breakpoint that was just typed into view. One that repeats another is taken back,
    /// here only, since a script may count on each `break` getting a number.
    pub(super) fn show_new_breakpoint(&mut self) {
        let Some((new, earlier)) = self.debugger.breakpoints().split_last() else { return };
        let line_of =
            |id| self.debugger.line_breakpoints().find(|(_, point)| point.id == id).map(|(line, _)| line);
        let Some(line) = line_of(new.id) else { return };
        let address = |point: &Breakpoint| match &point.trigger {
            Trigger::Break(site) if point.enabled && !point.temporary && point.ignore == 0 => {
                point.condition().is_none().then_some(site.address)
            }
            _ => None,
        };
        let same = earlier.iter().find(|old| address(new).is_some() && address(old) == address(new));
        if let Some((new, old)) = same.map(|old| (new.id, old.id)) {
            self.debugger.remove_breakpoint(new);
            self.view.say(format!("breakpoint {} is at line {line} already", old.number()));
        }
        self.view.go_to_line(line);
    }

    pub(super) fn toggle_watch(&mut self, place: Place) {
        if !self.delete_stops(|point| point.trigger == Trigger::Change(place)) {
            let added = self.debugger.add_watch(place);
            self.tell(added.map(|id| stops::confirmation(&self.debugger, id, None)));
        }
    }

    fn chosen_stop(&self) -> Option<&Breakpoint> {
        self.debugger
            .breakpoints()
            .get(self.view.cursor(Pane::Stops))
            .filter(|_| self.view.focus == Pane::Stops)
    }

    pub(super) fn switch_chosen_stop(&mut self) {
        let Some(&Breakpoint { id, enabled, .. }) = self.chosen_stop() else { return };
        let switched = stops::switch(&mut self.debugger, &[id], !enabled);
        self.tell(switched);
    }

    pub(super) fn delete_chosen_stop(&mut self) {
        if let Some(&Breakpoint { id, .. }) = self.chosen_stop() {
            self.delete_stops(|point| point.id == id);
        }
    }

    /// Returns whether there were any.
    fn delete_stops(&mut self, is_chosen: impl Fn(&Breakpoint) -> bool) -> bool {
        let chosen = self.debugger.breakpoints().iter().filter(|point| is_chosen(point));
        let ids: Vec<BreakpointId> = chosen.map(|point| point.id).collect();
        if !ids.is_empty() {
            self.view.say(stops::delete(&mut self.debugger, &ids));
        }
        !ids.is_empty()
    }

    fn tell(&mut self, result: Result<String, Error>) {
        match result {
            Ok(text) => self.view.say(text),
            Err(error) => self.view.complain(error.to_string()),
        }
    }
}
