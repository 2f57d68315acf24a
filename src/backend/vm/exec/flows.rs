//! The flow of values through a stretch of steps, for following one of them back.

use super::bus::{Condition, Event, Observer, Origin};
use crate::backend::vm::calls::CallStack;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

/// A [`Place`] in 30 bits: its first slot, and then three bits for the number of slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// What a step did with a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read(PackedPlace),
    Write(PackedPlace),
    /// A stack or instruction pointer moved along.
    Advance(PackedPlace),
    /// The writes that follow belong to the [`Group`] with this index.
    Group(u32),
}

/// A [`Use`] in 32 bits, so that a stretch of them stays in the processor's cache.
#[derive(Clone, Copy, Debug)]
struct PackedUse(u32);

impl PackedUse {
    #[inline(always)]
    fn new(entry: Use) -> PackedUse {
        PackedUse(match entry {
            Use::Read(place) => place.0 << 2,
            Use::Write(place) => place.0 << 2 | 1,
            Use::Advance(place) => place.0 << 2 | 2,
            Use::Group(index) => index << 2 | 3,
        })
    }

    #[inline(always)]
    fn unpack(self) -> Use {
        let rest = self.0 >> 2;
        match self.0 & 3 {
            0 => Use::Read(PackedPlace(rest)),
            1 => Use::Write(PackedPlace(rest)),
            2 => Use::Advance(PackedPlace(rest)),
            _ => Use::Group(rest),
        }
    }
}

/// Some of a step's reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    /// A bit for each register slot.
    pub registers: u64,
    /// A bit for each of its reads of memory, in order. The last bit stands for all later ones too.
    cells: u64,
}

impl Reads {
    pub const ALL: Reads = Reads { registers: u64::MAX, cells: u64::MAX };
}

impl std::ops::BitOrAssign for Reads {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Reads) {
        self.registers |= other.registers;
        self.cells |= other.cells;
    }
}

/// Effects of one step that are made from the same reads.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub sources: Reads,
    pub jumps: bool,
    pub prints: bool,
}

/// What one step read and wrote, without the values.
#[derive(Clone, Copy, Debug, Default)]
pub struct StepRecord {
    /// A bit for each register slot.
    reads: u64,
    /// The registers that it wrote before all its [`Use`]s of registers, and from all that it read.
    pub writes: u64,
    pub address: u32,
    /// How many entries of [`FlowLog::uses`] are its own.
    uses: u32,
    /// How many more calls are in progress after it than before.
    pub depth_change: i8,
    /// It jumped, or might have.
    pub has_jump: bool,
    pub jumped: bool,
    pub overflowed: bool,
}

/// A step in a [`FlowLog`].
#[derive(Clone, Copy)]
pub struct StepFlow<'a> {
    pub record: &'a StepRecord,
    uses: &'a [PackedUse],
    groups: &'a [Group],
}

impl<'a> StepFlow<'a> {
    #[inline(always)]
    pub fn uses(self) -> impl DoubleEndedIterator<Item = Use> + 'a {
        self.uses.iter().map(|entry| entry.unpack())
    }

    #[inline(always)]
    pub fn group(self, index: u32) -> Group {
        self.groups[index as usize]
    }

    /// What the groups that `is_wanted` picks are made from. An effect outside any group is made from all.
    #[inline(always)]
    pub fn sources(self, is_wanted: impl Fn(Group) -> bool) -> Reads {
        let mut found = None;
        for entry in self.uses() {
            if let Use::Group(index) = entry
                && is_wanted(self.group(index))
            {
                *found.get_or_insert_default() |= self.group(index).sources;
            }
        }
        found.unwrap_or(Reads::ALL)
    }

    /// Visits the places of those among its reads.
    #[inline(always)]
    pub fn each_read(self, reads: Reads, mut visit: impl FnMut(PackedPlace)) {
        each_bit(self.record.reads & reads.registers, |slot| visit(PackedPlace::new(Place::Register(slot))));
        let mut cells = reads.cells as i64;
        for entry in self.uses() {
            if let Use::Read(place) = entry {
                if cells & 1 == 1 {
                    visit(place);
                }
                // A signed shift repeats the last bit.
                cells >>= 1;
            }
        }
    }
}

const _: () = assert!(REGISTER_SLOTS <= u64::BITS as usize);

/// Visits the position of each bit that is set.
#[inline(always)]
pub fn each_bit(mut mask: u64, mut visit: impl FnMut(u8)) {
    while mask != 0 {
        visit(mask.trailing_zeros() as u8);
        mask &= mask - 1;
    }
}

/// The last bit of a mask of reads.
const LAST_READ: usize = 63;

pub struct FlowLog {
    steps: Vec<StepRecord>,
    /// The uses of memory, the advances, and all writes after an advance of a register or in a group.
    uses: Vec<PackedUse>,
    groups: Vec<Group>,
    current: StepRecord,
    progress: Progress,
    /// The reads of the current step, in order.
    reads: [Reads; LAST_READ + 1],
    /// The calls in progress after the last step.
    depth: u64,
}

/// How far the current step has come.
#[derive(Default)]
struct Progress {
    reads: usize,
    cell_reads: usize,
    is_in_group: bool,
    lists_writes: bool,
}

impl Default for FlowLog {
    fn default() -> FlowLog {
        FlowLog {
            steps: Vec::new(),
            uses: Vec::new(),
            groups: Vec::new(),
            current: StepRecord::default(),
            progress: Progress::default(),
            reads: [Reads::default(); _],
            depth: 0,
        }
    }
}

impl FlowLog {
    /// Empties it for a stretch that starts with `depth` calls in progress.
    pub fn restart(&mut self, depth: u64) {
        self.steps.clear();
        self.uses.clear();
        self.groups.clear();
        self.depth = depth;
    }

    #[inline(always)]
    fn note(&mut self, entry: Use) {
        self.uses.push(PackedUse::new(entry));
        self.current.uses += 1;
    }

    #[inline(always)]
    fn current_group(&mut self) -> Option<&mut Group> {
        self.groups.last_mut().filter(|_| self.progress.is_in_group)
    }

    #[inline(always)]
    pub fn latest_first(&self) -> impl Iterator<Item = StepFlow<'_>> {
        let mut earlier = &self.uses[..];
        self.steps.iter().rev().map(move |record| {
            let (before, uses) = earlier.split_at(earlier.len() - record.uses as usize);
            earlier = before;
            StepFlow { record, uses, groups: &self.groups }
        })
    }
}

impl Observer for FlowLog {
    const TRACKS_SOURCES: bool = true;

    #[inline(always)]
    fn read(&mut self, origin: Origin, _: u32) {
        let Origin::Place(place) = origin else { return };
        let mut read = Reads::default();
        if let Place::Register(slot) = place {
            read.registers = 1 << (slot % 64);
            self.current.reads |= read.registers;
        } else {
            read.cells = 1 << self.progress.cell_reads.min(LAST_READ);
            self.progress.cell_reads += 1;
            self.note(Use::Read(PackedPlace::new(place)));
        }
        match self.reads.get_mut(self.progress.reads) {
            Some(entry) => *entry = read,
            None => self.reads[LAST_READ] |= read,
        }
        self.progress.reads += 1;
    }

    #[inline(always)]
    fn made_from(&mut self, reads: u64) {
        let mut sources = Reads::default();
        let told = &self.reads[..self.progress.reads.min(self.reads.len())];
        each_bit(reads, |index| sources |= told.get(usize::from(index)).copied().unwrap_or_default());
        self.note(Use::Group(self.groups.len() as u32));
        self.groups.push(Group { sources, jumps: false, prints: false });
        (self.progress.is_in_group, self.progress.lists_writes) = (true, true);
    }

    #[inline(always)]
    fn write(&mut self, place: Place, _: u32, _: u32) {
        match place {
            Place::Register(slot) if !self.progress.lists_writes => self.current.writes |= 1 << (slot % 64),
            _ => self.note(Use::Write(PackedPlace::new(place))),
        }
    }

    #[inline(always)]
    fn advance(&mut self, place: Place, _: u32, _: u32) {
        // The step may go on to write that register, and the later of the two counts.
        self.progress.lists_writes |= place.address().is_none();
        self.note(Use::Advance(PackedPlace::new(place)));
    }

    #[inline(always)]
    fn event(&mut self, event: Event) {
        self.current.overflowed |= event == Event::Overflow;
        if let Some(group) = self.current_group() {
            group.prints |= event == Event::Output;
        }
    }

    #[inline(always)]
    fn jump(&mut self, _: Control, _: u32, taken: bool, _: Option<Condition>) {
        self.current.has_jump = true;
        self.current.jumped |= taken;
        if let Some(group) = self.current_group() {
            group.jumps = true;
        }
    }

    #[inline(always)]
    fn finish(&mut self, address: u32, _: u32, calls: &CallStack) -> bool {
        let depth_change =
            calls.depth().wrapping_sub(std::mem::replace(&mut self.depth, calls.depth())) as i8;
        self.steps.push(StepRecord { address, depth_change, ..std::mem::take(&mut self.current) });
        self.progress = Progress::default();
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
