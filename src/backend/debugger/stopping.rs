//! Sets and manages breakpoints, watches and catches.

use super::Debugger;
use super::breakpoints::{Breakpoint, Condition, Trigger};
use super::error::Error;
use super::location::{Location, Site};
use crate::backend::timeline::stop::BreakpointId;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::state::Place;

impl Debugger {
    /// Stops runs before a location, in the same states in both directions. A line stops them whenever
    /// they enter it.
    pub fn add_breakpoint(&mut self, location: Location) -> Result<BreakpointId, Error> {
        Ok(self.breakpoints.add(Trigger::Break(Site::of(self.program(), &location)?)))
    }

    /// Stops runs at each step that changes a place: after it going forwards, before it going backwards.
    pub fn add_watch(&mut self, place: Place) -> Result<BreakpointId, Error> {
        Ok(self.breakpoints.add(Trigger::Change(self.own(place)?)))
    }

    /// Like [`Debugger::add_watch`], for each step that reads the place.
    pub fn add_read_watch(&mut self, place: Place) -> Result<BreakpointId, Error> {
        Ok(self.breakpoints.add(Trigger::Read(self.own(place)?)))
    }

    /// Like [`Debugger::add_watch`], for each step that causes the event.
    pub fn add_catch(&mut self, event: Event) -> BreakpointId {
        self.breakpoints.add(Trigger::Catch(event))
    }

    /// Removes a breakpoint, watch or catch. Returns whether it was there.
    pub fn remove_breakpoint(&mut self, id: BreakpointId) -> bool {
        self.breakpoints.all.extract_if(.., |point| point.id == id).count() > 0
    }

    /// Lets it fire only where an expression is not 0; `None` removes the condition. The condition of a
    /// watch or catch sees the state after the step.
    pub fn set_condition(&mut self, id: BreakpointId, condition: Option<&str>) -> Result<(), Error> {
        let condition = condition.map(|text| Condition::parse(self.program(), text)).transpose()?;
        self.breakpoints.get_mut(id)?.condition = condition;
        Ok(())
    }

    /// Turns it on or off.
    pub fn set_enabled(&mut self, id: BreakpointId, enabled: bool) -> Result<(), Error> {
        self.breakpoints.get_mut(id)?.enabled = enabled;
        Ok(())
    }

    /// Says whether it is removed once it has stopped a run.
    pub fn set_temporary(&mut self, id: BreakpointId, temporary: bool) -> Result<(), Error> {
        self.breakpoints.get_mut(id)?.temporary = temporary;
        Ok(())
    }

    /// Lets its next `count` hits pass.
    pub fn ignore_hits(&mut self, id: BreakpointId, count: u64) -> Result<(), Error> {
        self.breakpoints.get_mut(id)?.ignore = count;
        Ok(())
    }

    /// Every breakpoint, watch and catch, the oldest first.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints.all
    }

    /// The breakpoint, watch or catch with this id.
    pub fn breakpoint(&self, id: BreakpointId) -> Option<&Breakpoint> {
        self.breakpoints().iter().find(|point| point.id == id)
    }

    /// Each breakpoint that is on a line, with that line.
    pub fn line_breakpoints(&self) -> impl Iterator<Item = (usize, &Breakpoint)> {
        self.breakpoints().iter().filter_map(|point| Some((self.line_at(point.address()?)?, point)))
    }
}
