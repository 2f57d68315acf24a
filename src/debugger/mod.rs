//! A debugging session and its one command language, which every front end speaks.

pub mod expression;
mod reload;
pub mod stops;
#[cfg(test)]
mod tests;
pub mod travel;

use std::sync::Arc;

use crate::commands::format::Format;
use crate::commands::reply::{Failure, Reply};
use crate::commands::{self, report};
use crate::machine::exec::probes::RunCounts;
use crate::machine::program::Program;
use crate::machine::state::{Moment, Place};
use crate::timeline::search::{Cancelled, Progress};
use crate::timeline::stop::Stop;
use crate::timeline::{Spacing, Start, Timeline};
use expression::Expression;
use stops::Breakpoints;
use travel::Move;

/// The front end, as a long piece of work sees it.
pub trait Monitor {
    /// Called often during long work, and after each burst of output.
    fn pulse(&mut self, debugger: &Debugger, progress: Progress) -> Result<(), Cancelled>;
}

/// A host that shows nothing and cancels nothing.
impl Monitor for () {
    fn pulse(&mut self, _: &Debugger, _: Progress) -> Result<(), Cancelled> {
        Ok(())
    }
}

/// An expression that is shown after every move.
pub struct Displayed {
    pub text: String,
    pub format: Option<Format>,
    /// Fails where a name went missing in an edit.
    pub(crate) expression: Result<Expression, Failure>,
}

/// What the user asked a run to begin with.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub input: String,
    pub input_ended: bool,
    /// Assignments such as `n=7`.
    pub assignments: Vec<String>,
    pub spacing: Spacing,
}

impl Setup {
    pub fn start(&self, program: &Program) -> Result<Start, Failure> {
        let mut start =
            Start { input: self.input.clone(), input_ended: self.input_ended, values: Vec::new() };
        for text in &self.assignments {
            let assignment = expression::assignment(program, &Moment::start(start.state(program)), text);
            start.values.push(assignment.map_err(|failure| failure.within(text, 0))?);
        }
        Ok(start)
    }

    fn start_leniently(&self, program: &Program) -> Start {
        let moment = Moment::start(program.initial.clone());
        let values =
            self.assignments.iter().filter_map(|text| expression::assignment(program, &moment, text).ok());
        let without =
            || Start { input: self.input.clone(), input_ended: self.input_ended, values: values.collect() };
        self.start(program).unwrap_or_else(|_| without())
    }
}

pub struct Debugger {
    pub(crate) timeline: Timeline,
    setup: Setup,
    start: Start,
    pub(crate) stops: Breakpoints,
    pub(crate) displays: Vec<Displayed>,
    pub(crate) marks: Vec<(String, u64)>,
    pub(crate) stop: Stop,
    /// The move that waits for input.
    pending: Option<Move>,
    /// The furthest step that the user has been at.
    visited: u64,
    /// The step at which a proven endless loop stopped a run. A run from there on is not stopped again.
    loop_reported_at: Option<u64>,
    /// The runs of each instruction up to a step.
    run_counts: (u64, RunCounts),
    /// Where the user was before the program changed.
    earlier: Option<reload::Earlier>,
    /// Changes whenever the future does.
    revision: u64,
}

impl Debugger {
    pub fn new(program: Arc<Program>, setup: Setup) -> Result<Debugger, Failure> {
        setup.start(&program)?;
        Ok(Debugger::lenient(program, setup))
    }

    /// Leaves out any start value that does not apply, as long as it does not.
    pub fn lenient(program: Arc<Program>, setup: Setup) -> Debugger {
        let start = setup.start_leniently(&program);
        Debugger {
            timeline: Timeline::new(program, &start, setup.spacing),
            setup,
            start,
            stops: Breakpoints::default(),
            displays: Vec::new(),
            marks: Vec::new(),
            stop: Stop::Arrived,
            pending: None,
            visited: 0,
            loop_reported_at: None,
            run_counts: Default::default(),
            earlier: None,
            revision: 0,
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        self.timeline.program()
    }

    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    pub fn now(&self) -> &Moment {
        self.timeline.now()
    }

    pub fn stops(&self) -> &Breakpoints {
        &self.stops
    }

    pub fn displays(&self) -> &[Displayed] {
        &self.displays
    }

    pub fn marks(&self) -> &[(String, u64)] {
        &self.marks
    }

    /// Why the last move ended.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The file line of the next instruction.
    pub fn line(&self) -> Option<usize> {
        report::next_line(self.program(), self.now())
    }

    pub fn execute(&mut self, line: &str, monitor: &mut dyn Monitor) -> Result<Reply, Failure> {
        commands::execute(self, line, monitor)
    }

    /// Computes up to `steps` ahead of the present, so that the length of a short run is known.
    pub fn look_ahead(&mut self, steps: u64) {
        if self.timeline.frontier() - self.now().step() < steps / 100 {
            self.timeline.look_ahead(self.now().step().saturating_add(steps));
        }
    }

    /// Adds to the input, or ends it. Returns whether that replaced a future that the user had seen.
    pub fn give_input(&mut self, text: Option<&str>) -> bool {
        let replaced = text.is_some_and(|text| self.timeline.give_input(text));
        if text.is_none() {
            self.timeline.end_input();
        }
        self.stop = Stop::Arrived;
        self.loop_reported_at = None;
        replaced && self.forget_future()
    }

    /// Finishes the move that stopped for input, so that an answered step stays a step.
    pub fn resume(&mut self, monitor: &mut dyn Monitor) -> Reply {
        let pending = self.pending.take();
        pending.map_or_else(Reply::default, |pending| self.travel(pending, monitor))
    }

    /// Returns whether that replaced a future that the user had seen.
    pub(crate) fn set(&mut self, place: Place, pattern: u32) -> bool {
        // The screen's timeline shows as far as the run is computed.
        self.visited = self.visited.max(self.timeline.frontier());
        self.timeline.set(place, pattern);
        (self.stop, self.pending, self.loop_reported_at) = (Stop::Arrived, None, None);
        self.forget_future()
    }

    fn forget_future(&mut self) -> bool {
        let step = self.now().step();
        self.marks.retain(|&(_, marked)| marked <= step);
        if self.run_counts.0 > step {
            self.run_counts = Default::default();
        }
        self.revision += 1;
        std::mem::replace(&mut self.visited, step) > step
    }

    /// Starts `program` from step 0, and returns the run that this replaces.
    pub(crate) fn begin(&mut self, program: Arc<Program>) -> Timeline {
        let old =
            std::mem::replace(&mut self.timeline, Timeline::new(program, &self.start, self.setup.spacing));
        (self.stop, self.pending, self.loop_reported_at) = (Stop::Arrived, None, None);
        self.stops.forget_hits();
        self.forget_future();
        old
    }

    /// Brings [`Debugger::run_counts`] to the present.
    pub fn count_runs(&mut self, monitor: &mut dyn Monitor) -> Result<&RunCounts, Cancelled> {
        let (step, counted) = (self.now().step(), self.run_counts.0);
        let (history, pulse) = (self.timeline.history(), &mut |progress| monitor.pulse(self, progress));
        let mut counts = RunCounts::default();
        if step >= counted {
            counts.clone_from(&self.run_counts.1);
            history.count_runs(counted, step, &mut counts, pulse)?;
        } else if step < counted / 2 {
            history.count_runs(0, step, &mut counts, pulse)?;
        } else {
            let mut undone = RunCounts::default();
            history.count_runs(step, counted, &mut undone, pulse)?;
            counts.clone_from(&self.run_counts.1);
            counts.subtract(&undone);
        }
        self.run_counts = (step, counts);
        Ok(&self.run_counts.1)
    }

    /// The runs of each instruction so far, where they are counted up to the present.
    pub fn run_counts(&self) -> Option<&RunCounts> {
        (self.run_counts.0 == self.now().step()).then_some(&self.run_counts.1)
    }
}

impl Displayed {
    /// The value now, or why there is none.
    pub fn value(&self, debugger: &Debugger) -> String {
        let shown = self.expression.as_ref().map_err(Failure::clone);
        let shown =
            shown.and_then(|expression| expression.show(debugger.program(), debugger.now(), self.format));
        shown.unwrap_or_else(|failure| format!("({})", failure.message))
    }
}
