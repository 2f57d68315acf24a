//! The run as a whole: how long it is, and what adds up along it.

use std::borrow::Cow;

use super::{Debugger, Monitor};
use crate::backend::timeline::Timeline;
use crate::backend::timeline::search::Cancelled;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::state::RunCounters;

/// How far a run is computed ahead of the present, so that a short one is known whole from its start.
const LOOK_AHEAD_STEPS: u64 = 100_000;

/// A run with no known end is charted for at least this many steps.
const MIN_CHARTED_STEPS: u64 = 1000;
/// More parts than any screen has columns.
const MAX_PARTS: usize = 4096;

impl Debugger {
    /// How many steps of the run have been computed, by moves or by [`Debugger::look_ahead`].
    pub fn known_steps(&self) -> u64 {
        self.timeline.frontier()
    }

    /// The counters after the last of the known steps.
    pub fn known_counters(&self) -> RunCounters {
        self.timeline.frontier_counters()
    }

    /// The step at which the program halts or faults, once that has been computed.
    pub fn final_step(&self) -> Option<u64> {
        self.timeline.end()
    }

    /// Computes up to 100,000 steps ahead without moving, so that the length of a short run is known.
    pub fn look_ahead(&mut self) {
        if let Some(step) = self.look_ahead_target() {
            self.timeline.look_ahead(step);
        }
    }

    fn look_ahead_target(&self) -> Option<u64> {
        let is_needed = self.final_step().is_none() && self.known_steps() - self.steps() < MIN_CHARTED_STEPS;
        is_needed.then(|| self.steps().saturating_add(LOOK_AHEAD_STEPS))
    }

    /// The run that `rounds` and `plot` cover, and its last step. That is the end where it is near. Else it is
    /// the furthest step visited, since the steps computed ahead would squeeze those into a corner.
    pub(super) fn charted(&self) -> (Cow<'_, Timeline>, u64) {
        let mut timeline = Cow::Borrowed(&self.timeline);
        if let Some(step) = self.look_ahead_target() {
            timeline.to_mut().look_ahead(step);
        }
        let last = timeline.end().unwrap_or(self.visited.max(MIN_CHARTED_STEPS).min(timeline.frontier()));
        (timeline, last)
    }

    /// A number that changes whenever computed steps are forgotten, so that a cache of them can be dropped.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The counters at the bounds of `parts` equal parts of the known steps. In a long run they are approximate.
    pub fn sample_counters(&self, parts: usize) -> Vec<RunCounters> {
        self.timeline.sample_counters(parts.min(MAX_PARTS) as u64)
    }

    /// The counters at `step`, and at each later step up to the present.
    pub fn counters_from(&self, step: u64) -> impl Iterator<Item = RunCounters> {
        let (history, present) = (self.timeline.history(), self.steps());
        let mut snapshot = history.snapshot_at(step.min(present));
        (step..=present).map(move |step| {
            history.replay(&mut snapshot, step, Probe::None);
            snapshot.counters
        })
    }

    /// Counts how often each line has run up to the present, for [`Debugger::runs_of_line`].
    pub fn count_runs(&mut self, monitor: &mut dyn Monitor) -> Result<(), Cancelled> {
        let step = self.now().step();
        let history = self.timeline.history();
        let pulse = &mut |progress| monitor.pulse(self, progress);
        let mut counts = RunCounts::default();
        if step >= self.counted_to {
            counts.clone_from(&self.run_counts);
            history.count_runs(self.counted_to, step, &mut counts, pulse)?;
        } else if step < self.counted_to / 2 {
            history.count_runs(0, step, &mut counts, pulse)?;
        } else {
            let mut undone = RunCounts::default();
            history.count_runs(step, self.counted_to, &mut undone, pulse)?;
            counts.clone_from(&self.run_counts);
            counts.subtract(&undone);
        }
        self.run_counts = counts;
        self.counted_to = step;
        Ok(())
    }

    /// Whether [`Debugger::count_runs`] has counted up to the present step.
    pub fn are_runs_counted(&self) -> bool {
        self.counted_to == self.steps()
    }

    /// How often a line has run; `None` where it has no code, or the runs are not counted.
    pub fn runs_of_line(&self, line: usize) -> Option<u64> {
        let runs = self.program().statements_on(line).map(|statement| self.run_counts.at(statement.address));
        runs.max().filter(|_| self.are_runs_counted())
    }
}
