//! How a run ends, for other programs to read: as an exit status, and as a word in JSON.

use crate::backend::Stop;

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    Failure = 1,
    Usage = 2,
    Fault = 3,
    Unfinished = 4,
    /// Only from `vnvm exec`.
    UnknownOpcode = 42,
}

impl From<&Stop> for Status {
    fn from(stop: &Stop) -> Status {
        match stop {
            Stop::Fault(_) | Stop::NeedsInput => Status::Fault,
            Stop::StepLimit | Stop::EndlessLoop(_) => Status::Unfinished,
            _ => Status::Success,
        }
    }
}

/// The `status` field of the JSON state.
pub fn name(stop: &Stop) -> &'static str {
    match stop {
        Stop::Arrived | Stop::Start | Stop::Hit(_) | Stop::Interrupted => "paused",
        Stop::Halted => "halted",
        Stop::NeedsInput => "needs-input",
        Stop::Fault(_) => "fault",
        Stop::StepLimit => "step-limit",
        Stop::EndlessLoop(_) => "endless-loop",
    }
}
