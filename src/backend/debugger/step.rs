//! The public view of a step: its effects as numbers and formulas, without what only undoing needs.

use std::ops::RangeInclusive;

use super::Debugger;
use crate::backend::timeline::stop::Stop;
use crate::backend::vm::exec::action::Action;
use crate::backend::vm::exec::bus::{Event, Origin};
use crate::backend::vm::exec::effects::{Effects, Read, Write};
use crate::backend::vm::exec::infer;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Calculation;

/// All that one step did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Its number, from 1.
    pub number: u64,
    /// The address of its instruction.
    pub address: u32,
    /// The file line of that, unless the source has no instruction there.
    pub line: Option<usize>,
    /// The instruction as it ran.
    pub instruction: String,
    /// The values that it took in.
    pub reads: Vec<StepRead>,
    /// The pointers and indices that it followed, on a machine that tells them from other values.
    pub pointers: Vec<StepRead>,
    /// The places that it wrote.
    pub writes: Vec<StepWrite>,
    /// What it did, in order, as formulas.
    pub actions: Vec<Action>,
    /// Its main use of the ALU.
    pub calculation: Option<Calculation>,
    /// Where it jumped or might have.
    pub jump: Option<StepJump>,
    /// What else happened, such as an overflow.
    pub events: Vec<Event>,
    /// What it printed.
    pub output: String,
    /// Whether the program halted with it.
    pub halted: bool,
    stack_cells: Vec<Place>,
}

/// A value that a step took in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepRead {
    /// Where from; `None` for a constant or input.
    pub place: Option<Place>,
    /// The value.
    pub value: i64,
}

/// A place that a step wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepWrite {
    /// The place.
    pub place: Place,
    /// Its value before.
    pub old: i64,
    /// Its value after.
    pub new: i64,
    /// False for a stack or instruction pointer that only moved along.
    pub is_result: bool,
    /// The value that the program stored, where an override has replaced it.
    pub overridden: Option<i64>,
}

/// A jump, call, return or skip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepJump {
    /// The address that it leads to.
    pub target: u32,
    /// Whether the run went there.
    pub taken: bool,
    /// Which of these it is.
    pub kind: Control,
    /// It is a return to an address that no call left.
    pub is_stray: bool,
    /// For a return, the address that the innermost call left.
    pub expected_target: Option<u32>,
}

impl Step {
    pub(super) fn new(program: &Program, effects: &Effects) -> Step {
        let architecture = &program.architecture;
        let read = |read: &Read| StepRead {
            place: if let Origin::Place(place) = read.origin { Some(place) } else { None },
            value: program.value_read(read),
        };
        let write = |&Write { place, old, new, is_result }: &Write| {
            let word = architecture.word_of(place);
            let overridden = effects.overridden.filter(|&(own, _)| own == place);
            let overridden = overridden.map(|(_, stored)| word.value(stored));
            StepWrite { place, old: word.value(old), new: word.value(new), is_result, overridden }
        };
        Step {
            number: effects.step(),
            address: effects.address,
            line: program.line_at(effects.address),
            instruction: effects.instruction.clone(),
            reads: effects.reads.iter().map(read).collect(),
            pointers: effects.addresses.iter().map(read).collect(),
            writes: effects.writes.iter().map(write).collect(),
            actions: effects.actions.clone().unwrap_or_else(|| infer::actions(program, effects)),
            calculation: effects.calculation,
            jump: effects.jump.map(|jump| StepJump {
                target: jump.target,
                taken: jump.taken,
                kind: jump.kind,
                is_stray: effects.is_stray_return(),
                expected_target: effects.left.last().map(|frame| frame.return_address),
            }),
            events: effects.events.clone(),
            output: effects.output.clone(),
            halted: effects.halted,
            stack_cells: effects.stack_cells(architecture).collect(),
        }
    }

    /// The first word of the instruction.
    pub fn mnemonic(&self) -> &str {
        self.instruction.split(' ').next().unwrap_or("")
    }

    /// Whether this is among its events.
    pub fn had(&self, event: Event) -> bool {
        self.events.contains(&event)
    }

    /// Its main result, which comes before any flag that follows from it.
    pub fn result(&self) -> Option<&StepWrite> {
        self.writes.iter().find(|write| write.is_result)
    }

    /// The places that it read, then those that it gave a result.
    pub fn places(&self) -> impl DoubleEndedIterator<Item = Place> {
        let results = self.writes.iter().filter(|write| write.is_result).map(|write| write.place);
        self.reads.iter().filter_map(|read| read.place).chain(results)
    }

    /// Whether it pushed a value to `place` or popped one from it.
    pub fn is_stack_cell(&self, place: Place) -> bool {
        self.stack_cells.contains(&place)
    }
}

impl Debugger {
    /// The step that led here; `None` at the start.
    pub fn last_step(&self) -> Option<Step> {
        self.past_step(self.steps())
    }

    /// What the next step would do; `None` where it cannot run.
    pub fn next_step(&self) -> Option<Step> {
        self.preview().ok()
    }

    /// What the next step would do, or else why it cannot run: a halt, a fault or the lack of input.
    pub fn preview(&self) -> Result<Step, Stop> {
        Ok(Step::new(self.program(), &self.timeline.preview()?.ok_or(Stop::Halted)?))
    }

    /// The step with this number, from 1 to [`Debugger::steps`].
    pub fn past_step(&self, number: u64) -> Option<Step> {
        let back = usize::try_from(self.steps().checked_sub(number)?).ok()?;
        let recent = self.timeline.recent().nth(back).map(|effects| Step::new(self.program(), effects));
        recent.or_else(|| self.past_steps(number..=number).next())
    }

    /// Those of these steps that have run, in order. They share one replay.
    pub fn past_steps(&self, numbers: RangeInclusive<u64>) -> impl Iterator<Item = Step> {
        let numbers = (*numbers.start()).max(1)..=(*numbers.end()).min(self.steps());
        let steps = self.timeline.history().effects_of_each(numbers).flatten();
        steps.map(|effects| Step::new(self.program(), &effects))
    }

    /// The steps that led here, the latest first, as far as they are at hand without a replay.
    pub fn recent_steps(&self) -> impl Iterator<Item = Step> {
        self.timeline.recent().map(|effects| Step::new(self.program(), effects))
    }
}
