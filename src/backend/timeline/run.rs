//! A run that only goes forwards, and keeps no history.

use super::endless::{LoopWatch, Proof};
use super::log::Log;
use super::start::Start;
use super::stop::Stop;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};
use crate::support::unicode::composed;

/// Steps between two chances for the driver to pass output on.
const SLICE: u64 = 1 << 20;
/// A proof comes some rounds late. Up to this many steps are run twice, so that a short endless loop is
/// known before its output is passed on.
const PROVED_AHEAD: u64 = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_steps: Option<u64>,
    pub prove_loops: bool,
}

pub struct Run<'a> {
    pub program: &'a Program,
    /// Its `output` holds what the last call printed.
    pub moment: Snapshot,
    log: Log,
    max_steps: u64,
    loop_watch: Option<LoopWatch>,
    /// The endless loop that lies ahead, where that is known.
    proof: Option<Proof>,
}

impl<'a> Run<'a> {
    pub fn new(program: &'a Program, start: &Start, limits: Limits) -> Run<'a> {
        let moment = Snapshot::start(start.state(program));
        let mut run = Run {
            program,
            log: Log::new(start),
            max_steps: limits.max_steps.unwrap_or(u64::MAX),
            loop_watch: limits.prove_loops.then(|| LoopWatch::new(&moment)),
            proof: None,
            moment,
        };
        run.prove_ahead();
        run
    }

    pub fn input_ended(&self) -> bool {
        self.log.input_ended
    }

    /// `None` ends the input.
    pub fn give_input(&mut self, text: Option<&str>) {
        self.log.input.extend(text.map(composed));
        self.log.input_ended = text.is_none();
        self.log.scout_again_from(self.moment.step());
        self.prove_ahead();
    }

    pub fn waiting_input(&self) -> &str {
        &self.log.input[self.moment.tally.consumed..]
    }

    /// The overridden places that the program has not stored to so far.
    pub fn unused_overrides(&self) -> impl Iterator<Item = Place> {
        self.log.unused_overrides(self.moment.step())
    }

    /// Runs a slice of steps, or fails with why the run is over.
    pub fn advance(&mut self, probe: Probe) -> Result<(), Stop> {
        let budget = self.allowance()?;
        Ok(self.log.advance(self.program, &mut self.moment, budget, probe)?)
    }

    /// Runs one step, or fails with why the run is over.
    pub fn step(&mut self) -> Result<Effects, Stop> {
        self.allowance()?;
        self.log.record(self.program, &mut self.moment)?.ok_or(Stop::Halted)
    }

    fn prove_ahead(&mut self) {
        if self.loop_watch.is_none() {
            return;
        }
        let mut moment = self.moment.clone();
        let mut watch = LoopWatch::new(&moment);
        let end = moment.step() + PROVED_AHEAD;
        while moment.step() < end && !moment.state.halted && self.proof.is_none() {
            let budget = watch.until_due(&moment).min(self.log.scout(self.program, &moment));
            if self.log.advance(self.program, &mut moment, budget, Probe::None).is_err() {
                return;
            }
            self.proof = watch.check(self.program, &self.log, &moment);
        }
    }

    /// How many steps may run next.
    fn allowance(&mut self) -> Result<u64, Stop> {
        self.moment.output.clear();
        if self.moment.state.halted {
            return Err(Stop::Halted);
        }
        if let Some(watch) = self.loop_watch.as_mut().filter(|_| self.proof.is_none()) {
            self.proof = watch.check(self.program, &self.log, &self.moment);
        }
        let step = self.moment.step();
        let slice = match (&self.proof, &self.loop_watch) {
            (Some(proof), _) if step >= proof.first_return() => return Err(Stop::EndlessLoop(proof.clone())),
            _ if step >= self.max_steps => return Err(Stop::StepLimit),
            (Some(proof), _) => proof.first_return() - step,
            (None, Some(watch)) => watch.until_due(&self.moment),
            (None, None) => SLICE,
        };
        Ok(slice.min(self.max_steps - step).min(self.log.scout(self.program, &self.moment)))
    }
}
