//! Where a move wants to end, and the cheapest way to notice that during a run.

use super::breakpoints::{Breakpoints, HitContext};
use super::expression::Scope;
use super::location::{LastAddresses, Site};
use super::moves::{Destination, Direction, Move, Unit};
use crate::backend::timeline::history::History;
use crate::backend::timeline::stop::Hit;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Touch, WatchObserver};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

/// A move's destination, resolved against the step that the move starts at.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    Site(Site),
    /// Just after a step that overflowed, where it can be seen.
    Overflow,
    /// The end of the timeline.
    End,
}

/// A move under way.
#[derive(Clone, Debug)]
pub struct PendingMove {
    pub request: Move,
    pub goal: Goal,
    /// How often the goal must still be met. For [`Goal::End`], how many hits.
    pub times: u64,
}

impl PendingMove {
    pub fn new(mut request: Move, now: &Snapshot) -> PendingMove {
        let depth = now.calls.depth();
        let mut times = request.times;
        let goal = match request.destination {
            Destination::Unit(Unit::Instruction) => {
                times = times.min(1);
                Goal::Step(match request.direction {
                    Direction::Forward => now.step().saturating_add(request.times),
                    Direction::Backward => now.step().saturating_sub(request.times),
                })
            }
            Destination::Unit(Unit::Line) => Goal::Line { depth_below: u64::MAX },
            Destination::Unit(Unit::Over) => Goal::Line { depth_below: depth + 1 },
            Destination::Unit(Unit::Out) => Goal::Out { depth_below: depth },
            Destination::Step(step) => {
                times = times.min(1);
                request.direction = if step < now.step() { Direction::Backward } else { Direction::Forward };
                Goal::Step(step)
            }
            Destination::Site(ref site) => Goal::Site(site.clone()),
            Destination::Overflow => Goal::Overflow,
            Destination::Stop => Goal::End,
        };
        PendingMove { request, goal, times }
    }

    /// Counts an arrival with `depth` calls in progress, and sets the next goal from there, so that `next 3` equals
    /// three of `next`. An arrival that is deeper than the present goal does not count.
    pub fn arrive(&mut self, depth: u64) {
        match &mut self.goal {
            Goal::Line { depth_below } | Goal::Out { depth_below } if depth >= *depth_below => return,
            Goal::Line { depth_below } if *depth_below < u64::MAX => *depth_below = depth + 1,
            Goal::Out { depth_below } => *depth_below = depth,
            _ => {}
        }
        self.times = self.times.saturating_sub(1);
    }

    /// Counts a stop at a breakpoint, and returns whether it ends the move.
    pub fn ends_at_hit(&mut self) -> bool {
        if self.goal == Goal::End {
            self.times = self.times.saturating_sub(1);
        }
        self.goal != Goal::End || self.times == 0
    }
}

impl Goal {
    #[inline]
    fn is_met(&self, context: &HitContext) -> bool {
        let Scope { program, snapshot, .. } = context.scope;
        match *self {
            Goal::Step(step) => snapshot.step() == step,
            Goal::Line { depth_below } => {
                let inside_macro = || {
                    program.statement_at(snapshot.state.pc).is_some_and(|statement| statement.continues_line)
                };
                snapshot.calls.depth() < depth_below && !inside_macro()
            }
            Goal::Out { depth_below } => snapshot.calls.depth() < depth_below,
            Goal::Site(ref site) => site.is_entered(snapshot, context.last_addresses),
            Goal::Overflow => context.touches.contains(&Touch::Event(Event::Overflow)),
            Goal::End => false,
        }
    }
}

/// Chooses the cheapest observer that notices all that a move must.
pub struct StopDetector {
    goal: Goal,
    observer: WatchObserver,
    last_addresses: LastAddresses,
    needs_only_addresses: bool,
    /// Nothing can end the move on its way.
    pub is_idle: bool,
}

impl StopDetector {
    pub fn new(program: &Program, breakpoints: &Breakpoints, goal: &Goal) -> StopDetector {
        let mut observer = WatchObserver::new(&program.architecture);
        breakpoints.arm(program, &mut observer);
        match *goal {
            Goal::Line { depth_below } | Goal::Out { depth_below } => observer.depth_below = depth_below,
            Goal::Site(ref site) => site.addresses().for_each(|address| observer.addresses.insert(address)),
            Goal::Overflow => observer.catch(Event::Overflow),
            Goal::Step(_) | Goal::End => {}
        }
        StopDetector {
            goal: goal.clone(),
            needs_only_addresses: observer.needs_only_addresses(),
            is_idle: breakpoints.enabled().next().is_none() && matches!(goal, Goal::Step(_) | Goal::End),
            observer,
            last_addresses: LastAddresses::default(),
        }
    }

    /// Starts afresh at `snapshot`. `previous` is the address of the step before it.
    pub fn begin_at(&mut self, snapshot: &Snapshot, previous: Option<u32>) {
        self.observer.touches.clear();
        self.last_addresses = LastAddresses::default();
        if let Some(address) = previous {
            self.last_addresses.visit(snapshot.step() - 1, address);
        }
        self.last_addresses.visit(snapshot.step(), snapshot.state.pc);
    }

    /// Calls `run` with a probe that pauses wherever [`StopDetector::check`] may find something.
    #[inline]
    pub fn observe<T>(
        &mut self,
        program: &Program,
        breakpoints: &Breakpoints,
        run: impl FnOnce(Probe) -> T,
    ) -> T {
        let StopDetector { goal, observer, last_addresses, .. } = self;
        observer.touches.clear();
        // Testing here spares a run the pause at each breakpoint whose condition fails.
        let pauses = |snapshot: &Snapshot, touches: &[Touch]| {
            last_addresses.visit(snapshot.step(), snapshot.state.pc);
            let scope = Scope::without_history(program, snapshot);
            let context = HitContext { scope, touches, after_step: snapshot, last_addresses };
            goal.is_met(&context) || breakpoints.hits(&context).next().is_some()
        };
        let at_address = |snapshot: &Snapshot| pauses(snapshot, &[]);
        run(match (self.is_idle, self.needs_only_addresses) {
            (true, _) => Probe::None,
            (false, true) => Probe::Addresses(&observer.addresses, &at_address),
            (false, false) => Probe::Tested(observer, &pauses),
        })
    }

    /// Hands over the hits where a run has paused, and returns whether the goal is met there.
    #[inline]
    pub fn check(
        &mut self,
        history: &History,
        snapshot: &Snapshot,
        breakpoints: &Breakpoints,
        found: impl FnMut(Hit),
    ) -> bool {
        let program = history.program();
        self.last_addresses.visit(snapshot.step(), snapshot.state.pc);
        history.log.apply_overrides(program, snapshot.step(), &mut self.observer.touches);
        let context = HitContext {
            scope: Scope::new(history, snapshot),
            touches: &self.observer.touches,
            after_step: &history.log.before_sets(program, snapshot),
            last_addresses: &self.last_addresses,
        };
        breakpoints.hits(&context).for_each(found);
        self.goal.is_met(&context)
    }
}
