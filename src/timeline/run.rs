//! A run that only goes forwards, and keeps no history.

use super::Start;
use super::endless::LoopWatch;
use super::stop::Stop;
use crate::machine::exec::bus::Input;
use crate::machine::exec::effects::Effects;
use crate::machine::exec::engine::Probe;
use crate::machine::program::Program;
use crate::machine::state::Moment;

/// Steps between two chances for the driver to pass output on.
const SLICE: u64 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_steps: Option<u64>,
    pub prove_loops: bool,
}

pub struct Run<'a> {
    pub program: &'a Program,
    /// Its `output` holds what the last call printed.
    pub moment: Moment,
    input: String,
    input_ended: bool,
    max_steps: u64,
    loop_watch: Option<LoopWatch>,
}

impl<'a> Run<'a> {
    pub fn new(program: &'a Program, start: &Start, limits: Limits) -> Run<'a> {
        let moment = Moment::start(start.state(program));
        Run {
            program,
            input: start.input.clone(),
            input_ended: start.input_ended,
            max_steps: limits.max_steps.unwrap_or(u64::MAX),
            loop_watch: limits.prove_loops.then(|| LoopWatch::new(&moment)),
            moment,
        }
    }

    pub fn input_ended(&self) -> bool {
        self.input_ended
    }

    /// `None` ends the input.
    pub fn give_input(&mut self, text: Option<&str>) {
        self.input.extend(text);
        self.input_ended = text.is_none();
    }

    pub fn waiting_input(&self) -> &str {
        &self.input[self.moment.tally.consumed..]
    }

    /// Runs a slice of steps, or fails with why the run is over.
    pub fn advance(&mut self, probe: Probe) -> Result<(), Stop> {
        let budget = self.allowance()?;
        let input = Input { text: &self.input, ended: self.input_ended };
        Ok(self.program.engine.run(&mut self.moment, input, budget, probe)?)
    }

    /// Runs one step, or fails with why the run is over.
    pub fn step(&mut self) -> Result<Effects, Stop> {
        self.allowance()?;
        let input = Input { text: &self.input, ended: self.input_ended };
        self.program.record_step(&mut self.moment, input)?.ok_or(Stop::Halted)
    }

    /// How many steps may run next.
    fn allowance(&mut self) -> Result<u64, Stop> {
        self.moment.output.clear();
        let input = Input { text: &self.input, ended: self.input_ended };
        if self.moment.state.halted {
            return Err(Stop::Halted);
        } else if let Some(proof) =
            self.loop_watch.as_mut().and_then(|watch| watch.check(self.program, &self.moment, input))
        {
            return Err(Stop::EndlessLoop(proof));
        } else if self.moment.step() >= self.max_steps {
            return Err(Stop::StepLimit);
        }
        let slice = self.loop_watch.as_ref().map_or(SLICE, |watch| watch.until_due(&self.moment));
        Ok(slice.min(self.max_steps - self.moment.step()))
    }
}
