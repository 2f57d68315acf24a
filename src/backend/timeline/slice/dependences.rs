//! The dependences whose source the sweep has yet to reach.
//!
//! Nearly all steps of a long slice are only counted. For those it is enough to know which places are live and
//! which basic blocks still lack their branch. The few steps that are nodes need edges, so theirs are listed too.

use super::graph::ControlInfo;
use super::nodes::Link;
use super::post_dominators::Subtree;
use crate::backend::vm::exec::flows::{PackedPlace, each_bit};
use crate::backend::vm::state::Place;

/// A node depends on the last write to one slot.
#[derive(Clone, Copy)]
pub struct DataDependence {
    pub node: usize,
    pub slot: usize,
    pub link: Link,
}

/// A basic block depends on the branch that decided that it ran, or else on the call that it ran in.
#[derive(Clone, Copy)]
struct ControlDependence {
    depth: u64,
    block: Subtree,
    /// The address of an instruction in it that is in the slice.
    reader: u32,
    /// A node is in it.
    has_node: bool,
}

/// A node that depends on the current step.
#[derive(Clone, Copy)]
pub struct Resolved {
    pub node: usize,
    pub link: Link,
    /// For [`Link::Avoided`], how many instructions lie between the branch and what it avoided.
    pub distance: usize,
}

impl Resolved {
    pub fn new(node: usize, link: Link) -> Resolved {
        Resolved { node, link, distance: 0 }
    }
}

/// The instruction that depends on a step. It matters where that is a counted step of it, and not its node.
#[derive(Clone, Copy)]
pub enum Dependent {
    Value { address: u32, place: PackedPlace },
    Control { address: u32, decider: Decider },
}

impl Dependent {
    pub fn unpack(self) -> (u32, Link) {
        match self {
            Dependent::Value { address, place } => (address, Link::Value(place.unpack())),
            Dependent::Control { address, decider } => (address, decider.link()),
        }
    }
}

/// What a block can be control dependent on.
#[derive(Clone, Copy)]
pub enum Decider {
    Branch,
    Call,
    /// A jump whose target the code does not show, or that closes an endless loop.
    Jump,
}

impl Decider {
    fn link(self) -> Link {
        match self {
            Decider::Branch => Link::Branch,
            Decider::Call => Link::Call,
            Decider::Jump => Link::Jump,
        }
    }
}

/// What the sweep knows of a register or cell.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// While it is live: the address of the earliest instruction in the slice that reads it, and as which place.
    reader: u32,
    place: PackedPlace,
    is_live: bool,
    has_node: bool,
    /// The sweep has passed a write to it.
    is_written: bool,
}

pub struct Dependences {
    slots: Vec<Slot>,
    pub values: Vec<DataDependence>,
    /// In order of call depth.
    blocks: Vec<ControlDependence>,
    node_blocks: Vec<(u64, Subtree, usize)>,
    pub resolved: Vec<Resolved>,
}

impl Dependences {
    pub fn new(slot_count: usize) -> Dependences {
        Dependences {
            slots: vec![Slot::default(); slot_count],
            values: Vec::new(),
            blocks: Vec::new(),
            node_blocks: Vec::new(),
            resolved: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && !self.slots.iter().any(|slot| slot.is_live)
    }

    /// Each live slot, with the place that it was read as a part of.
    pub fn live(&self) -> impl Iterator<Item = (usize, Place)> {
        let live = self.slots.iter().enumerate().filter(|(_, slot)| slot.is_live);
        live.map(|(index, slot)| (index, slot.place.unpack()))
    }

    /// The instruction that reads a live slot.
    pub fn reader(&self, slot: usize) -> Dependent {
        Dependent::Value { address: self.slots[slot].reader, place: self.slots[slot].place }
    }

    pub fn is_live(&self, slot: usize) -> bool {
        self.slots[slot].is_live
    }

    /// Whether a slot was written after the current step.
    pub fn is_written(&self, slot: usize) -> bool {
        self.slots[slot].is_written
    }

    /// Adds the dependence of the instruction at `reader` on a place.
    #[inline(always)]
    pub fn add(&mut self, place: PackedPlace, reader: u32) {
        place.each_slot(self.slots.len(), |slot| {
            let slot = &mut self.slots[slot];
            (slot.reader, slot.place, slot.is_live) = (reader, place, true);
        });
    }

    pub fn add_for_node(&mut self, place: Place, node: usize, link: Link) {
        PackedPlace::new(place).each_slot(self.slots.len(), |slot| {
            self.values.push(DataDependence { node, slot, link });
            (self.slots[slot].is_live, self.slots[slot].has_node) = (true, true);
        });
    }

    /// Resolves the dependences on a place that was written.
    #[inline(always)]
    pub fn resolve(&mut self, place: PackedPlace, dependent: &mut Option<Dependent>) -> bool {
        let mut was_live = false;
        place.each_slot(self.slots.len(), |slot| was_live |= self.resolve_slot(slot, dependent));
        was_live
    }

    /// Resolves the dependences on the registers in a mask, which were written.
    #[inline(always)]
    pub fn resolve_registers(&mut self, mask: u64, dependent: &mut Option<Dependent>) -> bool {
        let mut was_live = false;
        each_bit(mask, |slot| was_live |= self.resolve_slot(slot.into(), dependent));
        was_live
    }

    #[inline(always)]
    fn resolve_slot(&mut self, index: usize, dependent: &mut Option<Dependent>) -> bool {
        let slot = &mut self.slots[index];
        slot.is_written = true;
        let was_live = std::mem::take(&mut slot.is_live);
        if was_live {
            *dependent = Some(Dependent::Value { address: slot.reader, place: slot.place });
            if std::mem::take(&mut slot.has_node) {
                self.resolve_nodes(index);
            }
        }
        was_live
    }

    #[cold]
    fn resolve_nodes(&mut self, slot: usize) {
        let resolved = self.values.extract_if(.., |dependence| dependence.slot == slot);
        self.resolved.extend(resolved.map(|dependence| Resolved::new(dependence.node, dependence.link)));
    }

    /// Adds the control dependence of the instruction at `reader`, with `depth` calls in progress.
    #[inline(always)]
    pub fn add_control(&mut self, depth: u64, info: &ControlInfo, reader: u32, node: Option<usize>) {
        if depth == 0 && !info.is_conditional {
            return;
        }
        // Blocks that no branch controls all depend on the same call, so one entry serves.
        let block = if info.is_conditional { info.block } else { Subtree::default() };
        let has_node = node.is_some();
        self.node_blocks.extend(node.map(|node| (depth, block, node)));
        let mut in_this_call =
            self.blocks.iter_mut().rev().take_while(|dependence| dependence.depth == depth);
        match in_this_call.find(|dependence| dependence.block == block) {
            Some(dependence) => dependence.has_node |= has_node,
            None => self.blocks.push(ControlDependence { depth, block, reader, has_node }),
        }
    }

    /// Resolves the dependences of the blocks, at `depth` or deeper, that the current step `decides`.
    #[inline(always)]
    pub fn resolve_control(
        &mut self,
        depth: u64,
        decider: Decider,
        decides: impl Fn(Subtree) -> bool,
    ) -> Option<Dependent> {
        let mut dependent = None;
        let mut index = self.blocks.len();
        while index > 0 && self.blocks[index - 1].depth >= depth {
            index -= 1;
            let dependence = self.blocks[index];
            if decides(dependence.block) {
                // Those after it have the same depth or are resolved too, so the order holds.
                self.blocks.swap_remove(index);
                dependent = Some(Dependent::Control { address: dependence.reader, decider });
                if dependence.has_node {
                    self.resolve_block_nodes(dependence, decider.link());
                }
            }
        }
        dependent
    }

    #[cold]
    fn resolve_block_nodes(&mut self, dependence: ControlDependence, link: Link) {
        let resolved = self
            .node_blocks
            .extract_if(.., |(depth, block, _)| (*depth, *block) == (dependence.depth, dependence.block));
        self.resolved.extend(resolved.map(|(.., node)| Resolved::new(node, link)));
    }
}
