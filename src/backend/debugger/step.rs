//! What one step did, for users of the library.

use super::Debugger;
use crate::backend::vm::exec::bus::{Event, Origin};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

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
    /// The places that it wrote.
    pub writes: Vec<StepWrite>,
    /// Where it jumped or might have.
    pub jump: Option<StepJump>,
    /// What else happened, such as an overflow.
    pub events: Vec<Event>,
    /// What it printed.
    pub output: String,
    /// Whether the program halted with it.
    pub halted: bool,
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
}

/// A jump, call, return or skip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepJump {
    /// The address that it leads to.
    pub target: u32,
    /// Whether the run went there.
    pub taken: bool,
}

impl Step {
    pub(crate) fn new(program: &Program, effects: &Effects) -> Step {
        let value = |place, pattern| program.architecture.word_of(place).value(pattern);
        let reads = effects.reads.iter().map(|read| StepRead {
            place: if let Origin::Place(place) = read.origin { Some(place) } else { None },
            value: program.value_read(read),
        });
        let writes = effects.writes.iter().map(|write| StepWrite {
            place: write.place,
            old: value(write.place, write.old),
            new: value(write.place, write.new),
        });
        Step {
            number: effects.step(),
            address: effects.address,
            line: program.line_at(effects.address),
            instruction: effects.instruction.clone(),
            reads: reads.collect(),
            writes: writes.collect(),
            jump: effects.jump.as_ref().map(|jump| StepJump { target: jump.target, taken: jump.taken }),
            events: effects.events.clone(),
            output: effects.output.clone(),
            halted: effects.halted,
        }
    }
}

impl Debugger {
    /// The step that led here; `None` at the start.
    pub fn last_step(&self) -> Option<Step> {
        self.past_step(self.steps())
    }

    /// What the next step would do; `None` where it cannot run.
    pub fn next_step(&self) -> Option<Step> {
        Some(Step::new(self.program(), &self.timeline.preview().ok()??))
    }

    /// The step with this number, from 1 to [`Debugger::steps`].
    pub fn past_step(&self, number: u64) -> Option<Step> {
        Some(Step::new(self.program(), &self.effects_of(number)?))
    }

    pub(crate) fn effects_of(&self, step: u64) -> Option<Effects> {
        let back = usize::try_from(self.steps().checked_sub(step)?).ok()?;
        self.timeline.recent().nth(back).cloned().or_else(|| self.timeline.history().effects_of(step))
    }
}
