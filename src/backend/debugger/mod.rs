//! The typed API: moves, breakpoints, values and causes. It returns data, and words nothing.

pub mod breakpoints;
pub mod changes;
pub mod derived;
mod detector;
pub mod error;
pub mod expression;
pub mod extent;
pub mod inspect;
pub mod location;
pub mod lost_values;
mod movement;
pub mod moves;
pub mod plot;
mod reload;
pub mod rounds;
pub mod run;
pub mod setup;
pub mod state;
pub mod step;
mod stopping;
#[cfg(test)]
mod tests;
pub mod why;

use std::sync::Arc;

use crate::backend::timeline::search::{Cancelled, Progress};
use crate::backend::timeline::stop::Stop;
use crate::backend::timeline::{Spacing, Start, Timeline};
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;
use breakpoints::Breakpoints;
use detector::PendingMove;
use expression::Scope;
use moves::Remark;
pub use setup::Setup;
use setup::SetupError;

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
    spacing: Spacing,
    breakpoints: Breakpoints,
    marks: Vec<(String, u64)>,
    stop: Stop,
    remark: Option<Remark>,
    /// The move that waits for input.
    pending: Option<PendingMove>,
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

    /// Like [`Debugger::with_setup`], but leaves out any start value that does not suit the program, until
    /// [`Debugger::reload`] makes it suit.
    pub fn lenient(program: Arc<Program>, setup: Setup) -> Debugger {
        let (start, _) = setup.resolve(&program);
        Debugger {
            timeline: Timeline::new(program, &start, Spacing::default()),
            spacing: Spacing::default(),
            setup,
            start,
            breakpoints: Breakpoints::default(),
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

    /// Starts over with a checkpoint every few steps, so that a short test meets many.
    #[cfg(test)]
    pub fn tightened(mut self) -> Debugger {
        self.spacing = crate::backend::timeline::tests::TIGHT;
        self.begin(self.program().clone());
        self
    }

    /// The program that runs.
    pub fn program(&self) -> &Arc<Program> {
        self.timeline.program()
    }

    /// Why the last move ended.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// Something about the last move that the state of the machine does not show.
    pub fn remark(&self) -> Option<Remark> {
        self.remark
    }

    /// What the run begins with.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    fn now(&self) -> &Snapshot {
        self.timeline.now()
    }

    /// What expressions see at the present step.
    fn scope(&self) -> Scope<'_> {
        Scope::new(self.timeline.history(), self.now())
    }

    /// The names given to steps, the oldest first. A mark is dropped when its step is forgotten.
    pub fn marks(&self) -> &[(String, u64)] {
        &self.marks
    }

    /// Names the present step.
    pub fn mark(&mut self, name: &str) {
        self.marks.retain(|(other, _)| other != name);
        self.marks.push((name.into(), self.now().step()));
    }
}
