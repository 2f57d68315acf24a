//! A value over the whole run.

use std::borrow::Cow;

use super::error::Error;
use super::expression::{Expression, Scope};
use super::{Debugger, Monitor};
use crate::backend::timeline::plot::PlotColumn;

/// More columns than any screen has.
const MAX_WIDTH: usize = 4096;

impl Debugger {
    /// The value of an expression in up to `width` columns, from the start to the end of the run, or
    /// else to the furthest step that has been visited.
    pub fn plot(
        &self,
        expression: &str,
        width: usize,
        monitor: &mut dyn Monitor,
    ) -> Result<Vec<PlotColumn>, Error> {
        self.plot_until(self.charted().1, expression, width, monitor)
    }

    /// Like [`Debugger::plot`], up to a `last` step, or as near to it as [`Debugger::look_ahead`] reaches.
    pub fn plot_until(
        &self,
        last: u64,
        expression: &str,
        width: usize,
        monitor: &mut dyn Monitor,
    ) -> Result<Vec<PlotColumn>, Error> {
        let expression = Expression::parse(self.program(), expression)?;
        let timeline =
            if last <= self.known_steps() { Cow::Borrowed(&self.timeline) } else { self.charted().0 };
        let history = timeline.history();
        Ok(history.plot(
            last.min(timeline.frontier()),
            width.min(MAX_WIDTH),
            expression.inputs().as_deref(),
            &|snapshot| expression.value_in(Scope::new(history, snapshot)),
            &mut |progress| monitor.pulse(self, progress),
        )?)
    }
}
