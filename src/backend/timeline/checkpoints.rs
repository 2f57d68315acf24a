//! Saved snapshots, thinned as they grow so that their memory stays bounded.

use super::output;
use crate::backend::vm::state::{RunCounters, Snapshot, State};

/// A checkpoint holds only the pages of memory that differ from the first snapshot's.
const PAGE: usize = 256;
/// Memory is compared in blocks first, since most of it never changes.
const BLOCK: usize = 32 * PAGE;

#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    /// Steps between checkpoints at first. Each thinning doubles it.
    pub first: u64,
    /// Below this interval, taking checkpoints costs a run noticeable time, so only `few` are kept.
    pub cheap: u64,
    pub few: usize,
    pub most: usize,
    pub max_bytes: usize,
}

impl Default for Spacing {
    fn default() -> Spacing {
        Spacing { first: 1 << 10, cheap: 1 << 18, few: 1 << 9, most: 1 << 13, max_bytes: 24 << 20 }
    }
}

#[derive(Clone)]
struct Checkpoint {
    /// Without its memory.
    snapshot: Snapshot,
    /// The offset of each page, and their bytes one after another.
    offsets: Vec<usize>,
    pages: Box<[u8]>,
}

impl Checkpoint {
    fn bytes(&self) -> usize {
        size_of::<Checkpoint>()
            + size_of_val(self.snapshot.calls.frames())
            + self.snapshot.output.len()
            + size_of_val(&self.offsets[..])
            + self.pages.len()
    }
}

#[derive(Clone)]
pub struct Checkpoints {
    base: Vec<u8>,
    /// In order of step, the first at step 0.
    saved: Vec<Checkpoint>,
    bytes: usize,
    interval: u64,
    /// The step at which the next one is taken.
    due: u64,
    spacing: Spacing,
}

impl Checkpoints {
    pub fn new(start: &Snapshot, spacing: Spacing) -> Checkpoints {
        let base = start.state.memory.clone();
        let mut checkpoints =
            Checkpoints { base, saved: Vec::new(), bytes: 0, interval: spacing.first, due: 0, spacing };
        checkpoints.save(start);
        checkpoints
    }

    /// How many steps may run from `step` before one is offered.
    #[inline]
    pub fn until_due(&self, step: u64) -> u64 {
        self.due.saturating_sub(step).max(1)
    }

    #[inline]
    pub fn offer(&mut self, snapshot: &Snapshot) {
        if snapshot.step() >= self.due {
            self.save(snapshot);
        }
    }

    fn save(&mut self, snapshot: &Snapshot) {
        let State { pc, halted, registers, ref memory } = snapshot.state;
        let (mut offsets, mut pages) = (Vec::new(), Vec::new());
        let blocks = (0..).step_by(BLOCK).zip(memory.chunks(BLOCK).zip(self.base.chunks(BLOCK)));
        for (start, (block, base)) in blocks.filter(|(_, (block, base))| block != base) {
            for (offset, (page, base)) in
                (start..).step_by(PAGE).zip(block.chunks(PAGE).zip(base.chunks(PAGE)))
            {
                if page != base {
                    offsets.push(offset);
                    pages.extend(page);
                }
            }
        }
        let state = State { pc, halted, registers, memory: Vec::new() };
        let output = output::tail_to_save(snapshot).into();
        let kept = Snapshot { state, output, calls: snapshot.calls.clone(), ..*snapshot };
        let checkpoint = Checkpoint { snapshot: kept, offsets, pages: pages.into() };
        self.bytes += checkpoint.bytes();
        self.saved.push(checkpoint);
        let most = if self.interval < self.spacing.cheap { self.spacing.few } else { self.spacing.most };
        if self.saved.len() > most || self.bytes > self.spacing.max_bytes {
            self.thin();
        }
        self.due = snapshot.step().saturating_add(self.interval);
    }

    fn thin(&mut self) {
        let mut keep = false;
        self.retain(|_| {
            keep = !keep;
            keep
        });
        self.interval = self.interval.saturating_mul(2);
    }

    fn retain(&mut self, keep: impl FnMut(&Checkpoint) -> bool) {
        self.saved.retain(keep);
        self.bytes = self.saved.iter().map(Checkpoint::bytes).sum();
    }

    /// Forgets those from `snapshot` on, which has changed.
    pub fn restart_from(&mut self, snapshot: &Snapshot) {
        self.retain(|checkpoint| checkpoint.snapshot.step() < snapshot.step());
        // A short past needs no wide spacing, however long its future was.
        self.interval = self.interval.min(self.spacing.first.max(snapshot.step() / self.spacing.few as u64));
        self.save(snapshot);
    }

    fn before(&self, step: u64) -> &Checkpoint {
        &self.saved[self.saved.partition_point(|checkpoint| checkpoint.snapshot.step() <= step) - 1]
    }

    /// The counters at the last checkpoint at or before `step`.
    pub fn counters_before(&self, step: u64) -> RunCounters {
        self.before(step).snapshot.counters
    }

    /// The step of the last checkpoint by which no more than `bytes` were printed.
    pub fn last_printed_at_most(&self, bytes: u64) -> u64 {
        let count = self.saved.partition_point(|checkpoint| checkpoint.snapshot.counters.printed <= bytes);
        self.saved[count - 1].snapshot.step()
    }

    /// The snapshot of the last checkpoint at or before `step`.
    pub fn restore_before(&self, step: u64) -> Snapshot {
        let checkpoint = self.before(step);
        let mut snapshot = checkpoint.snapshot.clone();
        snapshot.state.memory.clone_from(&self.base);
        for (&offset, page) in checkpoint.offsets.iter().zip(checkpoint.pages.chunks(PAGE)) {
            snapshot.state.memory[offset..offset + page.len()].copy_from_slice(page);
        }
        snapshot
    }

    #[cfg(test)]
    pub fn bytes_used(&self) -> usize {
        self.bytes
    }
}
