//! Finds the rounds of a loop in a run, and keeps a bounded choice of them.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};

use super::history::History;
use super::search::{Cancelled, Progress, Pulse};
use super::slice::graph::Graph;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::AddressFilter;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Snapshot;

/// A loop with no more rounds than this is kept whole.
const ALL_ROUNDS: usize = 28;
/// Of a longer one these are kept: the first, the last, those on either side of the present one, and the first
/// later ones that wrap around.
const FIRST_ROUNDS: usize = 10;
const LAST_ROUNDS: usize = 4;
const NEAR_ROUNDS: u64 = 2;
const WRAPPING_ROUNDS: usize = 3;
const PULSE_STEPS: u64 = 1 << 17;

/// The code from the target of a jump back to the last jump there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub addresses: RangeInclusive<u32>,
    /// The instructions at which a run has left it, or is about to. With none, every visit is a round.
    exits: Vec<u32>,
}

impl Loop {
    /// Every loop of the program, the shortest first. A function that calls itself counts.
    pub fn all(graph: &Graph) -> Vec<Loop> {
        let mut ends = std::collections::BTreeMap::new();
        for (node, instruction) in graph.code.iter().enumerate() {
            let head =
                instruction.target.and_then(|target| graph.node_at(target)).filter(|&head| head <= node);
            if let Some(head) = head.filter(|&head| graph.leads_to(head, node)) {
                ends.insert(head, node);
            }
        }
        let mut loops: Vec<Loop> = ends.into_iter().map(|(head, end)| Loop::new(graph, head, end)).collect();
        loops.sort_by_key(|own| own.addresses.end() - own.addresses.start());
        loops
    }

    fn new(graph: &Graph, head: usize, end: usize) -> Loop {
        let is_recursion = graph.code[end].control == Control::Call;
        let exit = |node: usize| -> Vec<u32> {
            if graph.code[node].control == Control::Return {
                return vec![graph.code[node].address];
            }
            let outside = graph.successors[node].iter().filter(|next| !(head..=end).contains(next));
            // A way out that comes back in is a part of the loop that stands elsewhere.
            let leaves = |next: &&usize| (*next < &head) || !graph.comes_back(**next, head..=end);
            outside.filter(leaves).filter_map(|&next| Some(graph.code.get(next)?.address)).collect()
        };
        let exits = (head..=end).filter(|_| !is_recursion).flat_map(exit).collect();
        Loop { addresses: graph.code[head].address..=graph.code[end].address, exits }
    }

    /// The loop that starts at an address, or else the innermost around it.
    pub fn at(loops: &[Loop], address: u32) -> Option<&Loop> {
        let around = || loops.iter().find(|own| own.addresses.contains(&address));
        loops.iter().find(|own| own.head() == address).or_else(around)
    }

    /// Each visit to one instruction is a round.
    pub fn of_visits(address: u32) -> Loop {
        Loop { addresses: address..=address, exits: Vec::new() }
    }

    pub fn head(&self) -> u32 {
        *self.addresses.start()
    }
}

/// A round takes the steps after `start`, up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RoundRange {
    pub number: u64,
    pub start: u64,
    pub end: u64,
    pub overflows: u64,
}

/// One run of a loop, from entering it to leaving it.
#[derive(Clone, Default)]
pub struct Pass {
    pub count: u64,
    first: Vec<RoundRange>,
    last: VecDeque<RoundRange>,
    chosen: Vec<RoundRange>,
    wrapping: usize,
    present: Option<u64>,
    /// The run was seen to leave the loop.
    pub is_over: bool,
}

impl Pass {
    #[inline]
    fn add(&mut self, round: RoundRange, present: u64) {
        self.count = round.number;
        if self.first.len() < ALL_ROUNDS {
            self.first.push(round);
        }
        if (round.start..round.end).contains(&present) {
            self.present = Some(round.number);
            self.chosen.extend(self.last.iter().filter(|near| near.number + NEAR_ROUNDS >= round.number));
        }
        let is_new_wrap = round.overflows > 0 && self.wrapping < WRAPPING_ROUNDS;
        self.wrapping += usize::from(is_new_wrap);
        if is_new_wrap || self.present.is_some_and(|number| round.number <= number + NEAR_ROUNDS) {
            self.chosen.push(round);
        }
        if self.last.len() == LAST_ROUNDS {
            self.last.pop_front();
        }
        self.last.push_back(round);
    }

    /// Empties it, and keeps its room.
    fn clear(&mut self) {
        self.count = 0;
        self.first.clear();
        self.last.clear();
        self.chosen.clear();
        self.wrapping = 0;
        self.present = None;
    }

    /// The step before its first round, and its last step.
    pub fn span(&self) -> Range<u64> {
        self.first.first().zip(self.last.back()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    /// The number of the round that a step is in, if that round is kept.
    pub fn round_of(&self, step: u64) -> Option<u64> {
        let mut rounds = self.first.iter().chain(&self.chosen).chain(&self.last);
        rounds.find(|round| round.start < step && step <= round.end).map(|round| round.number)
    }

    /// The rounds that are kept, in order.
    pub fn rounds(&self) -> Vec<RoundRange> {
        let first = if self.count <= ALL_ROUNDS as u64 { ALL_ROUNDS } else { FIRST_ROUNDS };
        let mut rounds: Vec<RoundRange> =
            self.first.iter().take(first).chain(&self.chosen).chain(&self.last).copied().collect();
        rounds.sort_by_key(|round| round.number);
        rounds.dedup();
        rounds
    }
}

/// Where the round in progress began.
#[derive(Clone, Copy)]
struct Opening {
    step: u64,
    overflows: u64,
    depth: u64,
}

struct Tracker<'a> {
    shape: &'a Loop,
    present: u64,
    opening: Option<Opening>,
    current: Pass,
    /// The latest pass that is over.
    finished: Pass,
    is_done: bool,
}

impl Tracker<'_> {
    /// Returns whether the pass that is looked for is over.
    #[inline]
    fn visit(&mut self, snapshot: &Snapshot) -> bool {
        let depth = snapshot.calls.depth();
        let is_head = snapshot.state.pc == self.shape.head() && !snapshot.state.halted;
        if let Some(opening) = self.opening {
            let tracks_calls = !self.shape.exits.is_empty();
            if opening.step == snapshot.step() || (tracks_calls && depth > opening.depth) {
                return self.is_done;
            } else if is_head || self.shape.exits.contains(&snapshot.state.pc) {
                self.close(snapshot, !is_head || (tracks_calls && depth < opening.depth));
            }
        }
        if is_head && !self.is_done {
            self.is_done =
                self.current.count == 0 && self.finished.count > 0 && snapshot.step() > self.present;
            let opening = Opening { step: snapshot.step(), overflows: snapshot.counters.overflows, depth };
            self.opening = Some(opening).filter(|_| !self.is_done);
        }
        self.is_done
    }

    #[inline]
    fn close(&mut self, snapshot: &Snapshot, ends_pass: bool) {
        if let Some(opening) = self.opening.take().filter(|opening| opening.step < snapshot.step()) {
            let overflows = snapshot.counters.overflows - opening.overflows;
            let round = RoundRange {
                number: self.current.count + 1,
                start: opening.step,
                end: snapshot.step(),
                overflows,
            };
            self.current.add(round, self.present);
        }
        if ends_pass && self.current.count > 0 {
            std::mem::swap(&mut self.current, &mut self.finished);
            self.current.clear();
            self.is_done = snapshot.step() >= self.present;
        }
    }
}

impl History {
    /// The pass through a loop that `present` is in; else the last before it, or else the first after it.
    /// The search ends at step `last`.
    pub fn pass(&self, shape: &Loop, present: u64, last: u64, pulse: Pulse) -> Result<Pass, Cancelled> {
        let mut filter = AddressFilter::default();
        shape.exits.iter().chain([&shape.head()]).for_each(|&address| filter.insert(address));
        let tracker = RefCell::new(Tracker {
            shape,
            present,
            opening: None,
            current: Pass::default(),
            finished: Pass::default(),
            is_done: false,
        });
        let visit = |snapshot: &Snapshot| tracker.borrow_mut().visit(snapshot);
        let mut snapshot = self.snapshot_at(0);
        while !visit(&snapshot) && snapshot.step() < last {
            pulse(Progress { done: snapshot.step(), total: Some(last) })?;
            let end = last.min(snapshot.step() + PULSE_STEPS);
            if !self.replay(&mut snapshot, end, Probe::Addresses(&filter, &visit)) {
                break;
            }
        }
        let mut tracker = tracker.into_inner();
        let is_over = tracker.opening.is_none();
        tracker.close(&snapshot, true);
        Ok(Pass { is_over, ..tracker.finished })
    }
}
