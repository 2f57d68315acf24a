//! Every way that a move ends.

use super::endless::Proof;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::state::Place;

/// Why a move ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The move is done.
    #[default]
    Arrived,
    /// Going back met the start of the run.
    Start,
    /// Breakpoints, watches or catches fired: at least one.
    Hit(Vec<Hit>),
    /// The monitor cancelled the move.
    Interrupted,
    /// The program has halted.
    Halted,
    /// The next instruction reads input, and there is none.
    NeedsInput,
    /// The next instruction cannot run. Nothing has changed.
    Fault(Fault),
    /// A run with a limit on its steps has reached it.
    StepLimit,
    /// The program never halts. The run stands where the loop first comes round.
    EndlessLoop(Proof),
}

/// The number of a breakpoint, watch or catch. They count from 1, and none is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BreakpointId(pub(in crate::backend) u32);

impl BreakpointId {
    /// The number that users know it by.
    pub fn number(self) -> u32 {
        self.0
    }
}

impl std::fmt::Display for BreakpointId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A breakpoint, watch or catch that fired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// Which one.
    pub id: BreakpointId,
    /// What happened.
    pub kind: HitKind,
    /// Its condition could not be computed, which stops a run too.
    pub condition_failed: bool,
}

/// What made a breakpoint, watch or catch fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HitKind {
    /// The run is at a breakpoint.
    Breakpoint {
        /// The instruction that runs next.
        address: u32,
    },
    /// A watched place changed.
    Change {
        /// The watched place.
        place: Place,
        /// Its value before the step.
        old: i64,
        /// Its value after the step.
        new: i64,
    },
    /// A watched place was read.
    Read {
        /// The watched place.
        place: Place,
        /// What it held.
        value: i64,
    },
    /// A caught event happened.
    Catch(Event),
}

impl From<Blocked> for Stop {
    fn from(blocked: Blocked) -> Stop {
        match blocked {
            Blocked::NeedsInput => Stop::NeedsInput,
            Blocked::Fault(fault) => Stop::Fault(fault),
        }
    }
}

impl Stop {
    /// Whether more input, or better, would let the run go on.
    pub fn wants_input(&self) -> bool {
        matches!(self, Stop::NeedsInput | Stop::Fault(Fault::BadNumber | Fault::WideCharacter))
    }
}
