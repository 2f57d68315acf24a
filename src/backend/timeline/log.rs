//! All that reaches a run from outside: its input, the user's changes, and overrides.

use std::borrow::Cow;
use std::ops::Range;

use super::edit::{Change, Edit};
use super::output;
use super::start::Start;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Access, Touch, WatchObserver};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};
use crate::support::unicode::composed;

/// How far one search for an overridden store runs ahead.
const SEARCHED_STEPS: u64 = 1 << 16;

/// Before step `until`, the input ended after `length` bytes; more came later.
#[derive(Clone)]
struct EarlierEnd {
    length: usize,
    until: u64,
}

#[derive(Clone)]
pub struct Log {
    pub input: String,
    pub input_ended: bool,
    /// In order of step.
    pub edits: Vec<Edit>,
    earlier_ends: Vec<EarlierEnd>,
    /// The overrides whose store has not been found yet.
    pending: Vec<(Place, u32)>,
    /// The step up to which the run has been searched for those stores.
    searched_to: u64,
}

impl Log {
    pub fn new(start: &Start) -> Log {
        Log {
            input: composed(&start.input).into_owned(),
            input_ended: start.input_ended,
            edits: Vec::new(),
            earlier_ends: Vec::new(),
            pending: start.overrides.clone(),
            searched_to: 0,
        }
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
    fn next_change(&self, step: u64) -> Option<u64> {
        let edit = self.edits.get(self.edits.partition_point(|edit| edit.step <= step)).map(|edit| edit.step);
        match (edit, self.earlier_end(step)) {
            (Some(edit), Some(end)) => Some(edit.min(end.until)),
            (edit, end) => edit.or(end.map(|end| end.until)),
        }
    }

    /// From this step on, the machine runs by itself.
    pub fn last_change(&self) -> u64 {
        let ends = self.earlier_ends.iter().map(|end| end.until);
        ends.chain(self.edits.last().map(|edit| edit.step)).max().unwrap_or(0)
    }

    pub fn edits_at(&self, step: u64) -> &[Edit] {
        let later = &self.edits[self.edits.partition_point(|edit| edit.step < step)..];
        &later[..later.partition_point(|edit| edit.step == step)]
    }

    fn arrive(&self, program: &Program, snapshot: &mut Snapshot) {
        for edit in self.edits_at(snapshot.step()) {
            edit.apply(program, &mut snapshot.state);
        }
    }

    /// The run as the last step left it, before any `set` there.
    pub fn before_sets<'a>(&self, program: &Program, snapshot: &'a Snapshot) -> Cow<'a, Snapshot> {
        let mut before = Cow::Borrowed(snapshot);
        for edit in self.edits_at(snapshot.step()).iter().rev().filter(|edit| !edit.is_override()) {
            edit.undo(program, &mut before.to_mut().state);
        }
        before
    }

    /// Replaces the writes that were observed at `step` by the overrides there.
    #[inline]
    pub fn apply_overrides(&self, program: &Program, step: u64, touches: &mut Vec<Touch>) {
        for edit in self.edits_at(step) {
            if let Change::Override { place, old, new, .. } = edit.change {
                let overlaps = |written| program.architecture.overlap(written, place);
                touches.retain(|touch| !matches!(*touch, Touch::Write { place, .. } if overlaps(place)));
                touches.push(Touch::Write { place, old, new });
            }
        }
    }

    #[inline]
    pub fn advance(
        &self,
        program: &Program,
        snapshot: &mut Snapshot,
        budget: u64,
        probe: Probe,
    ) -> Result<(), Blocked> {
        output::trim(snapshot);
        let change = self.next_change(snapshot.step());
        let budget = change.map_or(budget, |change| budget.min(change - snapshot.step()));
        program.engine.run(snapshot, self.input_at(snapshot.step()), budget, probe)?;
        if change == Some(snapshot.step()) {
            self.arrive(program, snapshot);
        }
        Ok(())
    }

    /// Runs one step, unless the machine has halted, and returns all that it did.
    pub fn record(&self, program: &Program, snapshot: &mut Snapshot) -> Result<Option<Effects>, Blocked> {
        output::trim(snapshot);
        let Some(mut effects) = program.record_step(snapshot, self.input_at(snapshot.step()))? else {
            return Ok(None);
        };
        let stored: Vec<u32> = effects.writes.iter().map(|write| write.new).collect();
        let edits = self.edits_at(snapshot.step());
        let (overrides, sets) = edits.split_at(edits.partition_point(Edit::is_override));
        for edit in overrides {
            edit.apply(program, &mut snapshot.state);
            let is_changed = |place| edit.places().any(|own| program.architecture.overlap(own, place));
            for write in effects.writes.iter_mut().filter(|write| is_changed(write.place)) {
                write.new = program.architecture.read(&snapshot.state, write.place);
            }
            let own = effects.writes.iter().zip(&stored).find(|(write, _)| is_changed(write.place));
            effects.overridden = own.map(|(write, &stored)| (write.place, stored));
        }
        sets.iter().for_each(|edit| edit.apply(program, &mut snapshot.state));
        Ok(Some(effects))
    }

    /// Runs ahead of `snapshot` to find the stores that overrides replace, and turns those into edits.
    /// Returns how many steps may run before it must be called again.
    #[inline]
    pub fn resolve_overrides(&mut self, program: &Program, snapshot: &Snapshot) -> u64 {
        if self.pending.is_empty() {
            return u64::MAX;
        } else if snapshot.step() >= self.searched_to {
            self.find_stores(program, snapshot.clone());
        }
        self.searched_to.saturating_sub(snapshot.step()).max(1)
    }

    #[cold]
    fn find_stores(&mut self, program: &Program, mut snapshot: Snapshot) {
        let architecture = &program.architecture;
        let end = snapshot.step() + SEARCHED_STEPS;
        let mut observer = WatchObserver::new(architecture);
        self.pending.iter().for_each(|&(place, _)| observer.watch(architecture, place, Access::Write));
        while snapshot.step() < end && !snapshot.state.halted && !self.pending.is_empty() {
            let budget = end - snapshot.step();
            if self.advance(program, &mut snapshot, budget, Probe::WatchObserver(&mut observer)).is_err() {
                break;
            }
            for touch in observer.touches.drain(..) {
                let step = snapshot.step();
                self.pending.retain(|&(place, new)| {
                    let Some((old, stored)) = touch.change_of(architecture, &snapshot.state, place) else {
                        return true;
                    };
                    let change = Change::Override { place, old, stored, new };
                    self.edits.push(Edit::make(program, &mut snapshot.state, step, change));
                    false
                });
            }
        }
        self.searched_to = snapshot.step();
    }

    /// Forgets the stores that were found past `step`, since the run may now go another way.
    pub fn unresolve_overrides_after(&mut self, step: u64) {
        let later = self.edits.extract_if(.., |edit| edit.step > step && edit.is_override());
        self.pending.extend(later.filter_map(|edit| edit.value()));
        self.searched_to = self.searched_to.min(step);
    }

    /// The overridden places that the program has not stored to by `step`.
    pub fn unused_overrides(&self, step: u64) -> impl Iterator<Item = Place> {
        let later = self.edits.iter().filter(move |edit| edit.step > step && edit.is_override());
        self.pending.iter().copied().chain(later.filter_map(Edit::value)).map(|(place, _)| place)
    }

    /// Replaces input that no step of the past has read.
    pub fn replace_input(&mut self, bytes: Range<usize>, text: &str) {
        self.earlier_ends.iter_mut().for_each(|end| end.length = end.length.min(bytes.start));
        self.input.replace_range(bytes, text);
    }

    /// Keeps the steps before `step` from seeing any input that is added from now on.
    pub fn keep_end_until(&mut self, step: u64) {
        self.earlier_ends.push(EarlierEnd { length: self.input.len(), until: step });
    }

    pub fn forget_after(&mut self, step: u64) {
        self.unresolve_overrides_after(step);
        self.edits.retain(|edit| edit.step <= step);
        self.earlier_ends.iter_mut().for_each(|end| end.until = end.until.min(step));
    }
}
