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
use crate::machine::state::{Place, REGISTER_SLOTS};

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
    /// The wants of each slot, and how many slots have any.
    wants: Vec<Vec<Want>>,
    wanted_slots: usize,
    /// The wants that the step at hand answers.
    answered: Vec<Want>,
}

impl History {
    /// The nodes of the trail behind the value that `place` has at `step`, the root first.
    pub fn provenance(&self, place: Place, step: u64, pulse: Pulse) -> Result<Vec<Node>, Cancelled> {
        let architecture = &self.program().architecture;
        let mut sweep = Sweep {
            architecture,
            nodes: Vec::new(),
            node_at: Vec::new(),
            wants: vec![Vec::new(); architecture.slot_count()],
            wanted_slots: 0,
            answered: Vec::new(),
        };
        let root = sweep.add(Cause::Question);
        sweep.want(Want { node: root, place, folded: false });
        let mut edits = self.edits().iter().rev().filter(|edit| edit.step <= step).peekable();
        let (mut stretches, mut log) = (self.stretches_before(step), FlowLog::default());
        while sweep.wanted_slots > 0
            && let Some((mut moment, end)) = stretches.previous(pulse)?
        {
            let start = moment.step();
            log.steps.clear();
            while self.replay(&mut moment, end, Probe::Flows(&mut log)) {}
            for (index, flow) in log.steps.iter().enumerate().rev() {
                let step = start + index as u64 + 1;
                while let Some(edit) = edits.next_if(|edit| edit.step >= step) {
                    sweep.leaf(edit.place, Cause::Edit(*edit));
                }
                sweep.step(step, flow);
            }
        }
        edits.for_each(|edit| sweep.leaf(edit.place, Cause::Edit(*edit)));
        for slot in 0..sweep.wants.len() {
            if let Some(&Want { place, .. }) = sweep.wants[slot].first() {
                sweep.leaf(place, Cause::Initial(place));
            }
        }
        Ok(sweep.nodes)
    }
}

impl Sweep<'_> {
    fn add(&mut self, cause: Cause) -> usize {
        let parent = self.asker().or(self.answered.first()).map_or(0, |want| want.node);
        self.nodes.push(Node { cause, links: Vec::new(), address: None, parent, repeats: 0, first_step: 0 });
        self.nodes.len() - 1
    }

    /// A want from a step that is shown, among those that the step at hand answers.
    #[inline]
    fn asker(&self) -> Option<&Want> {
        self.answered.iter().find(|want| !want.folded)
    }

    /// The node for the instruction at `address` on the way from `node` to the root.
    fn ancestor(&self, node: usize, address: u32) -> Option<usize> {
        let mut branch =
            std::iter::successors(Some(node), |&node| (node > 0).then(|| self.nodes[node].parent));
        branch.find(|&node| self.nodes[node].address == Some(address))
    }

    #[inline]
    fn want(&mut self, want: Want) {
        for slot in self.architecture.slots(want.place) {
            let wants = &mut self.wants[slot];
            self.wanted_slots += usize::from(wants.is_empty());
            if !wants.contains(&want) {
                wants.push(want);
            }
        }
    }

    /// Moves the wants of a place that was written to `answered`.
    #[inline]
    fn answer(&mut self, place: Place) {
        for slot in self.architecture.slots(place) {
            self.wanted_slots -= usize::from(!self.wants[slot].is_empty());
            while let Some(want) = self.wants[slot].pop() {
                self.answered.push(want);
            }
        }
    }

    #[inline]
    fn link(&mut self, from: usize, folded_step: Option<u64>) {
        while let Some(Want { node, place, folded }) = self.answered.pop() {
            // Between two folded steps there is nothing new to show.
            if folded && folded_step.is_some() {
                continue;
            }
            let links = &mut self.nodes[node].links;
            if !links.iter().any(|link| link.place == place && link.from == from) {
                links.push(Link { place, from, folded_step, in_earlier_round: folded });
            }
        }
    }

    #[inline]
    fn leaf(&mut self, place: Place, cause: Cause) {
        self.answer(place);
        if !self.answered.is_empty() {
            let node = self.add(cause);
            self.link(node, None);
        }
    }

    #[inline]
    fn step(&mut self, step: u64, flow: &StepFlow) {
        let mut registers = flow.registers_written;
        while registers != 0 {
            self.answer(Place::Register((registers.trailing_zeros() as usize % REGISTER_SLOTS) as u8));
            registers &= registers - 1;
        }
        if let Some(place) = flow.memory_written {
            self.answer(place);
        }
        if !self.answered.is_empty() {
            self.follow(step, flow);
        }
        for place in flow.advanced.into_iter().flatten() {
            self.leaf(place, Cause::Advance(step));
        }
    }

    #[inline]
    fn follow(&mut self, step: u64, flow: &StepFlow) {
        let address = flow.address as usize;
        let known = match self.asker() {
            Some(want) => self.ancestor(want.node, flow.address),
            None => self.node_at.get(address).copied().flatten(),
        };
        let node = match known {
            Some(node) => {
                self.nodes[node].repeats += 1;
                self.nodes[node].first_step = step;
                node
            }
            None if self.nodes.len() >= MOST_NODES && self.asker().is_none() => return self.answered.clear(),
            None if self.nodes.len() >= MOST_NODES => {
                let cut = self.add(Cause::Further(step));
                return self.link(cut, None);
            }
            None => {
                self.node_at.resize(self.node_at.len().max(address + 1), None);
                let node = self.add(Cause::Step(step));
                self.nodes[node].address = Some(flow.address);
                self.node_at[address].get_or_insert(node);
                node
            }
        };
        self.link(node, known.map(|_| step));
        for place in flow.reads.into_iter().flatten() {
            self.want(Want { node, place, folded: known.is_some() });
        }
    }
}
