//! The record of one step, in bit patterns. It can undo the step, and the public `Step` is made from it.

use super::action::Action;
use super::bus::{Condition, Event, Observer, Origin};
use crate::backend::vm::architecture::Architecture;
use crate::backend::vm::calls::{Frame, MAX_FRAMES};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, RunCounters, Snapshot};
use crate::backend::vm::word::Calculation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Read {
    pub origin: Origin,
    pub pattern: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    pub place: Place,
    pub old: u32,
    pub new: u32,
    /// False for a stack or instruction pointer that only moved along.
    pub is_result: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jump {
    pub kind: Control,
    pub target: u32,
    pub taken: bool,
    /// `None` for an unconditional jump, and where the machine records its actions.
    pub condition: Option<Condition>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// Where the instruction is, and its text as it ran.
    pub address: u32,
    pub instruction: String,
    /// The values that the step worked with.
    pub reads: Vec<Read>,
    /// The pointers and indices that it followed to find them.
    pub addresses: Vec<Read>,
    pub writes: Vec<Write>,
    pub calculation: Option<Calculation>,
    /// `None` where they can be inferred from the reads, the calculation and the writes.
    pub actions: Option<Vec<Action>>,
    pub jump: Option<Jump>,
    pub events: Vec<Event>,
    pub called: bool,
    /// The calls that a return ended.
    pub left: Vec<Frame>,
    pub output: String,
    pub halted: bool,
    /// An override took the place of this write, and of the value that the program stored.
    pub overridden: Option<(Place, u32)>,
    pub counters_before: RunCounters,
    pub depth_before: u64,
}

impl Effects {
    /// The number of this step, from 1.
    pub fn step(&self) -> u64 {
        self.counters_before.steps + 1
    }

    pub fn had(&self, event: Event) -> bool {
        self.events.contains(&event)
    }

    /// Whether it returned to an address that no call left.
    pub fn is_stray_return(&self) -> bool {
        let is_expected = |target| self.left.first().is_some_and(|frame| frame.return_address == target);
        let is_known = self.depth_before <= MAX_FRAMES as u64;
        is_known
            && self
                .jump
                .as_ref()
                .is_some_and(|jump| jump.kind == Control::Return && jump.taken && !is_expected(jump.target))
    }

    pub fn mnemonic(&self) -> &str {
        self.instruction.split(' ').next().unwrap_or("")
    }

    /// The step's main result, which a machine writes before any flag that follows from it.
    pub fn result(&self) -> Option<&Write> {
        self.writes.iter().find(|write| write.is_result)
    }

    /// The places that the step read, pointers included.
    pub fn places_read(&self) -> impl Iterator<Item = Place> {
        self.reads.iter().chain(&self.addresses).filter_map(|read| match read.origin {
            Origin::Place(place) => Some(place),
            Origin::Constant | Origin::Input => None,
        })
    }

    /// Whether the step pushed a value to `place` or popped one from it.
    pub fn is_stack_cell(&self, architecture: &Architecture, place: Place) -> bool {
        self.stack_cells(architecture).any(|cell| cell == place)
    }

    /// The places that the step pushed a value to or popped one from.
    pub fn stack_cells(&self, architecture: &Architecture) -> impl Iterator<Item = Place> {
        self.writes.iter().filter(|write| !write.is_result).filter_map(|write| {
            let stack = architecture.stack.filter(|stack| stack.pointer == write.place)?;
            // The top of whichever stack is deeper, before or after.
            let stacks = [write.old, write.new].map(|pointer| stack.words(pointer));
            stacks.into_iter().max_by_key(ExactSizeIterator::len)?.next()
        })
    }

    /// Takes the step back. `snapshot` is the run just after it.
    pub fn undo(&self, architecture: &Architecture, snapshot: &mut Snapshot) {
        for write in self.writes.iter().rev() {
            architecture.write(&mut snapshot.state, write.place, write.old);
        }
        snapshot.state.pc = self.address;
        snapshot.state.halted = false;
        snapshot.counters = self.counters_before;
        snapshot.calls.restore(self.depth_before, &self.left);
        snapshot.output.truncate(snapshot.output.len().saturating_sub(self.output.len()));
    }
}

impl Observer for Effects {
    fn read(&mut self, origin: Origin, pattern: u32) {
        self.reads.push(Read { origin, pattern });
    }

    fn read_address(&mut self, place: Place, pattern: u32) {
        self.addresses.push(Read { origin: Origin::Place(place), pattern });
    }

    fn write(&mut self, place: Place, old: u32, new: u32) {
        self.writes.push(Write { place, old, new, is_result: true });
    }

    fn advance(&mut self, place: Place, old: u32, new: u32) {
        self.writes.push(Write { place, old, new, is_result: false });
    }

    fn calculate(&mut self, calculation: Calculation) {
        self.calculation = Some(calculation);
    }

    fn explain(&mut self, actions: Vec<Action>) {
        self.actions = Some(actions);
    }

    fn event(&mut self, event: Event) {
        self.events.push(event);
    }

    fn jump(&mut self, kind: Control, target: u32, taken: bool, condition: Option<Condition>) {
        self.jump = Some(Jump { kind, target, taken, condition });
    }

    fn call(&mut self) {
        self.called = true;
    }

    fn leave(&mut self, frames: &[Frame]) {
        self.left = frames.to_vec();
    }
}
