//! Observers that are cheap enough for runs of millions of steps.

use super::bus::{Event, Observer, Origin};
use crate::backend::vm::architecture::Architecture;
use crate::backend::vm::calls::CallStack;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};

/// A set of code addresses that looks only at their low 16 bits, which spares a bounds check at every
/// step. It may let another address through, so whoever is paused by it checks again.
#[derive(Clone)]
pub struct AddressFilter(Box<[bool; 1 << 16]>);

impl Default for AddressFilter {
    fn default() -> Self {
        AddressFilter(Box::new([false; 1 << 16]))
    }
}

impl AddressFilter {
    pub fn insert(&mut self, address: u32) {
        self.0[usize::from(address as u16)] = true;
    }

    #[inline(always)]
    pub fn contains(&self, address: u32) -> bool {
        self.0[usize::from(address as u16)]
    }

    /// The table itself, so that the run loop keeps its address in a register.
    #[inline(always)]
    pub fn observer(&self) -> impl Observer {
        &*self.0
    }
}

impl Observer for &[bool; 1 << 16] {
    const HEARS_VALUES: bool = false;
    const IS_LIGHT: bool = true;

    #[inline(always)]
    fn finish(&mut self, _: u32, next: u32, _: &CallStack) -> bool {
        self[usize::from(next as u16)]
    }
}

/// An access or event that a [`WatchObserver`] pauses at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Read { place: Place, pattern: u32 },
    Write { place: Place, old: u32, new: u32 },
    Event(Event),
}

impl Touch {
    /// What `watched` held before and after this write, which may cover only some of its bytes.
    #[inline]
    pub fn change_of(self, architecture: &Architecture, after: &State, watched: Place) -> Option<(u32, u32)> {
        let Touch::Write { place, old, new } = self else { return None };
        if place == watched {
            return Some((old, new));
        }
        let with = |pattern| architecture.read_with(after, watched, place, pattern);
        architecture.overlap(place, watched).then(|| (with(old), with(new)))
    }
}

/// The kinds of access to a place that a watch can pause at.
#[derive(Clone, Copy)]
pub enum Access {
    Read = 1,
    Change = 2,
    Write = 4,
}

/// More than any one step makes.
const MAX_TOUCHES: usize = 16;

/// Pauses a run after a step that touches a watched place or causes a caught event.
pub struct WatchObserver {
    pub addresses: AddressFilter,
    /// Also pauses after every step that leaves fewer calls than this in progress.
    pub depth_below: u64,
    /// What the last step touched. The driver clears it.
    pub touches: Vec<Touch>,
    /// The address of the step that paused the run.
    pub last_address: u32,
    /// [`Access`] bits for each register, and for each cell as the first of a word.
    registers: [u8; REGISTER_SLOTS],
    cells: Vec<u8>,
    places: Vec<Place>,
    events: u8,
}

impl WatchObserver {
    pub fn new(architecture: &Architecture) -> WatchObserver {
        WatchObserver {
            addresses: AddressFilter::default(),
            depth_below: 0,
            touches: Vec::with_capacity(MAX_TOUCHES),
            last_address: 0,
            registers: [0; REGISTER_SLOTS],
            cells: vec![0; architecture.cells() as usize],
            places: Vec::new(),
            events: 0,
        }
    }

    /// Like the address filter, this may also pause for a neighbouring place.
    pub fn watch(&mut self, architecture: &Architecture, place: Place, access: Access) {
        self.places.push(place);
        match (place, architecture.memory) {
            (Place::Register(slot), _) => self.registers[usize::from(slot)] |= access as u8,
            (Place::Memory { address, cells }, Some(memory)) => {
                // A word that starts in the cell before reaches this one too.
                let first = address + memory.cells + 1 - u32::from(memory.word_cells);
                for cell in first..address + memory.cells + u32::from(cells) {
                    self.cells[(cell % memory.cells) as usize] |= access as u8;
                }
            }
            (Place::Memory { .. }, None) => {}
        }
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub fn catch(&mut self, event: Event) {
        self.events |= 1 << event as u8;
    }

    /// Whether the address filter alone would do.
    pub fn needs_only_addresses(&self) -> bool {
        self.depth_below == 0 && self.events == 0 && self.places.is_empty()
    }

    #[inline(always)]
    fn accesses(&self, place: Place) -> u8 {
        match place {
            Place::Register(slot) => self.registers[usize::from(slot) % REGISTER_SLOTS],
            Place::Memory { address, .. } => self.cells.get(address as usize).copied().unwrap_or(0),
        }
    }

    /// Never grows the list, since a call here would slow every step down.
    #[inline(always)]
    fn record(&mut self, touch: Touch) {
        std::hint::cold_path();
        if self.touches.len() < self.touches.capacity() {
            self.touches.push(touch);
        }
    }
}

impl Observer for WatchObserver {
    const IS_LIGHT: bool = true;

    #[inline(always)]
    fn read(&mut self, origin: Origin, pattern: u32) {
        if let Origin::Place(place) = origin
            && self.accesses(place) & Access::Read as u8 != 0
        {
            self.record(Touch::Read { place, pattern });
        }
    }

    #[inline(always)]
    fn write(&mut self, place: Place, old: u32, new: u32) {
        let accesses = self.accesses(place);
        if accesses > Access::Read as u8 && (old != new || accesses & Access::Write as u8 != 0) {
            self.record(Touch::Write { place, old, new });
        }
    }

    #[inline(always)]
    fn advance(&mut self, place: Place, old: u32, new: u32) {
        self.write(place, old, new);
    }

    #[inline(always)]
    fn event(&mut self, event: Event) {
        if self.events & (1 << event as u8) != 0 {
            self.record(Touch::Event(event));
        }
    }

    #[inline(always)]
    fn finish(&mut self, address: u32, next: u32, calls: &CallStack) -> bool {
        let pauses = !self.touches.is_empty()
            | self.addresses.observer().finish(address, next, calls)
            | (calls.depth() < self.depth_below);
        if pauses {
            self.last_address = address;
        }
        pauses
    }
}

/// How often the instruction at each address ran, and how often it wrapped around.
#[derive(Clone, Default)]
pub struct RunCounts {
    counts: Vec<[u64; 2]>,
    /// The current step has wrapped around.
    wraps: bool,
}

impl RunCounts {
    pub fn at(&self, address: u32) -> u64 {
        self.counts.get(address as usize).map_or(0, |&[runs, _]| runs)
    }

    pub fn wraps_at(&self, address: u32) -> u64 {
        self.counts.get(address as usize).map_or(0, |&[_, wraps]| wraps)
    }

    pub fn addresses(&self) -> impl Iterator<Item = u32> {
        (0..self.counts.len() as u32).filter(|&address| self.at(address) > 0)
    }

    pub fn subtract(&mut self, other: &RunCounts) {
        let pairs = self.counts.as_flattened_mut().iter_mut().zip(other.counts.as_flattened());
        pairs.for_each(|(count, less)| *count -= less);
    }
}

impl Observer for RunCounts {
    const HEARS_VALUES: bool = false;

    #[inline(always)]
    fn event(&mut self, event: Event) {
        self.wraps |= event == Event::Overflow;
    }

    #[inline(always)]
    fn finish(&mut self, address: u32, _: u32, _: &CallStack) -> bool {
        if self.counts.len() <= address as usize {
            self.counts.resize(address as usize + 1, [0; 2]);
        }
        let [runs, wraps] = &mut self.counts[address as usize];
        *runs += 1;
        *wraps += u64::from(std::mem::take(&mut self.wraps));
        false
    }
}
