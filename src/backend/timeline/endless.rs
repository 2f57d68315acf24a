//! Proves that a program never halts: its whole state comes back, with no input read in between.
//!
//! The state is compared with one saved at doubling distances (Brent's method), and only every so many
//! steps, so that the search costs a run next to nothing. That finds a multiple of the loop's length.

use super::log::Log;
use super::output;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

const MIN_STRIDE: u64 = 1 << 6;
const MAX_STRIDE: u64 = 1 << 12;
/// Narrowing a proof down replays it a few times. Past this many steps, it is reported as found.
const MAX_REPLAYED: u64 = 1 << 23;

/// The proof that a program never halts: its whole state comes back, with no input read in between.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The first step whose state comes back.
    pub first_step: u64,
    /// After how many steps it does.
    pub period: u64,
    /// The lines of the loop; none where it is too long to replay.
    pub lines: Vec<usize>,
}

impl Proof {
    /// The step at which the loop first comes round.
    pub(in crate::backend) fn first_return(&self) -> u64 {
        self.first_step + self.period
    }
}

pub struct LoopDetector {
    /// A snapshot before the loop's start: the first seen, or the anchor before input was last read.
    origin: Snapshot,
    anchor: Snapshot,
    /// The anchor moves on after this many steps.
    span: u64,
    due: u64,
}

impl LoopDetector {
    pub fn new(snapshot: &Snapshot) -> LoopDetector {
        let (origin, anchor) = (snapshot.clone(), snapshot.clone());
        LoopDetector { origin, anchor, span: MIN_STRIDE, due: snapshot.step() + MIN_STRIDE }
    }

    /// How many steps may run before the next call of [`LoopDetector::check`].
    #[inline]
    pub fn until_due(&self, snapshot: &Snapshot) -> u64 {
        self.due.saturating_sub(snapshot.step()).max(1)
    }

    #[inline]
    pub fn check(&mut self, program: &Program, log: &Log, snapshot: &Snapshot) -> Option<Proof> {
        let last_change = log.last_change();
        if last_change > self.origin.step() {
            // A repeated state proves nothing if an edit lies between the two, or ahead.
            if snapshot.step() >= last_change {
                *self = LoopDetector::new(snapshot);
            } else {
                self.due = last_change.min(snapshot.step() + MAX_STRIDE);
            }
            return None;
        } else if snapshot.step() < self.due || snapshot.state.halted {
            return None;
        } else if snapshot.counters.consumed != self.anchor.counters.consumed {
            *self = LoopDetector { origin: std::mem::take(&mut self.anchor), ..LoopDetector::new(snapshot) };
            return None;
        }
        let distance = snapshot.step() - self.anchor.step();
        if snapshot.state == self.anchor.state {
            let input = log.input_at(snapshot.step());
            return Some(Replayer { program, input }.narrow_down(&self.origin, &self.anchor, distance));
        } else if distance >= self.span {
            self.anchor.clone_from(snapshot);
            self.span *= 2;
        }
        self.due = snapshot.step() + (self.span / 1024).clamp(MIN_STRIDE, MAX_STRIDE);
        None
    }
}

struct Replayer<'a> {
    program: &'a Program,
    input: Input<'a>,
}

impl Replayer<'_> {
    fn after(&self, from: &Snapshot, steps: u64, mut counts: Option<&mut RunCounts>) -> Snapshot {
        let (mut snapshot, end) = (from.clone(), from.step() + steps);
        while snapshot.step() < end && !snapshot.state.halted {
            output::trim(&mut snapshot);
            let (budget, probe) =
                (end - snapshot.step(), counts.as_deref_mut().map_or(Probe::None, Probe::Count));
            if self.program.engine.run(&mut snapshot, self.input, budget, probe).is_err() {
                break;
            }
        }
        snapshot
    }

    /// Finds the shortest period and the first step in the loop, given that `inside` comes back after `period`.
    fn narrow_down(&self, origin: &Snapshot, inside: &Snapshot, mut period: u64) -> Proof {
        if period > MAX_REPLAYED {
            return Proof { first_step: inside.step(), period, lines: Vec::new() };
        }
        for factor in prime_factors(period) {
            if self.after(inside, period / factor, None).state == inside.state {
                period /= factor;
            }
        }
        let mut counts = RunCounts::default();
        self.after(inside, period, Some(&mut counts));
        let mut lines: Vec<usize> =
            counts.addresses().filter_map(|address| self.program.line_at(address)).collect();
        lines.sort_unstable();
        lines.dedup();
        let near = inside.step() - origin.step() <= MAX_REPLAYED;
        let first_step = if near { self.entry(origin, inside, period) } else { inside.step() };
        Proof { first_step, period, lines }
    }

    /// Bisects between `origin` and a snapshot that is in the loop, with two snapshots one period apart.
    fn entry(&self, origin: &Snapshot, inside: &Snapshot, period: u64) -> u64 {
        let (consumed, mut inside) = (inside.counters.consumed, inside.step());
        let recurs =
            |[one, other]: &[Snapshot; 2]| one.state == other.state && one.counters.consumed == consumed;
        let mut outside = [origin.clone(), self.after(origin, period, None)];
        if recurs(&outside) {
            return origin.step();
        }
        while inside - outside[0].step() > 1 {
            let middle = outside
                .each_ref()
                .map(|snapshot| self.after(snapshot, (inside - outside[0].step()) / 2, None));
            if recurs(&middle) {
                inside = middle[0].step();
            } else {
                outside = middle;
            }
        }
        inside
    }
}

fn prime_factors(mut number: u64) -> Vec<u64> {
    let (mut factors, mut factor) = (Vec::new(), 2);
    while number > 1 {
        if number.is_multiple_of(factor) {
            factors.push(factor);
            number /= factor;
        } else {
            factor = if factor * factor > number { number } else { factor + 1 };
        }
    }
    factors
}
