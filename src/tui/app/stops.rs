//! Sets, switches and deletes the breakpoints and watches that the user points at.

use super::App;
use crate::backend::{Breakpoint, BreakpointId, Error, Location, Place, Trigger};
use crate::commands::stops;
use crate::tui::view::Pane;

impl App {
    pub(super) fn toggle_breakpoint(&mut self, line: usize) {
        let code_line =
            self.debugger.program().statements_from(line).next().map(|statement| statement.span.line);
        let here = self.debugger.line_breakpoints().filter(|&(at, _)| Some(at) == code_line);
        let ids: Vec<BreakpointId> = here.map(|(_, point)| point.id).collect();
        if !ids.is_empty() {
            return self.delete_stops(&ids);
        }
        let location = Location::Line(line);
        let address = self.debugger.address_of(&location).ok();
        let remark =
            address.and_then(|address| stops::remark_on(self.debugger.program(), &location, address));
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
        let watches =
            self.debugger.breakpoints().iter().filter(|point| point.trigger == Trigger::Change(place));
        let ids: Vec<BreakpointId> = watches.map(|point| point.id).collect();
        if !ids.is_empty() {
            return self.delete_stops(&ids);
        }
        let added = self.debugger.add_watch(place);
        self.tell(added.map(|id| stops::confirmation(&self.debugger, id, None)));
    }

    fn chosen_stop(&self) -> Option<&Breakpoint> {
        self.debugger
            .breakpoints()
            .get(self.view.cursor(Pane::Stops))
            .filter(|_| self.view.focus == Pane::Stops)
    }

    pub(super) fn switch_chosen_stop(&mut self) {
        let Some(&Breakpoint { id, enabled, .. }) = self.chosen_stop() else { return };
        let switched = self.debugger.set_enabled(id, !enabled);
        self.tell(switched.map(|()| stops::switched(&self.debugger, !enabled, &[id])));
    }

    pub(super) fn delete_chosen_stop(&mut self) {
        if let Some(&Breakpoint { id, .. }) = self.chosen_stop() {
            self.delete_stops(&[id]);
        }
    }

    fn delete_stops(&mut self, ids: &[BreakpointId]) {
        self.view.say(stops::change(&self.debugger, "deleted", ids));
        for &id in ids {
            self.debugger.remove_breakpoint(id);
        }
    }

    fn tell(&mut self, result: Result<String, Error>) {
        match result {
            Ok(text) => self.view.say(text),
            Err(error) => self.view.complain(error.to_string()),
        }
    }
}
