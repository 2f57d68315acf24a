//! Moves through time, as data.

use super::location::Site;

/// Which way a move goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the end of the run.
    Forward,
    /// Towards its start.
    Backward,
}

/// How far a step goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// One machine instruction.
    Instruction,
    /// One line of source, into any call. A macro is one line.
    Line,
    /// One line of source, over any call.
    Over,
    /// Out of the call in progress: to its return, or back to its call. Outside any call it is a run.
    Out,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    Unit(Unit),
    Step(u64),
    Site(Site),
    Overflow,
    /// The next breakpoint, or else the end of the timeline.
    Stop,
}

/// A move for [`Debugger::travel`](crate::Debugger::travel).
#[derive(Clone, Debug)]
pub struct Move {
    pub(super) direction: Direction,
    pub(super) destination: Destination,
    pub(super) times: u64,
    pub(super) stops_at_breakpoints: bool,
    /// A breakpoint at the present step counts, as at the start of a program.
    pub(super) checks_present: bool,
    /// It runs on in an endless loop that an earlier move has reported.
    pub(super) passes_known_loop: bool,
}

impl Move {
    pub(super) fn new(direction: Direction, destination: Destination) -> Move {
        Move {
            direction,
            destination,
            times: 1,
            stops_at_breakpoints: true,
            checks_present: false,
            passes_known_loop: true,
        }
    }

    /// One step. A breakpoint on the way ends it sooner.
    pub fn step(direction: Direction, unit: Unit) -> Move {
        Move::new(direction, Destination::Unit(unit))
    }

    /// To the next breakpoint, or else the end or the start. Once a move has reported an endless loop,
    /// this one runs on in it until the monitor cancels.
    pub fn run(direction: Direction) -> Move {
        Move::new(direction, Destination::Stop)
    }

    /// Like [`Move::run`] forwards, but a breakpoint on the very next instruction stops it at once.
    pub fn launch() -> Move {
        Move { checks_present: true, ..Move::run(Direction::Forward) }
    }

    /// Forwards to a site. A breakpoint on the way ends it sooner.
    pub fn until(site: Site) -> Move {
        Move::new(Direction::Forward, Destination::Site(site))
    }

    /// To any step, past all breakpoints.
    pub fn seek(step: u64) -> Move {
        Move::new(Direction::Forward, Destination::Step(step)).past_breakpoints()
    }

    /// To the end of the run, past all breakpoints.
    pub fn to_end() -> Move {
        Move::run(Direction::Forward).past_breakpoints()
    }

    /// To just after the nearest step that overflows, past all breakpoints.
    pub fn to_overflow(direction: Direction) -> Move {
        Move::new(direction, Destination::Overflow).past_breakpoints()
    }

    /// The same move `count` times over. A breakpoint ends a counted step, and is what a run counts.
    pub fn times(self, count: u64) -> Move {
        Move { times: count, ..self }
    }

    pub(super) fn past_breakpoints(self) -> Move {
        Move { stops_at_breakpoints: false, passes_known_loop: false, ..self }
    }
}

/// Something about the last move that the state of the machine does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// There is no overflow in this direction.
    NoOverflow(Direction),
    /// The instruction at this address divided by zero, and the machine went on.
    ZeroDivision(u32),
    /// A return went to an address that no call left.
    StrayReturn {
        /// The address of the return, where it ran lately.
        address: Option<u32>,
        /// Where it went.
        target: u32,
    },
    /// The run has started over.
    Restarted,
    /// A retraced run lacks the values that the user set in the earlier one.
    WithoutEdits,
}
