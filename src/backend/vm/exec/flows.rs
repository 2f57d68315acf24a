//! The flow of values through a stretch of steps, for following one of them back.

use super::bus::{Condition, Event, Observer, Origin};
use crate::backend::vm::calls::CallStack;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

/// A [`Place`] in 30 bits: its first slot, and then three bits for the number of slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedPlace(u32);

impl PackedPlace {
    #[inline(always)]
    pub fn new(place: Place) -> PackedPlace {
        let slots = place.slot_range();
        PackedPlace((slots.start << 3 | slots.len()) as u32)
    }

    pub fn unpack(self) -> Place {
        match (self.0 >> 3).checked_sub(REGISTER_SLOTS as u32) {
            Some(address) => Place::Memory { address, cells: (self.0 & 7) as u8 },
            None => Place::Register((self.0 >> 3) as u8),
        }
    }

    /// Visits the same slots as `Architecture::slots`, where there are `slot_count` in all.
    #[inline(always)]
    pub fn each_slot(self, slot_count: usize, mut visit: impl FnMut(usize)) {
        let mut slot = self.0 as usize >> 3;
        visit(slot);
        for _ in 1..self.0 & 7 {
            slot = if slot + 1 == slot_count { REGISTER_SLOTS } else { slot + 1 };
            visit(slot);
        }
    }
}

/// How a step used a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read,
    Write,
    /// A stack or instruction pointer moved along.
    Advance,
}

/// A [`Use`] of a place, in 32 bits so that a stretch of them stays in the processor's cache.
#[derive(Clone, Copy, Debug)]
pub struct PlaceUse(u32);

impl PlaceUse {
    #[inline(always)]
    pub fn unpack(self) -> (Use, PackedPlace) {
        let kind = match self.0 & 3 {
            0 => Use::Read,
            1 => Use::Write,
            _ => Use::Advance,
        };
        (kind, PackedPlace(self.0 >> 2))
    }
}

/// What one step read and wrote, without the values.
#[derive(Clone, Copy, Debug, Default)]
pub struct StepFlow {
    /// A bit for each register slot.
    pub reads: u64,
    pub writes: u64,
    pub address: u32,
    /// How many entries of [`FlowLog::uses`] are its own.
    uses: u8,
    /// How many more calls are in progress after it than before.
    pub depth_change: i8,
    pub jumped: bool,
    pub overflowed: bool,
}

const _: () = assert!(REGISTER_SLOTS <= u64::BITS as usize);

/// The register slots in a mask.
pub fn registers_in(mut mask: u64) -> impl Iterator<Item = Place> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(Place::Register(slot))
    })
}

#[derive(Default)]
pub struct FlowLog {
    steps: Vec<StepFlow>,
    /// The uses of memory, and the advances.
    uses: Vec<PlaceUse>,
    current: StepFlow,
    /// The calls in progress after the last step.
    pub depth: u64,
}

impl FlowLog {
    /// Empties it for a stretch that starts with `depth` calls in progress.
    pub fn restart(&mut self, depth: u64) {
        self.steps.clear();
        self.uses.clear();
        self.current = StepFlow::default();
        self.depth = depth;
    }

    #[inline(always)]
    fn note(&mut self, kind: Use, place: Place) {
        match (kind, place) {
            (Use::Read, Place::Register(slot)) => self.current.reads |= 1 << (slot % 64),
            (Use::Write, Place::Register(slot)) => self.current.writes |= 1 << (slot % 64),
            _ => {
                self.uses.push(PlaceUse(PackedPlace::new(place).0 << 2 | kind as u32));
                self.current.uses = self.current.uses.wrapping_add(1);
            }
        }
    }

    /// Each step with its uses of memory and its advances.
    #[inline(always)]
    pub fn latest_first(&self) -> impl Iterator<Item = (&StepFlow, &[PlaceUse])> {
        let mut earlier = &self.uses[..];
        self.steps.iter().rev().map(move |step| {
            let (before, own) = earlier.split_at(earlier.len() - usize::from(step.uses));
            earlier = before;
            (step, own)
        })
    }
}

impl Observer for FlowLog {
    const TRACKS_SOURCES: bool = true;

    #[inline(always)]
    fn read(&mut self, origin: Origin, _: u32) {
        if let Origin::Place(place) = origin {
            self.note(Use::Read, place);
        }
    }

    #[inline(always)]
    fn write(&mut self, place: Place, _: u32, _: u32) {
        self.note(Use::Write, place);
    }

    #[inline(always)]
    fn advance(&mut self, place: Place, _: u32, _: u32) {
        self.note(Use::Advance, place);
    }

    #[inline(always)]
    fn event(&mut self, event: Event) {
        self.current.overflowed |= event == Event::Overflow;
    }

    #[inline(always)]
    fn jump(&mut self, _: Control, _: u32, taken: bool, _: Option<Condition>) {
        self.current.jumped |= taken;
    }

    #[inline(always)]
    fn finish(&mut self, address: u32, _: u32, calls: &CallStack) -> bool {
        let depth_change =
            calls.depth().wrapping_sub(std::mem::replace(&mut self.depth, calls.depth())) as i8;
        self.steps.push(StepFlow { address, depth_change, ..std::mem::take(&mut self.current) });
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packed_place_is_the_same_place() {
        let last_word = Place::Memory { address: 65_535, cells: 2 };
        for place in [
            Place::Register(0),
            Place::Register(15),
            Place::cell(0),
            Place::cell(1 << 24),
            Place::Memory { address: 8, cells: 4 },
            last_word,
        ] {
            assert_eq!(PackedPlace::new(place).unpack(), place);
        }
        let mut slots = Vec::new();
        PackedPlace::new(last_word)
            .each_slot(REGISTER_SLOTS + 65_536, |slot| slots.push(slot - REGISTER_SLOTS));
        assert_eq!(slots, [65_535, 0]);
    }
}
