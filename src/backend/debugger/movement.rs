//! Carries out moves, forwards and backwards.

use super::breakpoints::Breakpoints;
use super::detector::{Goal, PendingMove, StopDetector};
use super::moves::{Destination, Direction, Move, Remark, Unit};
use super::{Debugger, Monitor};
use crate::backend::timeline::KEPT_OUTPUT;
use crate::backend::timeline::endless::LoopDetector;
use crate::backend::timeline::search::{Cancelled, Progress};
use crate::backend::timeline::stop::{Hit, HitKind, Stop};
use crate::backend::vm::state::RunCounters;

/// Steps between two calls of the monitor.
const PULSE_STEPS: u64 = 1 << 16;
/// So few steps that running them again goes unnoticed.
const NEAR_STEPS: u64 = 1 << 20;

/// A step in the past where a move may end.
struct Candidate {
    step: u64,
    reason: Reason,
}

enum Reason {
    Hit(Hit),
    Goal { depth: u64 },
}

impl Debugger {
    /// Goes one step. A breakpoint on the way ends it sooner.
    pub fn step(&mut self, direction: Direction, unit: Unit) -> Stop {
        self.travel(Move { passes_known_loop: false, ..Move::step(direction, unit) }, &mut ())
    }

    /// Runs to the next breakpoint, or else to the end or the start. In a proven endless loop each call
    /// goes round once more; a loop too long to prove needs [`Debugger::travel`] and a monitor.
    pub fn run(&mut self, direction: Direction) -> Stop {
        self.travel(Move { passes_known_loop: false, ..Move::run(direction) }, &mut ())
    }

    /// Goes to any step, past all breakpoints. Where the run ends sooner, it stops there.
    pub fn seek(&mut self, step: u64) -> Stop {
        self.travel(Move::seek(step), &mut ())
    }

    /// Makes any move. The monitor hears of its progress, and can cancel it: a move forwards then stays
    /// where it has come to, and one backwards where it began.
    pub fn travel(&mut self, request: Move, monitor: &mut dyn Monitor) -> Stop {
        self.carry_out(PendingMove::new(request, self.now()), monitor)
    }

    /// Finishes the move that stopped for input or was cancelled, so that an answered step stays a step.
    pub fn resume(&mut self, monitor: &mut dyn Monitor) -> Stop {
        match self.pending.take() {
            Some(pending) => self.carry_out(pending, monitor),
            None => self.stop.clone(),
        }
    }

    /// Whether [`Debugger::resume`] has a move to finish.
    pub fn can_resume(&self) -> bool {
        self.pending.is_some()
    }

    fn carry_out(&mut self, mut pending: PendingMove, monitor: &mut dyn Monitor) -> Stop {
        self.remark = None;
        if pending.times == 0 {
            return self.stop.clone();
        }
        let before = self.now().counters;
        let stops_at_breakpoints = pending.request.stops_at_breakpoints;
        let mut breakpoints =
            if stops_at_breakpoints { self.breakpoints.clone() } else { Breakpoints::default() };
        let stop = match pending.request.direction {
            Direction::Forward => self.forwards(&mut pending, &mut breakpoints, monitor),
            Direction::Backward => {
                let found = self.search_backwards(&mut pending, &mut breakpoints, monitor);
                found.inspect(|&(step, _)| self.timeline.seek(step)).map(|(_, stop)| stop)
            }
        };
        self.stop = stop.unwrap_or(Stop::Interrupted);
        if stops_at_breakpoints && (self.stop != Stop::Interrupted || self.now().counters != before) {
            self.breakpoints = breakpoints;
        }
        self.timeline.settle();
        self.visited = self.visited.max(self.now().step());
        self.remark = self.remark_on(&pending, before);
        self.pending = match (&self.stop, pending.request.direction) {
            // A search backwards that is cancelled has gone nowhere, and starts over.
            (Stop::Interrupted, Direction::Backward) => Some(PendingMove::new(pending.request, self.now())),
            (stop, _) => (stop.wants_input() || *stop == Stop::Interrupted).then_some(pending),
        };
        self.stop.clone()
    }

    fn remark_on(&self, pending: &PendingMove, before: RunCounters) -> Option<Remark> {
        let after = self.now().counters;
        let direction = pending.request.direction;
        let found_no_overflow = match direction {
            Direction::Forward => after.overflows == before.overflows,
            Direction::Backward => after == before,
        };
        if self.stop.wants_input() || self.stop == Stop::Interrupted {
            None
        } else if pending.goal == Goal::Overflow && found_no_overflow {
            Some(Remark::NoOverflow(direction))
        } else if after.stray_returns > before.stray_returns {
            let address = self
                .timeline
                .recent()
                .find(|effects| effects.is_stray_return())
                .map(|effects| effects.address);
            Some(Remark::StrayReturn { address, target: after.last_stray_return })
        } else if after.zero_divisions > before.zero_divisions {
            let is_first = before.zero_divisions == 0;
            Some(Remark::ZeroDivision(if is_first {
                after.first_zero_division
            } else {
                after.last_zero_division
            }))
        } else {
            None
        }
    }

    /// Whether a proof of an endless loop may end the move. It never cuts short one that ends by itself.
    fn proves_loops(&self, pending: &PendingMove) -> bool {
        let ends_by_itself = match pending.request.destination {
            Destination::Step(_) | Destination::Unit(Unit::Instruction | Unit::Line) => true,
            Destination::Unit(Unit::Over) => !self.program().architecture.has_calls,
            _ => false,
        };
        let is_known = self.loop_reported_at.is_some_and(|step| step <= self.now().step());
        !(ends_by_itself || (is_known && pending.request.passes_known_loop))
    }

    fn forwards(
        &mut self,
        pending: &mut PendingMove,
        breakpoints: &mut Breakpoints,
        monitor: &mut dyn Monitor,
    ) -> Result<Stop, Cancelled> {
        let from = self.now().step();
        let (mut again, at_start) = (pending.clone(), breakpoints.clone());
        let last_step = if let Goal::Step(step) = pending.goal { step } else { u64::MAX };
        let stop = self.run_forwards(pending, breakpoints, last_step, self.proves_loops(pending), monitor)?;
        let Stop::EndlessLoop(proof) = &stop else { return Ok(stop) };
        // A loop is proved only after it has gone round a few times. Where the later rounds have added hits, the move
        // is repeated up to the end of the first.
        let step = proof.first_return().max(from);
        let hits =
            |points: &Breakpoints| points.all.iter().map(|point| (point.id, point.hits)).collect::<Vec<_>>();
        if hits(breakpoints) != hits(&at_start) {
            *breakpoints = at_start;
            self.timeline.seek(from);
            self.run_forwards(&mut again, breakpoints, step, false, &mut ())?;
        }
        self.timeline.seek(step);
        self.loop_reported_at = Some(self.now().step());
        Ok(stop)
    }

    fn run_forwards(
        &mut self,
        pending: &mut PendingMove,
        breakpoints: &mut Breakpoints,
        last_step: u64,
        proves_loops: bool,
        monitor: &mut dyn Monitor,
    ) -> Result<Stop, Cancelled> {
        let program = self.program().clone();
        let from = self.now().step();
        let mut detector = StopDetector::new(&program, breakpoints, &pending.goal);
        detector.begin_at(self.now(), self.timeline.recent().next().map(|last| last.address));
        let mut hits = Vec::new();
        if std::mem::take(&mut pending.request.checks_present) {
            detector.check(self.timeline.history(), self.now(), breakpoints, |hit| hits.push(hit));
            let hits = breakpoints.count(hits.drain(..));
            if !hits.is_empty() {
                return Ok(Stop::Hit(hits));
            }
        }
        // What is computed already is skipped, unless the start of an endless loop may lie close ahead.
        let loop_is_near =
            proves_loops && self.timeline.end().is_none() && self.timeline.frontier() - from < NEAR_STEPS;
        if detector.is_idle && !loop_is_near {
            self.timeline.seek(last_step);
        }
        let mut loop_detector = proves_loops.then(|| LoopDetector::new(self.now()));
        let mut pulse_step = from + PULSE_STEPS;
        let mut pulse_printed = self.now().counters.printed;
        while !self.now().state.halted && self.now().step() < last_step && pending.times > 0 {
            let slice = loop_detector.as_ref().map_or(PULSE_STEPS, |watch| watch.until_due(self.now()));
            let budget = slice.min(last_step - self.now().step());
            if let Err(blocked) =
                detector.observe(&program, breakpoints, |probe| self.timeline.advance(budget, probe))
            {
                return Ok(blocked.into());
            }
            let (history, now) = (self.timeline.history(), self.timeline.now());
            let has_arrived = detector.check(history, now, breakpoints, |hit| hits.push(hit));
            if !hits.is_empty() {
                let hits = breakpoints.count(hits.drain(..));
                if !hits.is_empty() && pending.ends_at_hit() {
                    return Ok(Stop::Hit(hits));
                } else if !hits.is_empty() {
                    // `continue 3` must act as three of `continue`, and each of those starts a new proof.
                    loop_detector = proves_loops.then(|| LoopDetector::new(now));
                }
            }
            if has_arrived {
                let times = pending.times;
                pending.arrive(now.calls.depth());
                if pending.times < times && pending.times > 0 && proves_loops {
                    loop_detector = None;
                }
            }
            if proves_loops && pending.times > 0 && !has_arrived {
                let watch = loop_detector.get_or_insert_with(|| LoopDetector::new(now));
                if let Some(proof) = watch.check(&program, &history.log, now) {
                    return Ok(Stop::EndlessLoop(proof));
                }
            }
            // Output past the kept part would be lost, so the monitor gets it at once. Other output waits,
            // so that the extra rounds before a loop proof are not shown.
            let output_is_due =
                now.counters.printed != pulse_printed && now.counters.printed >= KEPT_OUTPUT as u64;
            if now.step() >= pulse_step || output_is_due {
                pulse_step = now.step() + PULSE_STEPS;
                pulse_printed = now.counters.printed;
                let total = (last_step < u64::MAX).then(|| last_step - from);
                monitor.pulse(self, Progress { done: now.step() - from, total })?;
            }
        }
        Ok(if self.now().state.halted { Stop::Halted } else { Stop::Arrived })
    }

    fn search_backwards(
        &self,
        pending: &mut PendingMove,
        breakpoints: &mut Breakpoints,
        monitor: &mut dyn Monitor,
    ) -> Result<(u64, Stop), Cancelled> {
        let (program, history) = (self.program(), self.timeline.history());
        let present = self.now().step();
        let mut detector = StopDetector::new(program, breakpoints, &pending.goal);
        let first_step = if let Goal::Step(step) = pending.goal { step } else { 0 };
        let mut last_arrival = None;
        let mut stretches = history.stretches_before(present);
        while !detector.is_idle
            && let Some((mut snapshot, end)) =
                stretches.previous(&mut |progress| monitor.pulse(self, progress))?
            && end > first_step
        {
            let start = snapshot.step();
            let is_inside_line =
                |line| program.statements_on(line).skip(1).any(|part| part.address == snapshot.state.pc);
            let needs_previous = program.line_at(snapshot.state.pc).is_some_and(is_inside_line);
            detector.begin_at(
                &snapshot,
                needs_previous.then(|| history.effects_of(start)).flatten().map(|last| last.address),
            );
            let mut candidates = Vec::new();
            loop {
                let step = snapshot.step();
                // Going backwards, a watch or catch stops before its step.
                let add_hit = |hit: Hit| {
                    let step = if matches!(hit.kind, HitKind::Breakpoint { .. }) {
                        Some(step)
                    } else {
                        step.checked_sub(1)
                    };
                    candidates.extend(step.map(|step| Candidate { step, reason: Reason::Hit(hit) }));
                };
                if detector.check(history, &snapshot, breakpoints, add_hit) {
                    candidates
                        .push(Candidate { step, reason: Reason::Goal { depth: snapshot.calls.depth() } });
                }
                if !detector.observe(program, breakpoints, |probe| history.replay(&mut snapshot, end, probe))
                {
                    break;
                }
            }
            // The step `end` is a candidate of the later stretch, except for an overflow, which only
            // this stretch has observed.
            let last = if pending.goal == Goal::Overflow { end.min(present - 1) } else { end - 1 };
            candidates.retain(|candidate| (first_step.max(start)..=last).contains(&candidate.step));
            candidates.sort_by_key(|candidate| candidate.step);
            for here in candidates.chunk_by(|one, other| one.step == other.step).rev() {
                let mut hits = Vec::new();
                for candidate in here {
                    match candidate.reason {
                        Reason::Hit(hit) => hits.push(hit),
                        Reason::Goal { depth } => {
                            pending.arrive(depth);
                            last_arrival = Some(candidate.step);
                        }
                    }
                }
                let hits = breakpoints.count(hits);
                if !hits.is_empty() && pending.ends_at_hit() {
                    return Ok((here[0].step, Stop::Hit(hits)));
                } else if pending.times == 0 {
                    return Ok((here[0].step, Stop::Arrived));
                }
            }
        }
        Ok(match (&pending.goal, last_arrival) {
            (Goal::Overflow, None) => (present, self.stop.clone()),
            (Goal::Overflow, Some(step)) => (step, Stop::Arrived),
            _ => (first_step, if first_step == 0 { Stop::Start } else { Stop::Arrived }),
        })
    }
}
