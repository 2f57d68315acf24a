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
    /// The moment after the last entry.
    moment: Snapshot,
}

impl Journal {
    pub fn new(moment: Snapshot) -> Journal {
        Journal { entries: VecDeque::new(), moment }
    }

    pub fn moment(&self) -> &Snapshot {
        &self.moment
    }

    pub fn latest_first(&self) -> impl Iterator<Item = &Effects> {
        self.entries.iter().rev()
    }

    /// `step` must have been reached before.
    pub fn move_to(&mut self, history: &History, step: u64) {
        let oldest = self.moment.step() - self.entries.len() as u64;
        let first_needed = step.saturating_sub(MIN_ENTRIES);
        if first_needed < oldest || step > self.moment.step() + MAX_ENTRIES as u64 {
            *self = Journal::new(history.moment_at(step.saturating_sub(2 * MIN_ENTRIES)));
        }
        while self.moment.step() > step
            && let Some(effects) = self.entries.pop_back()
        {
            let program = history.program();
            for edit in history.log.edits_at(self.moment.step()).iter().rev() {
                edit.undo(program, &mut self.moment.state);
            }
            effects.undo(&program.architecture, &mut self.moment);
        }
        while self.moment.step() < step
            && let Some(effects) = history.record(&mut self.moment)
        {
            if self.entries.len() == MAX_ENTRIES {
                self.entries.pop_front();
            }
            self.entries.push_back(effects);
        }
    }

    /// Takes over a change to the present.
    pub fn replace_moment(&mut self, history: &History, changed: &Snapshot) {
        if self.moment.step() != changed.step() {
            self.entries.clear();
        }
        self.moment.clone_from(changed);
        self.move_to(history, changed.step());
    }
}
