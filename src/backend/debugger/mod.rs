//! The typed API: moves, breakpoints, values and causes. It returns data, and words nothing.

pub mod breakpoints;
pub mod changes;
pub mod derived;
pub mod error;
pub mod expression;
pub mod inspect;
pub mod location;
mod lookout;
pub mod moves;
pub mod plot;
mod reload;
pub mod rounds;
pub mod setup;
pub mod step;
mod stopping;
#[cfg(test)]
mod tests;
mod travel;
pub mod why;

use std::sync::Arc;

use crate::backend::timeline::search::{Cancelled, Progress};
use crate::backend::timeline::stop::Stop;
use crate::backend::timeline::{Start, Timeline};
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;
use breakpoints::{Breakpoints, Formula};
use expression::Scope;
use lookout::Journey;
use moves::Remark;
pub use setup::Setup;
use setup::SetupError;

/// How far a run is computed ahead of the present, so that a short one is known whole from its start.
pub const LOOK_AHEAD_STEPS: u64 = 100_000;

/// Hears of the progress of long work, and can cancel it. `()` does neither.
pub trait Monitor {
    /// Called after every 100,000 steps or so. An error ends the work.
    fn pulse(&mut self, debugger: &Debugger, progress: Progress) -> Result<(), Cancelled>;
}

impl Monitor for () {
    fn pulse(&mut self, _: &Debugger, _: Progress) -> Result<(), Cancelled> {
        Ok(())
    }
}

/// How the user wants a value written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Signed,
    Unsigned,
    Hex,
    Binary,
    Character,
}

/// An expression that the user wants to see after every move.
pub struct Displayed {
    pub formula: Formula,
    pub format: Option<Format>,
}

/// The run before the program was edited.
struct EarlierRun {
    timeline: Timeline,
    /// Where its next instruction is in the present program.
    address: Option<u32>,
}

/// One run of a program, which can be visited at any step.
///
/// No method panics, whatever was called before it.
pub struct Debugger {
    timeline: Timeline,
    setup: Setup,
    start: Start,
    breakpoints: Breakpoints,
    pub(crate) displays: Vec<Displayed>,
    marks: Vec<(String, u64)>,
    stop: Stop,
    remark: Option<Remark>,
    /// The move that waits for input.
    pending: Option<Journey>,
    /// The furthest step that the user has been at.
    visited: u64,
    /// The step at which a proven endless loop stopped a run.
    loop_reported_at: Option<u64>,
    /// How often each instruction has run up to the step `counted_to`.
    run_counts: RunCounts,
    counted_to: u64,
    earlier: Option<EarlierRun>,
    /// Changes whenever the future does.
    revision: u64,
}

impl std::fmt::Debug for Debugger {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Debugger")
            .field("steps", &self.now().step())
            .field("stop", &self.stop)
            .finish_non_exhaustive()
    }
}

impl Debugger {
    /// Stands before the program's first step, with no input yet.
    pub fn new(program: impl Into<Arc<Program>>) -> Debugger {
        Debugger::lenient(program.into(), Setup::default())
    }

    /// Like [`Debugger::new`], with input and start values.
    pub fn with_setup(program: impl Into<Arc<Program>>, setup: Setup) -> Result<Debugger, SetupError> {
        let program = program.into();
        setup.start(&program)?;
        Ok(Debugger::lenient(program, setup))
    }

    /// Leaves out any start value that does not suit the program, until an edit makes it suit.
    pub(crate) fn lenient(program: Arc<Program>, setup: Setup) -> Debugger {
        let (start, _) = setup.resolve(&program);
        Debugger {
            timeline: Timeline::new(program, &start, setup.spacing),
            setup,
            start,
            breakpoints: Breakpoints::default(),
            displays: Vec::new(),
            marks: Vec::new(),
            stop: Stop::Arrived,
            remark: None,
            pending: None,
            visited: 0,
            loop_reported_at: None,
            run_counts: RunCounts::default(),
            counted_to: 0,
            earlier: None,
            revision: 0,
        }
    }

    /// The program that runs.
    pub fn program(&self) -> &Arc<Program> {
        self.timeline.program()
    }

    /// Why the last move ended.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub(crate) fn remark(&self) -> Option<Remark> {
        self.remark
    }

    pub(crate) fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    pub(crate) fn start(&self) -> &Start {
        &self.start
    }

    pub(crate) fn now(&self) -> &Snapshot {
        self.timeline.now()
    }

    /// What expressions see at the present step.
    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope::new(self.timeline.history(), self.now())
    }

    pub(crate) fn displays(&self) -> &[Displayed] {
        &self.displays
    }

    pub(crate) fn marks(&self) -> &[(String, u64)] {
        &self.marks
    }

    /// Names the present step.
    pub(crate) fn mark(&mut self, name: &str) {
        self.marks.retain(|(other, _)| other != name);
        self.marks.push((name.into(), self.now().step()));
    }

    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    /// Computes up to `steps` ahead of the present, so that the length of a short run is known.
    pub(crate) fn look_ahead(&mut self, steps: u64) {
        if self.timeline.frontier() - self.now().step() < steps / 100 {
            self.timeline.look_ahead(self.now().step().saturating_add(steps));
        }
    }

    /// The last step that `rounds` and `plot` cover: the end of the run where that is known. Else it is as far
    /// as the user has been, since what was only computed ahead would squeeze that into a corner.
    pub(crate) fn horizon(&self) -> u64 {
        const MIN_STEPS: u64 = 1000;
        self.timeline.end().unwrap_or(self.visited.max(MIN_STEPS).min(self.timeline.frontier()))
    }

    /// Brings [`Debugger::run_counts`] to the present.
    pub(crate) fn count_runs(&mut self, monitor: &mut dyn Monitor) -> Result<&RunCounts, Cancelled> {
        let step = self.now().step();
        let history = self.timeline.history();
        let pulse = &mut |progress| monitor.pulse(self, progress);
        let mut counts = RunCounts::default();
        if step >= self.counted_to {
            counts.clone_from(&self.run_counts);
            history.count_runs(self.counted_to, step, &mut counts, pulse)?;
        } else if step < self.counted_to / 2 {
            history.count_runs(0, step, &mut counts, pulse)?;
        } else {
            let mut undone = RunCounts::default();
            history.count_runs(step, self.counted_to, &mut undone, pulse)?;
            counts.clone_from(&self.run_counts);
            counts.subtract(&undone);
        }
        self.run_counts = counts;
        self.counted_to = step;
        Ok(&self.run_counts)
    }

    /// The runs of each instruction so far, where they are counted up to the present.
    pub(crate) fn run_counts(&self) -> Option<&RunCounts> {
        (self.counted_to == self.now().step()).then_some(&self.run_counts)
    }
}
