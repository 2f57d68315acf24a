//! All that reaches a run from outside: its input, and the user's changes.

use std::sync::Arc;

use super::{Start, output, put};
use crate::machine::exec::bus::Input;
use crate::machine::exec::effects::Effects;
use crate::machine::exec::engine::Probe;
use crate::machine::exec::probes::Touch;
use crate::machine::fault::Blocked;
use crate::machine::program::Program;
use crate::machine::state::{Moment, Place, REGISTER_SLOTS};

/// A `set`. It takes effect on arrival at its step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    pub step: u64,
    pub place: Place,
    pub old: u32,
    pub new: u32,
    /// A bit for each register slot that changed with it, as a flag that follows a register does.
    pub followers: u64,
}

impl Edit {
    /// The place that was set, and those that changed with it.
    pub fn places(self) -> impl Iterator<Item = Place> {
        let followers = (0..REGISTER_SLOTS as u8).filter(move |slot| self.followers >> slot & 1 == 1);
        [self.place].into_iter().chain(followers.map(Place::Register))
    }

    pub fn as_touch(&self) -> Touch {
        Touch::Write { place: self.place, old: self.old, new: self.new }
    }
}

/// Before `until`, the input ended after `length` bytes; more came later.
struct EarlierEnd {
    length: usize,
    until: u64,
}

pub struct Log {
    pub program: Arc<Program>,
    pub input: String,
    pub input_ended: bool,
    pub edits: Vec<Edit>,
    earlier_ends: Vec<EarlierEnd>,
}

impl Log {
    pub fn new(program: Arc<Program>, start: &Start) -> Log {
        let (input, input_ended) = (start.input.clone(), start.input_ended);
        Log { program, input, input_ended, edits: Vec::new(), earlier_ends: Vec::new() }
    }

    #[inline]
    fn earlier_end(&self, step: u64) -> Option<&EarlierEnd> {
        self.earlier_ends.iter().find(|end| step < end.until)
    }

    #[inline]
    pub fn input_at(&self, step: u64) -> Input<'_> {
        match self.earlier_end(step) {
            Some(end) => Input { text: &self.input[..end.length], ended: true },
            None => Input { text: &self.input, ended: self.input_ended },
        }
    }

    /// The first step after `step` at which a value or the input changes.
    #[inline]
    pub fn next_change(&self, step: u64) -> Option<u64> {
        let edit = self.edits.get(self.edits.partition_point(|edit| edit.step <= step)).map(|edit| edit.step);
        match (edit, self.earlier_end(step)) {
            (Some(edit), Some(end)) => Some(edit.min(end.until)),
            (edit, end) => edit.or(end.map(|end| end.until)),
        }
    }

    pub fn edits_at(&self, step: u64) -> &[Edit] {
        let later = &self.edits[self.edits.partition_point(|edit| edit.step < step)..];
        &later[..later.partition_point(|edit| edit.step == step)]
    }

    fn arrive(&self, moment: &mut Moment) {
        for edit in self.edits_at(moment.step()) {
            put(&self.program, &mut moment.state, edit.place, edit.new);
        }
    }

    #[inline]
    pub fn advance(&self, moment: &mut Moment, budget: u64, probe: Probe) -> Result<(), Blocked> {
        output::trim(moment);
        let change = self.next_change(moment.step());
        let budget = change.map_or(budget, |change| budget.min(change - moment.step()));
        self.program.engine.run(moment, self.input_at(moment.step()), budget, probe)?;
        if change == Some(moment.step()) {
            self.arrive(moment);
        }
        Ok(())
    }

    /// Runs one step, where there is one, and returns all that it did.
    pub fn record(&self, moment: &mut Moment) -> Option<Effects> {
        output::trim(moment);
        let effects = self.program.record_step(moment, self.input_at(moment.step())).ok()??;
        self.arrive(moment);
        Some(effects)
    }

    /// Keeps the steps before `step` from seeing any input that is added from now on.
    pub fn keep_end_until(&mut self, step: u64) {
        self.earlier_ends.push(EarlierEnd { length: self.input.len(), until: step });
    }

    pub fn forget_after(&mut self, step: u64) {
        self.edits.retain(|edit| edit.step <= step);
        self.earlier_ends.iter_mut().for_each(|end| end.until = end.until.min(step));
    }
}
