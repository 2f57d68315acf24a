//! Every way that a run ends.

use super::endless::Proof;
use crate::machine::fault::{Blocked, Fault};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Stop {
    /// The move is done.
    #[default]
    Arrived,
    /// Going back met the start of the run.
    Start,
    /// Breakpoints, watches or catches, each as the user reads it.
    Hit(Vec<String>),
    Interrupted,
    Halted,
    NeedsInput,
    Fault(Fault),
    StepLimit,
    EndlessLoop(Proof),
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

    /// The `status` field of the JSON state.
    pub fn status(&self) -> &'static str {
        match self {
            Stop::Arrived | Stop::Start | Stop::Hit(_) | Stop::Interrupted => "paused",
            Stop::Halted => "halted",
            Stop::NeedsInput => "needs-input",
            Stop::Fault(_) => "fault",
            Stop::StepLimit => "step-limit",
            Stop::EndlessLoop(_) => "endless-loop",
        }
    }
}
