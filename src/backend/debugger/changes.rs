//! Changes to the run itself: values, the counter, input, and starting over.

use std::sync::Arc;

use super::Debugger;
use super::error::{Error, Problem};
use super::expression::assignment;
use super::location::{Location, Site};
use super::moves::Remark;
use crate::backend::timeline::Timeline;
use crate::backend::timeline::stop::Stop;
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

/// What a change did to the steps after the present one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aftermath {
    /// They stand, or none had been computed.
    FutureKept,
    /// They are forgotten, and will run anew.
    FutureReplaced,
}

impl Debugger {
    /// Changes a value. The change belongs to this step: going back undoes it, and going forwards does it again.
    pub fn write(&mut self, place: Place, value: i64) -> Result<Aftermath, Error> {
        let pattern = assignment::pattern_for(self.scope(), self.own(place)?, value)?;
        Ok(self.change(|timeline| timeline.set(place, pattern)))
    }

    /// Makes the instruction at `location` the next to run, even after a halt. Like a write, it belongs to this step.
    pub fn jump(&mut self, location: Location) -> Result<Aftermath, Error> {
        let site = Site::of(self.program(), &location)?;
        Ok(self.change(|timeline| timeline.set_counter(site.address)))
    }

    /// Adds to the input, exactly as given. Where the program is stuck at a word that is no number, the
    /// text takes that word's place.
    pub fn give_input(&mut self, text: &str) -> Aftermath {
        let is_replaced = self.timeline.give_input(text);
        self.forget_stop();
        if is_replaced { self.forget_future() } else { Aftermath::FutureKept }
    }

    /// Says that no more input will come.
    pub fn end_input(&mut self) {
        self.timeline.end_input();
        self.forget_stop();
    }

    /// Gives another answer: `text` takes the place of as many words, lines or characters of the input that
    /// waits. Later input stays.
    pub fn replace_input(&mut self, text: &str) -> Result<Aftermath, Error> {
        self.program().architecture.input.ok_or(Problem::NoInput)?;
        Ok(self.change(|timeline| timeline.replace_input(text)))
    }

    /// Starts over, without later input and changes. Breakpoints stay.
    pub fn restart(&mut self) {
        self.begin(self.program().clone());
        self.remark = Some(Remark::Restarted);
    }

    fn change(&mut self, change: impl FnOnce(&mut Timeline)) -> Aftermath {
        // A front end may show the steps that were computed ahead, so they count as visited.
        self.visited = self.visited.max(self.timeline.frontier());
        change(&mut self.timeline);
        self.pending = None;
        self.forget_stop();
        self.forget_future()
    }

    fn forget_stop(&mut self) {
        self.stop = Stop::Arrived;
        self.remark = None;
        self.loop_reported_at = None;
    }

    fn forget_future(&mut self) -> Aftermath {
        let step = self.now().step();
        self.marks.retain(|&(_, marked)| marked <= step);
        if self.counted_to > step {
            self.run_counts = RunCounts::default();
            self.counted_to = 0;
        }
        self.revision += 1;
        if std::mem::replace(&mut self.visited, step) > step {
            Aftermath::FutureReplaced
        } else {
            Aftermath::FutureKept
        }
    }

    /// Starts `program` from step 0, and returns the run that this replaces.
    pub(super) fn begin(&mut self, program: Arc<Program>) -> Timeline {
        let old = std::mem::replace(&mut self.timeline, Timeline::new(program, &self.start, self.spacing));
        self.pending = None;
        self.breakpoints.all.iter_mut().for_each(|point| point.hits = 0);
        self.forget_stop();
        self.forget_future();
        old
    }
}
