//! Carries a debugger over to an edited program.

use std::sync::Arc;

use super::breakpoints::Trigger;
use super::error::{Error, Problem};
use super::expression::{Expression, Scope};
use super::location::Site;
use super::moves::{Destination, Direction, Move, Remark};
use super::{Debugger, EarlierRun, Monitor};
use crate::backend::timeline::stop::Stop;
use crate::backend::vm::exec::probes::RunCounts;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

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
    /// Restarts with an edited program, and carries the breakpoints over. `line_map` gives each old line's new
    /// number, or that of the line after a deleted one.
    pub fn reload(&mut self, new: Arc<Program>, line_map: &dyn Fn(usize) -> usize) {
        let old = self.program().clone();
        let snapshot = Snapshot::start(new.initial.clone());
        let scope = Scope::without_history(&new, &snapshot);
        let watch = |name: String, on_read| match Expression::parse(&new, &name)
            .and_then(|named| named.to_place(scope))
        {
            Ok(place) if on_read => Trigger::Read(place),
            Ok(place) => Trigger::Change(place),
            Err(_) => Trigger::Lost { name, on_read },
        };
        for point in &mut self.breakpoints.all {
            point.trigger = match point.trigger.clone() {
                Trigger::Break(site) => {
                    let address = follow(&old, &new, site.address, line_map).unwrap_or(site.address);
                    let line = new.line_at(address).filter(|_| site.is_line);
                    Trigger::Break(
                        line.and_then(|line| Site::of_line(&new, line)).unwrap_or(Site::at(address)),
                    )
                }
                Trigger::Change(place) => watch(old.place_name(place), false),
                Trigger::Read(place) => watch(old.place_name(place), true),
                Trigger::Lost { name, on_read } => watch(name, on_read),
                catch @ Trigger::Catch(_) => catch,
            };
        }
        for condition in self.breakpoints.all.iter_mut().filter_map(|point| point.condition.as_mut()) {
            condition.expression = Expression::parse(&new, &condition.text).ok();
        }
        (self.start, _) = self.setup.resolve(&new);
        let timeline = self.begin(new.clone());
        if timeline.now().step() > 0 {
            self.earlier = Some(EarlierRun { address: Some(timeline.now().state.pc), timeline });
        }
        if let Some(earlier) = &mut self.earlier {
            earlier.address = earlier.address.and_then(|address| follow(&old, &new, address, line_map));
        }
    }

    /// Whether [`Debugger::retrace`] has an earlier run to follow.
    pub fn can_retrace(&self) -> bool {
        self.earlier.is_some()
    }

    /// After a reload, runs the edited program with the old input, to the same visit of the same line.
    pub fn retrace(&mut self, monitor: &mut dyn Monitor) -> Result<Stop, Error> {
        let EarlierRun { timeline, address } = self.earlier.as_ref().ok_or(Problem::NoEarlierRun)?;
        let then = timeline.now();
        let mut counts = RunCounts::default();
        timeline
            .history()
            .count_runs(0, then.step(), &mut counts, &mut |progress| monitor.pulse(self, progress))?;
        let address = address.filter(|_| !then.state.halted);
        let visits = counts.at(then.state.pc) + 1;
        let input = timeline.input();
        let text = input.text.to_string();
        let has_ended = input.ended;
        let had_edits = timeline.history().edits().iter().any(|edit| !edit.is_override());
        self.begin(self.program().clone());
        self.timeline.adopt_input(text, has_ended);
        let request = address.map_or(Move::to_end(), |address| {
            let times = visits - u64::from(address == self.address());
            Move::new(Direction::Forward, Destination::Site(Site::at(address)))
                .past_breakpoints()
                .times(times)
        });
        let stop = self.travel(request, monitor);
        if had_edits {
            self.remark = Some(Remark::WithoutEdits);
        }
        Ok(stop)
    }
}
