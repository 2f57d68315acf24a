//! The flow of values through a stretch of steps, for following one of them back.

use super::bus::{Observer, Origin};
use crate::machine::calls::CallStack;
use crate::machine::state::{Place, REGISTER_SLOTS};

/// A [`Place`] in 30 bits: its first slot, and then two bits for the number of slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedPlace(u32);

impl PackedPlace {
    #[inline(always)]
    pub fn new(place: Place) -> PackedPlace {
        let slots = place.slot_range();
        PackedPlace((slots.start << 2 | slots.len()) as u32)
    }

    pub fn unpack(self) -> Place {
        match (self.0 >> 2).checked_sub(REGISTER_SLOTS as u32) {
            Some(address) => Place::Memory { address, cells: (self.0 & 3) as u8 },
            None => Place::Register((self.0 >> 2) as u8),
        }
    }

    /// Visits the same slots as `Architecture::slots`, where there are `slot_count` in all.
    #[inline(always)]
    pub fn each_slot(self, slot_count: usize, mut visit: impl FnMut(usize)) {
        let mut slot = self.0 as usize >> 2;
        visit(slot);
        for _ in 1..self.0 & 3 {
            slot = if slot + 1 == slot_count { REGISTER_SLOTS } else { slot + 1 };
            visit(slot);
        }
    }
}

/// One thing that a step did to a place, without the value; or the end of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowEntry {
    Read(PackedPlace),
    /// With `advances`, a stack or instruction pointer moved along.
    Write {
        place: PackedPlace,
        advances: bool,
    },
    /// The step at this address is done.
    Finish(u32),
}

const READ: u32 = 0;
const FINISH: u32 = 1;
const WRITE: u32 = 2;
const ADVANCE: u32 = 3;

/// An entry is 32 bits, so that a stretch stays in the processor's cache. The lowest two are its kind.
pub struct FlowLog(Vec<u32>);

impl FlowLog {
    pub fn for_steps(steps: u64) -> FlowLog {
        const USUAL_ENTRIES: usize = 8;
        FlowLog(Vec::with_capacity(steps as usize * USUAL_ENTRIES))
    }

    #[inline(always)]
    fn push(&mut self, kind: u32, place: Place) {
        self.0.push(PackedPlace::new(place).0 << 2 | kind);
    }

    #[inline(always)]
    pub fn latest_first(&self) -> impl Iterator<Item = FlowEntry> {
        self.0.iter().rev().map(|&entry| match entry & 3 {
            READ => FlowEntry::Read(PackedPlace(entry >> 2)),
            FINISH => FlowEntry::Finish(entry >> 2),
            kind => FlowEntry::Write { place: PackedPlace(entry >> 2), advances: kind == ADVANCE },
        })
    }
}

impl Observer for FlowLog {
    #[inline(always)]
    fn read(&mut self, origin: Origin, _: u32) {
        if let Origin::Place(place) = origin {
            self.push(READ, place);
        }
    }

    #[inline(always)]
    fn write(&mut self, place: Place, _: u32, _: u32) {
        self.push(WRITE, place);
    }

    #[inline(always)]
    fn advance(&mut self, place: Place, _: u32, _: u32) {
        self.push(ADVANCE, place);
    }

    #[inline(always)]
    fn finish(&mut self, address: u32, _: u32, _: &CallStack) -> bool {
        self.0.push(address << 2 | FINISH);
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packed_place_is_the_same_place() {
        let last_word = Place::Memory { address: 65_535, cells: 2 };
        for place in
            [Place::Register(0), Place::Register(15), Place::cell(0), Place::cell(1 << 24), last_word]
        {
            assert_eq!(PackedPlace::new(place).unpack(), place);
        }
        let mut slots = Vec::new();
        PackedPlace::new(last_word)
            .each_slot(REGISTER_SLOTS + 65_536, |slot| slots.push(slot - REGISTER_SLOTS));
        assert_eq!(slots, [65_535, 0]);
    }
}
