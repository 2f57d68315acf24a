//! Every move, forwards and backwards, as a goal and the stops on the way to it.

use super::stops::{Breakpoints, Match};
use super::{Debugger, Monitor};
use crate::commands::reply::{Reply, ReplyKind};
use crate::commands::report;
use crate::machine::exec::bus::Event;
use crate::machine::exec::engine::Probe;
use crate::machine::exec::probes::{Touch, Tripwire};
use crate::machine::program::Program;
use crate::machine::state::Moment;
use crate::source::printable;
use crate::timeline::endless::LoopWatch;
use crate::timeline::search::{Cancelled, Progress};
use crate::timeline::stop::Stop;

/// Steps between two pulses.
const PULSE_STEPS: u64 = 1 << 16;
/// So few steps that running them again goes unnoticed.
const NEAR_STEPS: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// Where a move wants to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Step(u64),
    /// The start of a line, with fewer calls than this in progress.
    Line {
        depth_below: u64,
    },
    /// Anywhere with fewer calls than this in progress.
    Out {
        depth_below: u64,
    },
    Address(u32),
    /// Just after a step that overflowed, where it can be seen.
    Overflow,
    /// The end of the timeline.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub direction: Direction,
    pub goal: Goal,
    /// How often the goal must be met.
    pub times: u64,
    pub heeds_stops: bool,
}

impl Goal {
    fn arm(self, tripwire: &mut Tripwire) {
        match self {
            Goal::Line { depth_below } | Goal::Out { depth_below } => tripwire.depth_below = depth_below,
            Goal::Address(address) => tripwire.addresses.insert(address),
            Goal::Overflow => tripwire.catch(Event::Overflow),
            Goal::Step(_) | Goal::End => {}
        }
    }

    #[inline]
    fn is_met(self, program: &Program, moment: &Moment, touches: &[Touch]) -> bool {
        match self {
            Goal::Step(step) => moment.step() == step,
            Goal::Line { depth_below } => {
                let inside_macro = || {
                    program.statement_at(moment.state.pc).is_some_and(|statement| statement.continues_line)
                };
                moment.calls.depth() < depth_below && !inside_macro()
            }
            Goal::Out { depth_below } => moment.calls.depth() < depth_below,
            Goal::Address(address) => moment.state.pc == address && !moment.state.halted,
            Goal::Overflow => touches.contains(&Touch::Event(Event::Overflow)),
            Goal::End => false,
        }
    }

    /// A move that must end by itself is not cut short by a proof that the program does not.
    fn is_sure_to_be_met(self) -> bool {
        matches!(self, Goal::Step(_) | Goal::Line { depth_below: u64::MAX })
    }
}

/// The cheapest observer that notices all that a move must.
struct Lookout {
    tripwire: Tripwire,
    only_addresses: bool,
    idle: bool,
}

impl Lookout {
    fn new(program: &Program, stops: &Breakpoints, goal: Goal) -> Lookout {
        let mut tripwire = Tripwire::new(&program.architecture);
        stops.arm(program, &mut tripwire);
        goal.arm(&mut tripwire);
        let idle =
            stops.all().iter().all(|point| !point.enabled) && matches!(goal, Goal::Step(_) | Goal::End);
        Lookout { only_addresses: tripwire.needs_only_addresses(), idle, tripwire }
    }

    #[inline]
    fn watch<T>(
        &mut self,
        program: &Program,
        stops: &Breakpoints,
        goal: Goal,
        run: impl FnOnce(Probe) -> T,
    ) -> T {
        self.tripwire.touches.clear();
        // These tests spare a run the pause at each stop whose condition fails.
        let at_address =
            |moment: &Moment| goal == Goal::Address(moment.state.pc) || stops.breaks_at(program, moment);
        let after_step = |moment: &Moment, touches: &[Touch]| {
            let mut any = goal.is_met(program, moment, touches);
            stops.find(program, moment, touches, |_| any = true);
            any
        };
        run(match (self.idle, self.only_addresses) {
            (true, _) => Probe::None,
            (false, true) => Probe::Addresses(&self.tripwire.addresses, &at_address),
            (false, false) => Probe::Tested(&mut self.tripwire, &after_step),
        })
    }
}

/// A place in the past where a move may end: a stop, or else its goal.
struct Landing {
    step: u64,
    stop: Option<Match>,
}

impl Debugger {
    pub(crate) fn travel(&mut self, mut journey: Move, monitor: &mut dyn Monitor) -> Reply {
        let before = self.now().tally;
        let mut stops = if journey.heeds_stops { self.stops.clone() } else { Breakpoints::default() };
        let stop = match journey.direction {
            Direction::Forward => self.forwards(&mut journey, &mut stops, monitor),
            Direction::Backward => self.backwards(journey, &mut stops, monitor),
        };
        self.stop = stop.unwrap_or(Stop::Interrupted);
        if journey.heeds_stops {
            self.stops = stops;
        }
        self.timeline.settle();
        self.visited = self.visited.max(self.now().step());
        let waits = self.stop.wants_input();
        self.pending = waits.then_some(journey);
        let after = self.now().tally;
        let remark = match (journey.goal, journey.direction) {
            _ if waits || self.stop == Stop::Interrupted => None,
            (Goal::Overflow, Direction::Forward) if after.overflows == before.overflows => {
                Some("there is no later overflow".into())
            }
            (Goal::Overflow, Direction::Backward) if after == before => {
                Some("there is no earlier overflow".into())
            }
            _ if after.zero_divisions <= before.zero_divisions => None,
            _ if before.zero_divisions == 0 => {
                Some(report::zero_division(self.program(), after.first_zero_division))
            }
            _ => Some(report::zero_division(self.program(), after.last_zero_division)),
        };
        Reply { remark, ..self.position() }
    }

    /// Why the run stopped and where, and the displays.
    pub(crate) fn position(&self) -> Reply {
        let (program, now) = (self.program(), self.now());
        let reason = self.stop_reason().map(|reason| match self.stop {
            Stop::NeedsInput => reason + "; give it with `input TEXT`",
            _ => reason,
        });
        let next = match program.statement_at(now.state.pc) {
            _ if now.state.halted => "halted".into(),
            Some(part) if part.continues_line => {
                format!("line {}: {}, at {}", part.span.line, program.source_of(part), part.text)
            }
            Some(whole) if whole.span.start < whole.span.end => {
                format!("line {}: {}", whole.span.line, program.source_of(whole))
            }
            _ => format!(
                "{}: {}",
                program.location(now.state.pc),
                program.instruction_at(&now.state, now.state.pc)
            ),
        };
        let rewritten = program
            .rewritten(&now.state, now.state.pc)
            .map_or(String::new(), |text| format!(" (now {text})"));
        let place = (self.stop != Stop::Halted)
            .then(|| printable::clipped(&format!("step {}, {next}{rewritten}", now.step()), 200));
        let displays =
            self.displays.iter().map(|display| format!("{} = {}", display.text, display.value(self)));
        Reply { kind: ReplyKind::Moved, ..Reply::lines(reason.into_iter().chain(place).chain(displays)) }
    }

    pub fn stop_reason(&self) -> Option<String> {
        report::stop_reason(self.program(), self.now(), &self.stop, self.timeline.waiting_input())
    }

    fn forwards(
        &mut self,
        journey: &mut Move,
        stops: &mut Breakpoints,
        monitor: &mut dyn Monitor,
    ) -> Result<Stop, Cancelled> {
        let (program, goal, from) = (self.program().clone(), journey.goal, self.now().step());
        let last_step = if let Goal::Step(step) = goal { step } else { u64::MAX };
        let mut lookout = Lookout::new(&program, stops, goal);

        // Nothing else would end a search for the end of an endless program.
        let is_known = self.loop_reported_at.is_some_and(|step| step <= from) && journey.heeds_stops;
        let proves_loops = !goal.is_sure_to_be_met() && !is_known;
        // What is computed already is skipped, unless the start of an endless loop may lie close ahead.
        let loop_is_near =
            proves_loops && self.timeline.end().is_none() && self.timeline.frontier() - from < NEAR_STEPS;
        if lookout.idle && !loop_is_near {
            self.timeline.seek(last_step);
        }
        let mut loop_watch: Option<LoopWatch> = None;
        let (mut matches, mut pulse_step, mut pulse_printed) =
            (Vec::new(), from + PULSE_STEPS, self.now().tally.printed);
        while !self.now().state.halted && self.now().step() < last_step && journey.times > 0 {
            if proves_loops && loop_watch.is_none() && self.timeline.is_undisturbed_ahead() {
                loop_watch = Some(LoopWatch::new(self.now()));
            }
            let slice = loop_watch.as_ref().map_or(PULSE_STEPS, |watch| watch.until_due(self.now()));
            let budget = slice.min(last_step - self.now().step());
            if let Err(blocked) =
                lookout.watch(&program, stops, goal, |probe| self.timeline.advance(budget, probe))
            {
                return Ok(blocked.into());
            }
            let (now, touches) = (self.timeline.now(), &lookout.tripwire.touches);

            stops.find(&program, now, touches, |found| matches.push(found));
            if !matches.is_empty() {
                let reasons = stops.hit(&program, matches.drain(..));
                if !reasons.is_empty() {
                    return Ok(Stop::Hit(reasons));
                }
            }
            journey.times -= u64::from(goal.is_met(&program, now, touches));
            if let Some(watch) = loop_watch.as_mut().filter(|_| journey.times > 0)
                && let Some(proof) = watch.check(&program, now, self.timeline.input())
            {
                self.loop_reported_at = Some(now.step());
                return Ok(Stop::EndlessLoop(proof));
            }
            if now.step() >= pulse_step || now.tally.printed != pulse_printed {
                (pulse_step, pulse_printed) = (now.step() + PULSE_STEPS, now.tally.printed);
                let total = (last_step < u64::MAX).then(|| last_step - from);
                monitor.pulse(self, Progress { done: now.step() - from, total })?;
            }
        }
        Ok(if self.now().state.halted { Stop::Halted } else { Stop::Arrived })
    }

    fn backwards(
        &mut self,
        journey: Move,
        stops: &mut Breakpoints,
        monitor: &mut dyn Monitor,
    ) -> Result<Stop, Cancelled> {
        let (step, stop) = self.search_backwards(journey, stops, monitor)?;
        self.timeline.seek(step);
        Ok(stop)
    }

    fn search_backwards(
        &self,
        journey: Move,
        stops: &mut Breakpoints,
        monitor: &mut dyn Monitor,
    ) -> Result<(u64, Stop), Cancelled> {
        let Move { goal, mut times, .. } = journey;
        let (program, history, present) = (self.program(), self.timeline.history(), self.now().step());
        let mut lookout = Lookout::new(program, stops, goal);
        let first_step = if let Goal::Step(step) = goal { step } else { 0 };
        let mut stretches = history.stretches_before(present);
        while !lookout.idle
            && let Some((mut moment, end)) =
                stretches.previous(&mut |progress| monitor.pulse(self, progress))?
            && end > first_step
        {
            let mut landings = Vec::new();
            lookout.tripwire.touches.clear();
            loop {
                let (step, touches) = (moment.step(), &lookout.tripwire.touches);
                stops.find(program, &moment, touches, |found| {
                    landings.push(Landing { step: step - u64::from(found.after_step), stop: Some(found) });
                });
                if goal.is_met(program, &moment, touches) {
                    landings.push(Landing { step, stop: None });
                }
                if !lookout.watch(program, stops, goal, |probe| history.replay(&mut moment, end, probe)) {
                    break;
                }
            }
            // The state at the end belongs to the later stretch, but only this one saw the step to it.
            let last = if goal == Goal::Overflow { end.min(present - 1) } else { end - 1 };
            landings.retain(|landing| (first_step..=last).contains(&landing.step));
            landings.sort_by_key(|landing| landing.step);
            for here in landings.chunk_by(|one, other| one.step == other.step).rev() {
                let reasons = stops.hit(program, here.iter().filter_map(|landing| landing.stop));
                times -= u64::from(here.iter().any(|landing| landing.stop.is_none()));
                if !reasons.is_empty() || times == 0 {
                    return Ok((
                        here[0].step,
                        if reasons.is_empty() { Stop::Arrived } else { Stop::Hit(reasons) },
                    ));
                }
            }
        }
        Ok(match goal {
            Goal::Overflow => (present, self.stop.clone()),
            _ => (first_step, if first_step == 0 { Stop::Start } else { Stop::Arrived }),
        })
    }
}
