//! The commands that move through time.

use super::call::Call;
use super::reply::{Failure, Reply};
use super::{breaks, position, stops};
use crate::backend::{Debugger, Direction, Move, Unit};
use crate::support::names::suggestion;
use crate::support::number::looks_numeric;
use crate::support::printable::quoted;

pub const ENDS: [&str; 2] = ["start", "end"];

pub const NO_CALL: &str = "no call is in progress; `continue` runs on, and `reverse-continue` goes back";

pub fn go(debugger: &mut Debugger, call: &mut Call, request: Move) -> Result<Reply, Failure> {
    debugger.travel(request, call.monitor);
    Ok(position::reply(debugger))
}

/// Makes the move as many times as the argument says.
pub fn counted(debugger: &mut Debugger, call: &mut Call, request: Move) -> Result<Reply, Failure> {
    let times = if call.arguments.is_empty() { 1 } else { call.count(call.arguments)? };
    go(debugger, call, request.times(times))
}

pub fn out(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    if debugger.state().call_depth() == 0 {
        return Err(Failure::new(NO_CALL));
    }
    go(debugger, call, Move::step(direction, Unit::Out))
}

pub fn run(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    // Input that was queued for the first run must not be lost to it.
    if debugger.steps() > 0 {
        debugger.restart();
    }
    go(debugger, call, Move::launch())
}

pub fn until(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let location = breaks::location(debugger.program(), call, call.arguments)?;
    let site = call.locate(call.arguments, debugger.site(&location))?;
    let remark = stops::remark_on(debugger.program(), &location, site.address);
    let mut reply = go(debugger, call, Move::until(site))?;
    reply.remark = reply.remark.or(remark);
    Ok(reply)
}

pub fn retrace(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    debugger.retrace(call.monitor)?;
    Ok(position::reply(debugger))
}

pub fn goto(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let target = call.arguments;
    let request =
        match (target.to_lowercase().as_str(), debugger.marks().iter().find(|(name, _)| name == target)) {
            ("start", _) => Move::seek(0),
            ("end", _) => Move::to_end(),
            (_, Some(&(_, step))) => Move::seek(step),
            _ if looks_numeric(target) => Move::seek(call.count(target)?),
            _ => {
                let names = debugger.marks().iter().map(|(name, _)| name.as_str()).chain(ENDS);
                let remedy = suggestion(
                    target,
                    names,
                    "give a step number, `start` or `end`; `until` runs to a label",
                );
                return Err(call.error_at(target, format!("there is no mark {}; {remedy}", quoted(target))));
            }
        };
    go(debugger, call, request)
}

pub fn mark(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let name = call.arguments;
    if looks_numeric(name)
        || name.contains(char::is_whitespace)
        || ENDS.contains(&name.to_lowercase().as_str())
    {
        return Err(call.error_at(
            name,
            "a mark's name is one word that starts with a letter, and not `start` or `end`",
        ));
    }
    debugger.mark(name);
    Ok(Reply::line(format!("step {} is marked {name}", debugger.steps())))
}
