//! A run that only goes forwards, and keeps no history.

use super::expression::Scope;
use super::setup::{Setup, SetupError};
use super::state::MachineState;
use super::step::Step;
use crate::backend::timeline::endless::{LoopDetector, Proof};
use crate::backend::timeline::log::Log;
use crate::backend::timeline::start::Start;
use crate::backend::timeline::stop::Stop;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::WatchObserver;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};
use crate::support::unicode::composed;

/// Steps between two chances for the driver to pass output on.
const SLICE: u64 = 1 << 20;
/// A loop is proved only after it has gone round a few times. So this many steps are tried ahead, and a short
/// endless loop is known before the output of those extra rounds is passed on.
const PROVED_AHEAD: u64 = 1 << 14;

/// A run that only goes forwards and keeps no history, for batch work such as marking.
pub struct Run<'a> {
    program: &'a Program,
    /// Its `output` holds what the last call printed.
    snapshot: Snapshot,
    log: Log,
    max_steps: u64,
    loop_detector: Option<LoopDetector>,
    /// The endless loop that lies ahead, where that is known.
    proof: Option<Proof>,
}

impl<'a> Run<'a> {
    /// Stands before the program's first step, with no limit.
    pub fn new(program: &'a Program, setup: &Setup) -> Result<Run<'a>, SetupError> {
        Ok(Run::from_start(program, &setup.start(program)?))
    }

    pub(super) fn from_start(program: &'a Program, start: &Start) -> Run<'a> {
        let snapshot = Snapshot::start(start.state(program));
        Run { program, snapshot, log: Log::new(start), max_steps: u64::MAX, loop_detector: None, proof: None }
    }

    /// Ends the run with [`Stop::StepLimit`] after this many steps.
    #[must_use]
    pub fn max_steps(self, steps: Option<u64>) -> Run<'a> {
        Run { max_steps: steps.unwrap_or(u64::MAX), ..self }
    }

    /// Ends the run with [`Stop::EndlessLoop`] where it can prove one.
    #[must_use]
    pub fn proving_loops(mut self) -> Run<'a> {
        self.loop_detector = Some(LoopDetector::new(&self.snapshot));
        self.prove_ahead();
        self
    }

    /// The machine at the present step.
    pub fn state(&self) -> MachineState<'_> {
        let waiting_input = &self.log.input[self.snapshot.counters.consumed..];
        MachineState {
            scope: Scope::without_history(self.program, &self.snapshot),
            timeline: None,
            waiting_input,
        }
    }

    /// What the last call of [`Run::advance`] or [`Run::step`] printed.
    pub fn output(&self) -> &str {
        &self.snapshot.output
    }

    /// Whether no more input will come.
    pub fn input_ended(&self) -> bool {
        self.log.input_ended
    }

    /// Adds to the input; `None` ends it.
    pub fn give_input(&mut self, text: Option<&str>) {
        self.log.input.extend(text.map(composed));
        self.log.input_ended = text.is_none();
        self.log.unresolve_overrides_after(self.snapshot.step());
        self.prove_ahead();
    }

    /// The overridden places that the program has not stored to so far.
    pub fn unused_overrides(&self) -> impl Iterator<Item = Place> {
        self.log.unused_overrides(self.snapshot.step())
    }

    /// Runs some steps, a million or so at most, or else returns why the run cannot go on.
    pub fn advance(&mut self) -> Result<(), Stop> {
        self.observe(Probe::None)
    }

    /// Runs to just after the step that prints the byte at `offset` of the output, and drops what is printed.
    pub fn advance_past_output(&mut self, offset: u64) -> Result<(), Stop> {
        let mut observer = WatchObserver::new(&self.program.architecture);
        observer.catch(Event::Output);
        while self.snapshot.counters.printed <= offset {
            self.observe(Probe::WatchObserver(&mut observer))?;
            observer.touches.clear();
        }
        Ok(())
    }

    pub(super) fn observe(&mut self, probe: Probe) -> Result<(), Stop> {
        let budget = self.allowance()?;
        Ok(self.log.advance(self.program, &mut self.snapshot, budget, probe)?)
    }

    /// Runs one step and returns what it did, or else why the run cannot go on.
    pub fn step(&mut self) -> Result<Step, Stop> {
        self.allowance()?;
        let effects = self.log.record(self.program, &mut self.snapshot)?.ok_or(Stop::Halted)?;
        Ok(Step::new(self.program, &effects))
    }

    fn prove_ahead(&mut self) {
        if self.loop_detector.is_none() {
            return;
        }
        let mut snapshot = self.snapshot.clone();
        let mut watch = LoopDetector::new(&snapshot);
        let end = snapshot.step() + PROVED_AHEAD;
        while snapshot.step() < end && !snapshot.state.halted && self.proof.is_none() {
            let budget = watch.until_due(&snapshot).min(self.log.resolve_overrides(self.program, &snapshot));
            if self.log.advance(self.program, &mut snapshot, budget, Probe::None).is_err() {
                return;
            }
            self.proof = watch.check(self.program, &self.log, &snapshot);
        }
    }

    /// How many steps may run next.
    fn allowance(&mut self) -> Result<u64, Stop> {
        self.snapshot.output.clear();
        if self.snapshot.state.halted {
            return Err(Stop::Halted);
        }
        if let Some(watch) = self.loop_detector.as_mut().filter(|_| self.proof.is_none()) {
            self.proof = watch.check(self.program, &self.log, &self.snapshot);
        }
        let step = self.snapshot.step();
        let slice = match (&self.proof, &self.loop_detector) {
            (Some(proof), _) if step >= proof.first_return() => return Err(Stop::EndlessLoop(proof.clone())),
            _ if step >= self.max_steps => return Err(Stop::StepLimit),
            (Some(proof), _) => proof.first_return() - step,
            (None, Some(watch)) => watch.until_due(&self.snapshot),
            (None, None) => SLICE,
        };
        Ok(slice.min(self.max_steps - step).min(self.log.resolve_overrides(self.program, &self.snapshot)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::machines::testing::{any_source, for_any, program};

    #[test]
    fn a_proof_of_an_endless_loop_is_true_and_tight() {
        let proofs = std::cell::Cell::new(0);
        for_any(250, (any_source(), 0..100_usize), |(source, words)| {
            let program = program(&source);
            let start = Start { input: "1 ".repeat(words), input_ended: true, ..Start::default() };
            let finish = |max_steps| {
                let run = Run::from_start(&program, &start).max_steps(Some(max_steps));
                let mut run = if max_steps == 5000 { run.proving_loops() } else { run };
                let stop = std::iter::repeat_with(|| run.advance()).find_map(Result::err).unwrap();
                (stop, (run.snapshot.state, run.snapshot.counters.consumed))
            };
            let (stop, end) = finish(5000);
            // A loop that comes round this early must have been proved.
            let is_short_loop =
                stop == Stop::StepLimit && (1..=20).any(|period| finish(500).1 == finish(500 + period).1);
            assert!(!is_short_loop);
            if let Stop::EndlessLoop(proof) = stop {
                proofs.set(proofs.get() + 1);
                assert!(end == finish(proof.first_return()).1);
                let recurs = |step, period| finish(step).1 == finish(step + period).1;
                assert!(recurs(proof.first_step, proof.period));
                assert!(proof.first_step == 0 || !recurs(proof.first_step - 1, proof.period));
                assert!((1..proof.period.min(20)).all(|shorter| !recurs(proof.first_step, shorter)));
            }
        });
        assert!(proofs.get() >= 50, "only {} loops were proved", proofs.get());
    }

    #[test]
    fn a_long_run_that_halts_is_not_called_endless() {
        let program = program("MOV A 300000|SUB A 1|JZ 4|JMP 1");
        let mut run = Run::from_start(&program, &Start::default()).proving_loops();
        assert_eq!(std::iter::repeat_with(|| run.advance()).find_map(Result::err), Some(Stop::Halted));
    }
}
