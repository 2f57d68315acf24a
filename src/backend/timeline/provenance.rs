//! Follows a value back to the constants and the input that it was made from, by data alone.
//!
//! One sweep backwards keeps the set of places whose last write is still wanted. Each step found becomes
//! a node, until an instruction comes round again on its own branch. Its earlier steps are then folded into
//! that node but still followed, so the trail stays short and yet reaches what came before a loop.

use super::edit::Edit;
use super::history::History;
use super::search::{Cancelled, Pulse};
use crate::backend::vm::exec::flows::{FlowLog, PackedPlace, Use, registers_in};
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

/// The trail is cut at this many nodes, so a byte numbers those that want anything.
const MAX_NODES: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The root: the value asked about.
    Question,
    Step(u64),
    /// A step that moved a stack or instruction pointer along.
    Advance(u64),
    /// An index into the history's edits.
    Edit(usize),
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
    parent: u8,
    /// The earlier steps of the same instruction that are folded in, and the earliest of them.
    pub repeats: u64,
    pub first_step: u64,
}

/// A node that waits to hear who wrote `place`. It fits one register of the processor.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(8))]
struct Want {
    node: u8,
    place: PackedPlace,
    /// One of the node's folded steps asks.
    folded: bool,
}

struct Sweep<'a> {
    /// The user's changes that the sweep has yet to pass.
    edits: &'a [Edit],
    nodes: Vec<Node>,
    /// The first node of each instruction address.
    node_at: Vec<Option<u8>>,
    /// For each slot, a want for it. Nearly all steps of a long sweep are folded and need only this table.
    wanted: Vec<Option<Want>>,
    /// All the wants of steps that are shown, with their slots.
    shown: Vec<(usize, Want)>,
    /// The wants that the step at hand answers: of shown steps, and one of a folded step.
    answered: Vec<Want>,
    answered_folded: Option<Want>,
}

impl History {
    /// The nodes of the trail behind the value that `place` has at `step`, the root first.
    pub fn provenance(&self, place: Place, step: u64, pulse: Pulse) -> Result<Vec<Node>, Cancelled> {
        let mut sweep = Sweep {
            edits: &self.edits()[..self.edits().partition_point(|edit| edit.step <= step)],
            nodes: Vec::new(),
            node_at: Vec::new(),
            wanted: vec![None; self.program().architecture.slot_count()],
            shown: Vec::new(),
            answered_folded: None,
            answered: Vec::new(),
        };
        sweep.add(Cause::Question, None);
        sweep.want(Want { node: 0, place: PackedPlace::new(place), folded: false });
        self.sweep_back(step, pulse, |log, end| {
            sweep.cross(log, end);
            sweep.wanted.iter().any(Option::is_some)
        })?;
        sweep.pass_edits(0);
        for slot in 0..sweep.wanted.len() {
            if let Some(Want { place, .. }) = sweep.wanted[slot] {
                // Of a word that was written in part, only the other cells are as they were.
                let mut is_whole = true;
                place.each_slot(sweep.wanted.len(), |slot| is_whole &= sweep.wanted[slot].is_some());
                let place =
                    if is_whole { place.unpack() } else { Place::cell((slot - REGISTER_SLOTS) as u32) };
                sweep.answer(PackedPlace::new(place));
                sweep.add(Cause::Initial(place), None);
            }
        }
        Ok(sweep.nodes)
    }
}

impl Sweep<'_> {
    /// Goes back through a stretch that ends at step `end`.
    #[inline(never)]
    fn cross(&mut self, log: &FlowLog, end: u64) {
        for ((flow, uses), step) in log.latest_first().zip((1..=end).rev()) {
            if !self.edits.is_empty() {
                self.pass_edits(step);
            }
            // The node that wants the step's reads, and whether the step is folded into it.
            let mut reader = None;
            let uses = || uses.iter().rev().map(|entry| entry.unpack());
            let registers = |mask, kind| registers_in(mask).map(move |place| (kind, PackedPlace::new(place)));
            for (kind, place) in uses().chain(registers(flow.writes, Use::Write)) {
                match kind {
                    Use::Advance if self.answer(place) => _ = self.show(Cause::Advance(step), step, None),
                    Use::Write if self.answer(place) => reader = self.follow(step, flow.address, reader),
                    _ => {}
                }
            }
            let Some((node, folded)) = reader else { continue };
            for (_, place) in
                uses().filter(|(kind, _)| *kind == Use::Read).chain(registers(flow.reads, Use::Read))
            {
                self.want(Want { node, place, folded });
            }
        }
    }

    /// Goes back over the edits made at `step` or later.
    #[cold]
    fn pass_edits(&mut self, step: u64) {
        while let [earlier @ .., edit] = self.edits
            && edit.step >= step
        {
            if edit.places().filter(|&place| self.answer(PackedPlace::new(place))).count() > 0 {
                self.add(Cause::Edit(earlier.len()), None);
            }
            self.edits = earlier;
        }
    }

    /// Adds a node, and links the wants that it answers to it.
    fn add(&mut self, cause: Cause, address: Option<u32>) {
        let parent = self.answered.first().or(self.answered_folded.as_ref()).map_or(0, |want| want.node);
        self.nodes.push(Node { cause, links: Vec::new(), address, parent, repeats: 0, first_step: 0 });
        self.answered.extend(self.answered_folded.take());
        self.link(self.nodes.len() - 1, None);
    }

    fn link(&mut self, from: usize, folded_step: Option<u64>) {
        for Want { node, place, folded } in self.answered.drain(..) {
            let (place, links) = (place.unpack(), &mut self.nodes[usize::from(node)].links);
            if !links.iter().any(|link| link.place == place && link.from == from) {
                links.push(Link { place, from, folded_step, in_earlier_round: folded });
            }
        }
    }

    /// The node for the instruction at `address` on the way from `node` to the root.
    fn ancestor(&self, node: u8, address: u32) -> Option<u8> {
        let at = |node: u8| &self.nodes[usize::from(node)];
        let mut branch = std::iter::successors(Some(node), |&node| (node > 0).then(|| at(node).parent));
        branch.find(|&node| at(node).address == Some(address))
    }

    #[inline(always)]
    fn want(&mut self, want: Want) {
        want.place.each_slot(self.wanted.len(), |slot| {
            if !want.folded {
                self.want_shown(slot, want);
            } else if self.wanted[slot].is_none() {
                self.wanted[slot] = Some(want);
            }
        });
    }

    #[cold]
    fn want_shown(&mut self, slot: usize, want: Want) {
        self.shown.push((slot, want));
        self.wanted[slot] = Some(want);
    }

    /// Takes up the wants for a place that was written. Returns whether there were any.
    #[inline(always)]
    fn answer(&mut self, place: PackedPlace) -> bool {
        let mut any = false;
        place.each_slot(self.wanted.len(), |slot| {
            let Some(want) = self.wanted[slot] else { return };
            (any, self.wanted[slot]) = (true, None);
            if want.folded {
                self.answered_folded = Some(want);
            } else {
                self.answer_shown(slot);
            }
        });
        any
    }

    #[cold]
    fn answer_shown(&mut self, slot: usize) {
        self.answered.extend(self.shown.extract_if(.., |(wanted, _)| *wanted == slot).map(|(_, want)| want));
    }

    /// Links the answered wants to the step's node. Returns that node and whether the step is folded into
    /// it; `found` is that, where another write of the step was wanted already.
    #[inline(always)]
    fn follow(&mut self, step: u64, address: u32, found: Option<(u8, bool)>) -> Option<(u8, bool)> {
        let known = match (found, self.answered.first()) {
            (Some((node, _)), _) => Some(node),
            (None, Some(want)) => self.ancestor(want.node, address),
            (None, None) => self.node_at.get(address as usize).copied().flatten(),
        };
        let Some(node) = known else {
            return Some((self.show(Cause::Step(step), step, Some(address))?, false));
        };
        let folded = found.is_none_or(|(_, folded)| folded);
        if found.is_none() {
            let node = &mut self.nodes[usize::from(node)];
            (node.repeats, node.first_step) = (node.repeats + 1, step);
        }
        // Between two folded steps there is nothing new to show.
        self.answered_folded = None;
        if !self.answered.is_empty() {
            self.link(node.into(), folded.then_some(step));
        }
        Some((node, folded))
    }

    /// Gives a step a node of its own, unless the trail is full.
    #[cold]
    fn show(&mut self, cause: Cause, step: u64, address: Option<u32>) -> Option<u8> {
        if self.nodes.len() >= MAX_NODES {
            self.answered_folded = None;
            if !self.answered.is_empty() {
                self.add(Cause::Further(step), None);
            }
            return None;
        }
        let node = self.nodes.len() as u8;
        self.add(cause, address);
        if let Some(address) = address {
            self.node_at.resize(self.node_at.len().max(address as usize + 1), None);
            self.node_at[address as usize].get_or_insert(node);
        }
        Some(node)
    }
}
