//! Carries a session over to an edited program.

use std::sync::Arc;

use super::expression::{self, Expression};
use super::stops::Trigger;
use super::travel::{Direction, Goal, Move};
use super::{Debugger, Monitor};
use crate::commands::reply::{Failure, Reply};
use crate::machine::exec::probes::RunCounts;
use crate::machine::program::Program;
use crate::machine::state::Moment;
use crate::timeline::Timeline;

/// The run before the edit.
pub struct Earlier {
    timeline: Timeline,
    /// Where its next instruction is in the present program.
    address: Option<u32>,
}

/// The instruction of `new` that stands for the one at `address` of `old`. Where its line is gone or
/// has no code now, that is the next one with code.
fn follow(old: &Program, new: &Program, address: u32, line_map: &dyn Fn(usize) -> usize) -> Option<u32> {
    let Some(line) = old.line_at(address) else { return Some(address) };
    let part = old.statements_on(line).position(|statement| statement.address == address)?;
    let line = line_map(line);
    let statement = new.statements_on(line).nth(part).or_else(|| new.statements_from(line).next());
    Some(statement.or(new.listing.statements.last())?.address)
}

impl Debugger {
    /// Restarts with `new`. `line_map` gives each old line's new number, or that of the line after a
    /// deleted one.
    pub fn reload(&mut self, new: Arc<Program>, line_map: &dyn Fn(usize) -> usize) {
        let old = self.program().clone();
        let moment = Moment::start(new.initial.clone());
        let watch = |name: String, on_read| match expression::place(&new, &moment, &name) {
            Ok(place) if on_read => Trigger::Read(place),
            Ok(place) => Trigger::Change(place),
            Err(_) => Trigger::Lost { name, on_read },
        };
        for point in &mut self.stops.points {
            point.trigger = match point.trigger.clone() {
                Trigger::Break(address) => {
                    Trigger::Break(follow(&old, &new, address, line_map).unwrap_or(address))
                }
                Trigger::Change(place) => watch(old.place_name(place), false),
                Trigger::Read(place) => watch(old.place_name(place), true),
                Trigger::Lost { name, on_read } => watch(name, on_read),
                catch @ Trigger::Catch(_) => catch,
            };
            if let Some(condition) = &mut point.condition {
                condition.expression = Expression::parse(&new, &condition.text);
            }
        }
        for display in &mut self.displays {
            display.expression = Expression::parse(&new, &display.text);
        }
        self.start = self.setup.start_leniently(&new);
        let timeline = self.begin(new.clone());
        if timeline.now().step() > 0 {
            self.earlier = Some(Earlier { address: Some(timeline.now().state.pc), timeline });
        }
        if let Some(earlier) = &mut self.earlier {
            earlier.address = earlier.address.and_then(|address| follow(&old, &new, address, line_map));
        }
    }

    pub fn can_retrace(&self) -> bool {
        self.earlier.is_some()
    }

    /// Runs the edited program with the old input, to the same visit of the same line.
    pub(crate) fn retrace(&mut self, monitor: &mut dyn Monitor) -> Result<Reply, Failure> {
        let Some(Earlier { timeline, address }) = &self.earlier else {
            return Err(Failure::new("there is no earlier run to follow; this works after an edit"));
        };
        let then = timeline.now();
        let mut counts = RunCounts::default();
        timeline
            .history()
            .count_runs(0, then.step(), &mut counts, &mut |progress| monitor.pulse(self, progress))?;
        let (goal, visits) = match address.filter(|_| !then.state.halted) {
            Some(address) => (Goal::Address(address), counts.at(then.state.pc) + 1),
            None => (Goal::End, 1),
        };
        let input = timeline.input();
        let typed = input.text.strip_prefix(&self.start.input).unwrap_or("").to_string();
        let (ended, had_edits) = (input.ended, !timeline.history().edits().is_empty());
        self.begin(self.program().clone());
        self.timeline.give_input(&typed);
        if ended {
            self.timeline.end_input();
        }
        let times = visits - u64::from(goal == Goal::Address(self.now().state.pc));
        let mut reply =
            self.travel(Move { direction: Direction::Forward, goal, times, heeds_stops: false }, monitor);
        reply.remark =
            had_edits.then(|| "this run is without the values that you set".into()).or(reply.remark);
        Ok(reply)
    }
}
