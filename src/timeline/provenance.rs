//! Follows a value back to the constants and the input that it was made from.
//!
//! One sweep backwards keeps the set of places whose last write is still wanted. Each step found becomes
//! a node, until an instruction comes round again on its own branch. Its earlier steps are then folded into
//! that node but still followed, so the trail stays short and yet reaches what came before a loop.

use super::search::{Cancelled, Pulse};
use super::{Edit, History};
use crate::machine::architecture::Architecture;
use crate::machine::engine::Probe;
use crate::machine::probes::{FlowLog, StepFlow};
use crate::machine::state::Place;

/// The trail is cut at this many nodes.
const MOST_NODES: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The root: the value asked about.
    Question,
    Step(u64),
    /// A step that moved a stack or instruction pointer along.
    Advance(u64),
    Edit(Edit),
    /// The place has held this since the start.
    Initial(Place),
    /// The trail is cut here.
    Further(u64),
}

/// A node got the value of `place` from the node `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub place: Place,
    pub from: usize,
    /// It was an earlier, folded step of that node.
    pub folded_step: Option<u64>,
    /// It was an earlier, folded step of this node that got the value.
    pub in_earlier_round: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub cause: Cause,
    pub links: Vec<Link>,
    /// The address of the step's instruction.
    pub address: Option<u32>,
    /// The first node that asked for it.
    parent: usize,
    /// The earlier steps of the same instruction that are folded in, and the earliest of them.
    pub repeats: u64,
    pub first_step: u64,
}

/// A node that waits to hear who wrote `place`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Want {
    node: usize,
    place: Place,
    /// One of the node's folded steps asks.
    folded: bool,
}

struct Sweep<'a> {
    architecture: &'a Architecture,
    nodes: Vec<Node>,
    /// The first node of each instruction address.
    node_at: Vec<Option<usize>>,
    /// For each slot, a want for it. Nearly all steps of a long sweep are folded and need only this table.
    wanted: Vec<Option<Want>>,
    wanted_slots: usize,
    /// All the wants of steps that are shown, with their slots.
    shown: Vec<(usize, Want)>,
    /// The wants that the step at hand answers: of shown steps, and one of a folded step.
    answered: Vec<Want>,
    answered_folded: Option<Want>,
}

impl History {
    /// The nodes of the trail behind the value that `place` has at `step`, the root first.
    pub fn provenance(&self, place: Place, step: u64, pulse: Pulse) -> Result<Vec<Node>, Cancelled> {
        let architecture = &self.program().architecture;
        let mut sweep = Sweep {
            architecture,
            nodes: Vec::new(),
            node_at: Vec::new(),
            wanted: vec![None; architecture.slot_count()],
            shown: Vec::new(),
            answered_folded: None,
            wanted_slots: 0,
            answered: Vec::new(),
        };
        let root = sweep.add(Cause::Question, None);
        sweep.want(Want { node: root, place, folded: false });
        let mut edits = &self.edits()[..self.edits().partition_point(|edit| edit.step <= step)];
        let (mut stretches, mut log) = (self.stretches_before(step), FlowLog::default());
        while sweep.wanted_slots > 0
            && let Some((mut moment, end)) = stretches.previous(pulse)?
        {
            let start = moment.step();
            log.steps.clear();
            while self.replay(&mut moment, end, Probe::Flows(&mut log)) {}
            for (index, flow) in log.steps.iter().enumerate().rev() {
                let step = start + index as u64 + 1;
                while let [earlier @ .., edit] = edits
                    && edit.step >= step
                {
                    sweep.leaf(edit.place, Cause::Edit(*edit));
                    edits = earlier;
                }
                sweep.step(step, flow);
            }
        }
        edits.iter().rev().for_each(|edit| sweep.leaf(edit.place, Cause::Edit(*edit)));
        for slot in 0..sweep.wanted.len() {
            if let Some(Want { place, .. }) = sweep.wanted[slot] {
                sweep.leaf(place, Cause::Initial(place));
            }
        }
        Ok(sweep.nodes)
    }
}

impl Sweep<'_> {
    /// Adds a node, and links the wants that it answers to it.
    fn add(&mut self, cause: Cause, address: Option<u32>) -> usize {
        let parent = self.answered.first().or(self.answered_folded.as_ref()).map_or(0, |want| want.node);
        self.nodes.push(Node { cause, links: Vec::new(), address, parent, repeats: 0, first_step: 0 });
        self.answered.extend(self.answered_folded.take());
        self.link(self.nodes.len() - 1, None);
        self.nodes.len() - 1
    }

    fn link(&mut self, from: usize, folded_step: Option<u64>) {
        for Want { node, place, folded } in self.answered.drain(..) {
            let links = &mut self.nodes[node].links;
            if !links.iter().any(|link| link.place == place && link.from == from) {
                links.push(Link { place, from, folded_step, in_earlier_round: folded });
            }
        }
    }

    /// The node for the instruction at `address` on the way from `node` to the root.
    fn ancestor(&self, node: usize, address: u32) -> Option<usize> {
        let mut branch =
            std::iter::successors(Some(node), |&node| (node > 0).then(|| self.nodes[node].parent));
        branch.find(|&node| self.nodes[node].address == Some(address))
    }

    #[inline(always)]
    fn want(&mut self, want: Want) {
        for slot in self.architecture.slots(want.place) {
            self.wanted_slots += usize::from(self.wanted[slot].is_none());
            if !want.folded {
                self.shown.push((slot, want));
            } else if self.wanted[slot].is_some() {
                continue;
            }
            self.wanted[slot] = Some(want);
        }
    }

    /// Takes up the wants for a place that was written. Returns whether there were any.
    #[inline(always)]
    fn answer(&mut self, place: Place) -> bool {
        let mut any = false;
        for slot in self.architecture.slots(place) {
            let Some(want) = self.wanted[slot].take() else { continue };
            (any, self.wanted_slots) = (true, self.wanted_slots - 1);
            if want.folded {
                self.answered_folded = Some(want);
            } else {
                self.answer_shown(slot);
            }
        }
        any
    }

    #[cold]
    fn answer_shown(&mut self, slot: usize) {
        self.answered.extend(self.shown.extract_if(.., |(wanted, _)| *wanted == slot).map(|(_, want)| want));
    }

    #[inline(always)]
    fn leaf(&mut self, place: Place, cause: Cause) {
        if self.answer(place) {
            self.add(cause, None);
        }
    }

    #[inline(always)]
    fn step(&mut self, step: u64, flow: &StepFlow) {
        let mut is_wanted = flow.memory_written.is_some_and(|place| self.answer(place));
        let mut registers = flow.registers_written;
        while registers != 0 {
            is_wanted |= self.answer(Place::Register(registers.trailing_zeros() as u8));
            registers &= registers - 1;
        }
        if is_wanted {
            self.follow(step, flow);
        }
        for &place in flow.advanced.iter().flatten() {
            self.leaf(place, Cause::Advance(step));
        }
    }

    #[inline(always)]
    fn follow(&mut self, step: u64, flow: &StepFlow) {
        let known = match self.answered.first() {
            Some(want) => self.ancestor(want.node, flow.address),
            None => self.node_at.get(flow.address as usize).copied().flatten(),
        };
        let Some(node) = known.or_else(|| self.show(step, flow.address)) else { return };
        if known.is_some() {
            // Between two folded steps there is nothing new to show.
            self.answered_folded = None;
            if !self.answered.is_empty() {
                self.link(node, Some(step));
            }
            self.nodes[node].repeats += 1;
            self.nodes[node].first_step = step;
        }
        for &place in flow.reads.iter().flatten() {
            self.want(Want { node, place, folded: known.is_some() });
        }
    }

    /// Gives a step a node of its own, unless the trail is full.
    #[cold]
    fn show(&mut self, step: u64, address: u32) -> Option<usize> {
        if self.nodes.len() >= MOST_NODES {
            self.answered_folded = None;
            if !self.answered.is_empty() {
                self.add(Cause::Further(step), None);
            }
            return None;
        }
        let node = self.add(Cause::Step(step), Some(address));
        self.node_at.resize(self.node_at.len().max(address as usize + 1), None);
        self.node_at[address as usize].get_or_insert(node);
        Some(node)
    }
}
