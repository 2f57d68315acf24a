//! Searches through the past, stretch by stretch from the present backwards.

use super::{Edit, History};
use crate::machine::exec::effects::Effects;
use crate::machine::exec::engine::Probe;
use crate::machine::exec::probes::{Access, RunCounts, Tripwire};
use crate::machine::state::{Moment, Place};

/// The first stretch is short, as most searches end at once. The longest bounds memory and the wait
/// for a cancel.
const FIRST_STRETCH: u64 = 1 << 5;
const MAX_STRETCH: u64 = 1 << 17;

/// How far a long piece of work has come, in steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: u64,
    pub total: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Hears of progress now and then, and may cancel the work.
pub type Pulse<'a> = &'a mut dyn FnMut(Progress) -> Result<(), Cancelled>;

/// Hands out the stretches before a step, the latest first.
pub struct Stretches<'a> {
    history: &'a History,
    from: u64,
    end: u64,
    length: u64,
}

impl Stretches<'_> {
    /// The moment at which the next stretch starts, and the step at which it ends.
    pub fn previous(&mut self, pulse: Pulse) -> Result<Option<(Moment, u64)>, Cancelled> {
        let end = self.end;
        if end == 0 {
            return Ok(None);
        }
        pulse(Progress { done: self.from - end, total: Some(self.from) })?;
        let earliest = end.saturating_sub(self.length);
        // Starting at a checkpoint within reach spares the replay up to the stretch.
        let checkpoint = self.history.checkpoints.tally_before(earliest + (end - earliest) / 2).steps;
        self.end = earliest.max(checkpoint);
        self.length = (self.length * 4).min(MAX_STRETCH);
        Ok(Some((self.history.moment_at(self.end), end)))
    }
}

/// One write to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastWrite {
    pub step: u64,
    /// The instruction's address; `None` for the user's `set`.
    pub address: Option<u32>,
    pub old: u32,
    pub new: u32,
}

impl History {
    pub fn stretches_before(&self, step: u64) -> Stretches<'_> {
        Stretches { history: self, from: step, end: step, length: FIRST_STRETCH }
    }

    /// The latest `most` writes to `place` up to `step`, the oldest first.
    pub fn writes(
        &self,
        place: Place,
        step: u64,
        most: usize,
        pulse: Pulse,
    ) -> Result<Vec<PastWrite>, Cancelled> {
        let architecture = &self.program().architecture;
        let mut tripwire = Tripwire::new(architecture);
        tripwire.watch(architecture, place, Access::Write);
        let mut writes = Vec::new();
        let mut stretches = self.stretches_before(step);
        while writes.len() < most
            && let Some((mut moment, end)) = stretches.previous(pulse)?
        {
            while self.replay(&mut moment, end, Probe::Tripwire(&mut tripwire)) {
                let address = Some(tripwire.last_address);
                let changes = tripwire
                    .touches
                    .drain(..)
                    .filter_map(|touch| touch.change_of(architecture, &moment.state, place));
                writes.extend(changes.map(|(old, new)| PastWrite { step: moment.step(), address, old, new }));
            }
        }
        let reaches = |edit: &Edit| edit.places().any(|changed| architecture.overlap(changed, place));
        for edit in self.edits().iter().filter(|edit| edit.step <= step && reaches(edit)) {
            let after = self.moment_at(edit.step).state;
            // What follows another place is a flag, and it has flipped.
            let flip = || Some(architecture.read(&after, place)).map(|new| (new ^ 1, new));
            let change = edit.as_touch().change_of(architecture, &after, place).or_else(flip);
            writes.extend(change.map(|(old, new)| PastWrite { step: edit.step, address: None, old, new }));
        }
        writes.sort_by_key(|write| write.step);
        Ok(writes.split_off(writes.len().saturating_sub(most)))
    }

    /// Adds the runs of each instruction in the steps after `from`, up to `to`.
    pub fn count_runs(
        &self,
        from: u64,
        to: u64,
        counts: &mut RunCounts,
        pulse: Pulse,
    ) -> Result<(), Cancelled> {
        let mut moment = self.moment_at(from);
        loop {
            let end = to.min(moment.step() + MAX_STRETCH);
            if !self.replay(&mut moment, end, Probe::Count(counts)) {
                return Ok(());
            }
            pulse(Progress { done: moment.step() - from, total: Some(to - from) })?;
        }
    }

    /// What a past step did.
    pub fn effects_of(&self, step: u64) -> Option<Effects> {
        self.log.record(&mut self.moment_at(step.checked_sub(1)?))
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} million steps", self.done / 1_000_000)?;
        let percent = self.total.and_then(|total| (u128::from(self.done) * 100).checked_div(total.into()));
        percent.map_or(Ok(()), |percent| write!(formatter, " ({percent}%)"))
    }
}
