//! The table of rounds and the plot, which stay open while the user moves about.

use crate::backend::{Debugger, Error, Location, Monitor, PlotColumn, Rounds};
pub use crate::commands::rounds::round_at;

/// More than most screens have, so that a new window size needs no new plot.
const PLOT_COLUMNS: usize = 480;
const MIN_PLOTTED_STEPS: u64 = 1024;
/// Going through a longer run after every move would make stepping slow.
const QUICK_STEPS: u64 = 2_000_000;

/// The run that a chart was made from.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Basis {
    revision: u64,
    last_step: u64,
}

impl Basis {
    fn of(debugger: &Debugger) -> Basis {
        Basis { revision: debugger.revision(), last_step: debugger.known_steps() }
    }

    /// A run without a known end is computed far ahead, and a plot of all that would be a solid block.
    fn of_plot(debugger: &Debugger) -> Basis {
        let whole = Basis::of(debugger);
        let near = debugger
            .steps()
            .saturating_mul(2)
            .checked_next_power_of_two()
            .unwrap_or(u64::MAX)
            .max(MIN_PLOTTED_STEPS);
        match debugger.final_step() {
            Some(_) => whole,
            None => Basis { last_step: whole.last_step.min(near), ..whole },
        }
    }
}

/// What the user asked for, and the answer once it is worked out.
#[derive(Clone)]
pub struct Chart<Subject, Data> {
    pub subject: Subject,
    pub data: Option<Result<Data, Error>>,
    basis: Option<Basis>,
}

impl<Subject, Data> Chart<Subject, Data> {
    pub fn new(subject: Subject) -> Self {
        Chart { subject, data: None, basis: None }
    }

    pub fn known(&self) -> Option<&Data> {
        self.data.as_ref()?.as_ref().ok()
    }

    /// `covers_now` tells whether the data has the present step in it.
    fn is_stale(&self, now: Basis, covers_now: bool) -> bool {
        self.basis.is_none_or(|basis| {
            basis.revision != now.revision || (now.last_step <= QUICK_STEPS && (basis != now || !covers_now))
        })
    }

    fn set(&mut self, basis: Basis, data: Result<Data, Error>) {
        self.data = Some(data);
        self.basis = Some(basis);
    }
}

#[derive(Clone, Default)]
pub struct Charts {
    /// Without a location it follows the run from loop to loop.
    pub rounds: Option<Chart<Option<Location>, Rounds>>,
    /// Of an expression.
    pub plot: Option<Chart<String, Vec<PlotColumn>>>,
}

impl Charts {
    /// Works out again what a move or a change has outdated.
    pub fn refresh(&mut self, debugger: &Debugger, monitor: &mut dyn Monitor) {
        if let Some(chart) = &mut self.rounds {
            let covers_now = chart.known().is_some_and(|rounds| round_at(rounds, debugger.steps()).is_some());
            if chart.is_stale(Basis::of(debugger), covers_now) {
                chart.set(Basis::of(debugger), debugger.rounds(chart.subject.clone(), monitor));
            }
        }
        if let Some(chart) = &mut self.plot {
            let basis = Basis::of_plot(debugger);
            let is_left_behind = chart.basis.is_some_and(|old| old.last_step < debugger.steps());
            if is_left_behind || chart.is_stale(basis, true) {
                chart.set(basis, debugger.plot_until(basis.last_step, &chart.subject, PLOT_COLUMNS, monitor));
            }
        }
    }
}
