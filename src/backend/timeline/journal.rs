//! The effects of the last few steps. A step back undoes one entry.

use std::collections::VecDeque;

use super::history::History;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::state::Snapshot;

/// A move further ahead than this rebuilds the journal from a checkpoint.
const MAX_ENTRIES: usize = 256;
/// The trace table can count on this many.
const MIN_ENTRIES: u64 = 64;

#[derive(Clone)]
pub struct Journal {
    entries: VecDeque<Effects>,
    /// The snapshot after the last entry.
    snapshot: Snapshot,
}

impl Journal {
    pub fn new(snapshot: Snapshot) -> Journal {
        Journal { entries: VecDeque::new(), snapshot }
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub fn latest_first(&self) -> impl Iterator<Item = &Effects> {
        self.entries.iter().rev()
    }

    /// `step` must have been reached before.
    pub fn move_to(&mut self, history: &History, step: u64) {
        let oldest = self.snapshot.step() - self.entries.len() as u64;
        let first_needed = step.saturating_sub(MIN_ENTRIES);
        if first_needed < oldest || step > self.snapshot.step() + MAX_ENTRIES as u64 {
            *self = Journal::new(history.snapshot_at(step.saturating_sub(2 * MIN_ENTRIES)));
        }
        while self.snapshot.step() > step
            && let Some(effects) = self.entries.pop_back()
        {
            let program = history.program();
            for edit in history.log.edits_at(self.snapshot.step()).iter().rev() {
                edit.undo(program, &mut self.snapshot.state);
            }
            effects.undo(&program.architecture, &mut self.snapshot);
        }
        while self.snapshot.step() < step
            && let Some(effects) = history.record(&mut self.snapshot)
        {
            if self.entries.len() == MAX_ENTRIES {
                self.entries.pop_front();
            }
            self.entries.push_back(effects);
        }
    }

    /// Takes over a change to the present.
    pub fn replace_snapshot(&mut self, history: &History, changed: &Snapshot) {
        if self.snapshot.step() != changed.step() {
            self.entries.clear();
        }
        self.snapshot.clone_from(changed);
        self.move_to(history, changed.step());
    }
}
