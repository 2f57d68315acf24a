//! What a sweep is still looking for.
//!
//! Nearly all steps of a long sweep are only counted, and for those a bit for each place and an entry for each
//! block are enough. The few steps that are nodes also keep a list of who wants what.

use super::graph::Position;
use super::nodes::Link;
use super::post_dominators::Subtree;
use crate::backend::vm::exec::flows::PackedPlace;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

/// A node that waits for the last write to one slot.
#[derive(Clone, Copy)]
pub struct ValueWant {
    pub node: usize,
    pub slot: usize,
    pub link: Link,
}

/// A block that waits for the branch that decided it, or else for its call.
#[derive(Clone, Copy)]
struct ControlWant {
    depth: u64,
    block: Subtree,
    /// The address of an instruction in it that is in the slice.
    reader: u32,
    /// A node waits too.
    is_listed: bool,
}

/// A node that the step at hand is a cause of.
#[derive(Clone, Copy)]
pub struct Answered {
    pub node: usize,
    pub link: Link,
    /// For [`Link::Avoided`], how many instructions lie between the branch and what it avoided.
    pub distance: usize,
}

impl Answered {
    pub fn new(node: usize, link: Link) -> Answered {
        Answered { node, link, distance: 0 }
    }
}

/// Who asked for a step, where no node did.
#[derive(Clone, Copy)]
pub enum Asker {
    /// Some instruction that reads one of these registers.
    Registers(u64),
    Instruction(u32, Link),
}

const UNWANTED: u32 = u32::MAX;

pub struct Wants {
    /// A bit for each register slot.
    pub registers: u64,
    listed_registers: u64,
    /// For each cell, the address of an instruction that reads it.
    readers: Vec<u32>,
    is_listed: Vec<bool>,
    pub values: Vec<ValueWant>,
    /// In order of depth.
    blocks: Vec<ControlWant>,
    listed_blocks: Vec<(u64, Subtree, usize)>,
    pub answered: Vec<Answered>,
}

impl Wants {
    pub fn new(slot_count: usize) -> Wants {
        Wants {
            registers: 0,
            listed_registers: 0,
            readers: vec![UNWANTED; slot_count],
            is_listed: vec![false; slot_count],
            values: Vec::new(),
            blocks: Vec::new(),
            listed_blocks: Vec::new(),
            answered: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.registers == 0 && self.blocks.is_empty() && self.readers.iter().all(|&reader| reader == UNWANTED)
    }

    /// The wanted cells, each with the address of an instruction that reads it.
    pub fn cells(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.readers[REGISTER_SLOTS..].iter().copied()).filter(|&(_, reader)| reader != UNWANTED)
    }

    #[inline(always)]
    pub fn want_cells(&mut self, place: PackedPlace, reader: u32) {
        place.each_slot(self.readers.len(), |slot| self.readers[slot] = reader);
    }

    pub fn list_value(&mut self, place: Place, node: usize, link: Link) {
        PackedPlace::new(place).each_slot(self.readers.len(), |slot| {
            self.values.push(ValueWant { node, slot, link });
            if slot < REGISTER_SLOTS {
                self.registers |= 1 << slot;
                self.listed_registers |= 1 << slot;
            } else {
                self.is_listed[slot] = true;
                self.readers[slot] = self.readers[slot].min(UNWANTED - 1);
            }
        });
    }

    /// Takes up the wants for registers that were written.
    #[inline(always)]
    pub fn answer_registers(&mut self, written: u64) -> Option<Asker> {
        let wanted = self.registers & written;
        self.registers &= !written;
        if wanted & self.listed_registers != 0 {
            self.listed_registers &= !written;
            self.answer_listed(|slot| slot < REGISTER_SLOTS && wanted >> slot & 1 == 1);
        }
        (wanted != 0).then_some(Asker::Registers(wanted))
    }

    /// Takes up the wants for any place that was written.
    #[inline(always)]
    pub fn answer(&mut self, place: PackedPlace) -> Option<Asker> {
        let mut asker = None;
        place.each_slot(self.readers.len(), |slot| {
            if slot < REGISTER_SLOTS {
                asker = self.answer_registers(1 << slot);
            } else if self.readers[slot] != UNWANTED {
                let reader = std::mem::replace(&mut self.readers[slot], UNWANTED);
                asker = Some(Asker::Instruction(reader, Link::Value(place.unpack())));
                if self.is_listed[slot] {
                    self.is_listed[slot] = false;
                    self.answer_listed(|listed| listed == slot);
                }
            }
        });
        asker
    }

    #[cold]
    fn answer_listed(&mut self, is_written: impl Fn(usize) -> bool) {
        let answered = self.values.extract_if(.., |want| is_written(want.slot));
        self.answered.extend(answered.map(|want| Answered::new(want.node, want.link)));
    }

    /// Asks why the instruction at `reader` ran, with `depth` calls in progress.
    #[inline(always)]
    pub fn want_control(&mut self, depth: u64, position: &Position, reader: u32, node: Option<usize>) {
        if depth == 0 && !position.is_conditional {
            return;
        }
        // All that no branch decides wait for the same call.
        let block = if position.is_conditional { position.block } else { Subtree::default() };
        let is_listed = node.is_some();
        self.listed_blocks.extend(node.map(|node| (depth, block, node)));
        let mut in_this_call = self.blocks.iter_mut().rev().take_while(|want| want.depth == depth);
        match in_this_call.find(|want| want.block == block) {
            Some(want) => want.is_listed |= is_listed,
            None => self.blocks.push(ControlWant { depth, block, reader, is_listed }),
        }
    }

    /// Takes up the wants, at `depth` or deeper, of the blocks that a step has decided.
    #[inline(always)]
    pub fn answer_control(
        &mut self,
        depth: u64,
        link: Link,
        decides: impl Fn(Subtree) -> bool,
    ) -> Option<Asker> {
        let mut asker = None;
        let mut index = self.blocks.len();
        while index > 0 && self.blocks[index - 1].depth >= depth {
            index -= 1;
            let want = self.blocks[index];
            if decides(want.block) {
                // Those after it have the same depth or are taken up too, so the order holds.
                self.blocks.swap_remove(index);
                asker = Some(Asker::Instruction(want.reader, link));
                if want.is_listed {
                    self.answer_listed_block(want, link);
                }
            }
        }
        asker
    }

    #[cold]
    fn answer_listed_block(&mut self, want: ControlWant, link: Link) {
        let answered = self
            .listed_blocks
            .extract_if(.., |(depth, block, _)| (*depth, *block) == (want.depth, want.block));
        self.answered.extend(answered.map(|(.., node)| Answered::new(node, link)));
    }
}
