//! The commands that move through time.

use super::reply::{Failure, Reply};
use super::{Call, breaks};
use crate::debugger::Debugger;
use crate::debugger::travel::{Direction, Goal, Move};
use crate::source::names::suggestion;
use crate::source::number::looks_numeric;
use crate::source::printable::quoted;

pub const ENDS: [&str; 2] = ["start", "end"];

fn go(
    debugger: &mut Debugger,
    call: &mut Call,
    direction: Direction,
    goal: Goal,
    times: u64,
) -> Result<Reply, Failure> {
    if times == 0 {
        return Ok(debugger.position());
    }
    Ok(debugger.travel(Move { direction, goal, times, heeds_stops: goal != Goal::Overflow }, call.monitor))
}

fn repeats(call: &Call) -> Result<u64, Failure> {
    if call.arguments.is_empty() { Ok(1) } else { call.count(call.arguments) }
}

pub fn lines(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(debugger, call, direction, Goal::Line { depth_below: u64::MAX }, repeats(call)?)
}

pub fn instructions(
    debugger: &mut Debugger,
    call: &mut Call,
    direction: Direction,
) -> Result<Reply, Failure> {
    let (step, count) = (debugger.now().step(), repeats(call)?);
    let target =
        if direction == Direction::Forward { step.saturating_add(count) } else { step.saturating_sub(count) };
    go(debugger, call, direction, Goal::Step(target), count.min(1))
}

pub fn over(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    let has_calls = debugger.program().architecture.has_calls;
    let depth_below = if has_calls { debugger.now().calls.depth() + 1 } else { u64::MAX };
    go(debugger, call, direction, Goal::Line { depth_below }, repeats(call)?)
}

pub fn out(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    match debugger.now().calls.depth() {
        0 => {
            Err(Failure::new("no call is in progress; `continue` runs on, and `reverse-continue` goes back"))
        }
        depth_below => go(debugger, call, direction, Goal::Out { depth_below }, 1),
    }
}

pub fn onwards(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(debugger, call, direction, Goal::End, 1)
}

pub fn overflow(debugger: &mut Debugger, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(debugger, call, direction, Goal::Overflow, 1)
}

pub fn until(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let location = breaks::location(debugger.program(), call, call.arguments)?;
    let mut reply = go(debugger, call, Direction::Forward, Goal::Address(location.address), 1)?;
    reply.remark = reply.remark.or(location.remark);
    Ok(reply)
}

pub fn goto(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let target = call.arguments;
    let goal = match (target.to_lowercase().as_str(), debugger.marks.iter().find(|(name, _)| name == target))
    {
        ("start", _) => Goal::Step(0),
        ("end", _) => Goal::End,
        (_, Some(&(_, step))) => Goal::Step(step),
        _ if looks_numeric(target) => Goal::Step(call.count(target)?),
        _ => {
            let names = debugger.marks.iter().map(|(name, _)| name.as_str()).chain(ENDS);
            let remedy =
                suggestion(target, names, "give a step number, `start` or `end`; `until` runs to a label");
            return Err(call.blame(target, format!("there is no mark {}; {remedy}", quoted(target))));
        }
    };
    let is_past = matches!(goal, Goal::Step(step) if step < debugger.now().step());
    let direction = if is_past { Direction::Backward } else { Direction::Forward };
    Ok(debugger.travel(Move { direction, goal, times: 1, heeds_stops: false }, call.monitor))
}

pub fn mark(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (name, step) = (call.arguments, debugger.now().step());
    if looks_numeric(name)
        || name.contains(char::is_whitespace)
        || ENDS.contains(&name.to_lowercase().as_str())
    {
        return Err(
            call.blame(name, "a mark's name is one word that starts with a letter, and not `start` or `end`")
        );
    }
    debugger.marks.retain(|(other, _)| other != name);
    debugger.marks.push((name.into(), step));
    Ok(Reply::line(format!("step {step} is marked {name}")))
}
