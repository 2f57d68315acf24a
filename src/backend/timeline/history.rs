//! What it takes to rebuild any step that was ever reached.

use std::sync::Arc;

use super::checkpoints::Checkpoints;
use super::edit::Edit;
use super::log::Log;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

/// Restoring a checkpoint costs about as much as replaying this many steps.
const RESTORE_STEPS: u64 = 1 << 12;

#[derive(Clone)]
pub struct History {
    pub(super) program: Arc<Program>,
    pub log: Log,
    pub(super) checkpoints: Checkpoints,
}

impl History {
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Every change from outside, in order of step.
    pub fn edits(&self) -> &[Edit] {
        &self.log.edits
    }

    /// `step` must have been reached before.
    pub fn snapshot_at(&self, step: u64) -> Snapshot {
        let mut snapshot = self.checkpoints.restore_before(step);
        while self.replay(&mut snapshot, step, Probe::None) {}
        snapshot
    }

    /// Moves `snapshot` to `step`, which must have been reached before, by the shortest way.
    pub fn move_to(&self, snapshot: &mut Snapshot, step: u64) {
        if step < snapshot.step()
            || self.checkpoints.counters_before(step).steps > snapshot.step() + RESTORE_STEPS
        {
            *snapshot = self.checkpoints.restore_before(step);
        }
        while self.replay(snapshot, step, Probe::None) {}
    }

    /// Moves `snapshot` towards `end` until the probe pauses it. Returns whether it moved.
    #[inline]
    pub fn replay(&self, snapshot: &mut Snapshot, end: u64, probe: Probe) -> bool {
        let before = snapshot.step();
        if before >= end {
            return false;
        }
        let outcome = self.log.advance(&self.program, snapshot, end - before, probe);
        debug_assert!(outcome.is_ok() && snapshot.step() > before, "step {end} ran once, but not in replay");
        snapshot.step() > before
    }

    /// Replays one step, and returns all that it did.
    pub fn record(&self, snapshot: &mut Snapshot) -> Option<Effects> {
        self.log.record(&self.program, snapshot).ok().flatten()
    }

    /// What a past step did.
    pub fn effects_of(&self, step: u64) -> Option<Effects> {
        self.record(&mut self.snapshot_at(step.checked_sub(1)?))
    }

    /// What each of these past steps did. Rising order is fastest.
    pub fn effects_of_each(
        &self,
        steps: impl IntoIterator<Item = u64>,
    ) -> impl Iterator<Item = Option<Effects>> {
        let mut snapshot = self.checkpoints.restore_before(0);
        steps.into_iter().map(move |step| {
            self.move_to(&mut snapshot, step.checked_sub(1)?);
            self.record(&mut snapshot)
        })
    }
}
