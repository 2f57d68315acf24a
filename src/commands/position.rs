//! Where a move ended and why, in words.

use super::reply::{Reply, ReplyKind};
use super::report;
use crate::backend::{Debugger, Direction, Remark, Stop};
use crate::support::printable::clipped;

/// Why the last move ended, where there is more to say than that it did.
pub fn stop_reason(debugger: &Debugger) -> Option<String> {
    report::stop_reason(debugger.state(), debugger.stop())
}

/// What the state of the machine does not show about the last move.
pub fn remark(debugger: &Debugger) -> Option<String> {
    Some(match debugger.remark()? {
        Remark::NoOverflow(Direction::Forward) => "there is no later overflow".into(),
        Remark::NoOverflow(Direction::Backward) => "there is no earlier overflow".into(),
        Remark::ZeroDivision(address) => report::zero_division(debugger.program(), address),
        Remark::StrayReturn { address, target } => report::stray_return(debugger.program(), address, target),
        Remark::Restarted => "restarted".into(),
        Remark::WithoutEdits => "this run is without the values that you set".into(),
    })
}

/// "step 4, line 10: STC 2 counter, at STR counter".
pub fn next_instruction(debugger: &Debugger) -> String {
    let (program, state) = (debugger.program(), debugger.state());
    let next = match program.statement_at(state.address()) {
        _ if state.is_halted() => return format!("step {}, halted", debugger.steps()),
        Some(part) if part.continues_line => {
            format!("line {}: {}, at {}", part.span.line, program.source_of(part), part.text)
        }
        Some(whole) if whole.span.start < whole.span.end => {
            format!("line {}: {}", whole.span.line, program.source_of(whole))
        }
        _ => format!("{}: {}", program.location(state.address()), state.instruction_at(state.address())),
    };
    let rewritten = state.rewritten(state.address()).map_or(String::new(), |text| format!(" (now {text})"));
    clipped(&format!("step {}, {next}{rewritten}", debugger.steps()), 200)
}

/// The reply to a move: why it ended and where.
pub fn reply(debugger: &Debugger) -> Reply {
    let reason = stop_reason(debugger).map(|reason| match debugger.stop() {
        Stop::NeedsInput => reason + "; give it with `input TEXT`",
        _ => reason,
    });
    let place = (*debugger.stop() != Stop::Halted).then(|| next_instruction(debugger));
    let lines = reason.into_iter().chain(place);
    Reply { kind: ReplyKind::Moved, remark: remark(debugger), ..Reply::lines(lines) }
}
