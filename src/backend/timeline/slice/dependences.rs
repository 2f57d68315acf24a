//! The dependences whose source the sweep has yet to reach.
//!
//! Nearly all steps of a long slice are only counted. For those it is enough to know which places are live and
//! which basic blocks still lack their branch. The few steps that are nodes need edges, so theirs are listed too.

use super::graph::ControlInfo;
use super::nodes::Link;
use super::post_dominators::Subtree;
use crate::backend::vm::exec::flows::PackedPlace;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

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

/// What depends on a step, where that is a counted step and not a node.
#[derive(Clone, Copy)]
pub enum Dependent {
    /// Some instruction that reads one of these registers.
    Registers(u64),
    Instruction(u32, Link),
}

const NO_READER: u32 = u32::MAX;

pub struct Dependences {
    /// The live registers, a bit for each slot.
    pub registers: u64,
    node_registers: u64,
    /// For each live cell, the address of an instruction that reads it.
    readers: Vec<u32>,
    has_node: Vec<bool>,
    pub values: Vec<DataDependence>,
    /// In order of call depth.
    blocks: Vec<ControlDependence>,
    node_blocks: Vec<(u64, Subtree, usize)>,
    pub resolved: Vec<Resolved>,
}

impl Dependences {
    pub fn new(slot_count: usize) -> Dependences {
        Dependences {
            registers: 0,
            node_registers: 0,
            readers: vec![NO_READER; slot_count],
            has_node: vec![false; slot_count],
            values: Vec::new(),
            blocks: Vec::new(),
            node_blocks: Vec::new(),
            resolved: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.registers == 0
            && self.blocks.is_empty()
            && self.readers.iter().all(|&reader| reader == NO_READER)
    }

    /// The live cells, each with the address of an instruction that reads it.
    pub fn cells(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.readers[REGISTER_SLOTS..].iter().copied()).filter(|&(_, reader)| reader != NO_READER)
    }

    #[inline(always)]
    pub fn add_cells(&mut self, place: PackedPlace, reader: u32) {
        place.each_slot(self.readers.len(), |slot| self.readers[slot] = reader);
    }

    pub fn add_for_node(&mut self, place: Place, node: usize, link: Link) {
        PackedPlace::new(place).each_slot(self.readers.len(), |slot| {
            self.values.push(DataDependence { node, slot, link });
            if slot < REGISTER_SLOTS {
                self.registers |= 1 << slot;
                self.node_registers |= 1 << slot;
            } else {
                self.has_node[slot] = true;
                self.readers[slot] = self.readers[slot].min(NO_READER - 1);
            }
        });
    }

    /// Resolves the dependences on registers that were written.
    #[inline(always)]
    pub fn resolve_registers(&mut self, written: u64) -> Option<Dependent> {
        let live = self.registers & written;
        self.registers &= !written;
        if live & self.node_registers != 0 {
            self.node_registers &= !written;
            self.resolve_nodes(|slot| slot < REGISTER_SLOTS && live >> slot & 1 == 1);
        }
        (live != 0).then_some(Dependent::Registers(live))
    }

    /// Resolves the dependences on a place that was written.
    #[inline(always)]
    pub fn resolve(&mut self, place: PackedPlace) -> Option<Dependent> {
        let mut dependent = None;
        place.each_slot(self.readers.len(), |slot| {
            if slot < REGISTER_SLOTS {
                dependent = self.resolve_registers(1 << slot);
            } else if self.readers[slot] != NO_READER {
                let reader = std::mem::replace(&mut self.readers[slot], NO_READER);
                dependent = Some(Dependent::Instruction(reader, Link::Value(place.unpack())));
                if self.has_node[slot] {
                    self.has_node[slot] = false;
                    self.resolve_nodes(|listed| listed == slot);
                }
            }
        });
        dependent
    }

    #[cold]
    fn resolve_nodes(&mut self, is_written: impl Fn(usize) -> bool) {
        let resolved = self.values.extract_if(.., |dependence| is_written(dependence.slot));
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
        link: Link,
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
                dependent = Some(Dependent::Instruction(dependence.reader, link));
                if dependence.has_node {
                    self.resolve_block_nodes(dependence, link);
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
