//! The commands that move through time.

use super::reply::{Failure, Reply};
use super::{Call, breaks};
use crate::debugger::Session;
use crate::debugger::travel::{Direction, Goal, Move};
use crate::source::names::suggestion;
use crate::source::number::looks_numeric;
use crate::source::printable::quoted;

pub const ENDS: [&str; 2] = ["start", "end"];

fn go(
    session: &mut Session,
    call: &mut Call,
    direction: Direction,
    goal: Goal,
    times: u64,
) -> Result<Reply, Failure> {
    if times == 0 {
        return Ok(session.position());
    }
    Ok(session.travel(Move { direction, goal, times, heeds_stops: goal != Goal::Overflow }, call.host))
}

fn repeats(call: &Call) -> Result<u64, Failure> {
    if call.arguments.is_empty() { Ok(1) } else { call.count(call.arguments) }
}

pub fn lines(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(session, call, direction, Goal::Line { depth_below: u64::MAX }, repeats(call)?)
}

pub fn instructions(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    let (step, count) = (session.now().step(), repeats(call)?);
    let target = if direction == Direction::Forwards {
        step.saturating_add(count)
    } else {
        step.saturating_sub(count)
    };
    go(session, call, direction, Goal::Step(target), count.min(1))
}

pub fn over(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    let has_calls = session.program().architecture.stack.is_some();
    let depth_below = if has_calls { session.now().calls.depth() + 1 } else { u64::MAX };
    go(session, call, direction, Goal::Line { depth_below }, repeats(call)?)
}

pub fn out(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    match session.now().calls.depth() {
        0 => {
            Err(Failure::new("no call is in progress; `continue` runs on, and `reverse-continue` goes back"))
        }
        depth_below => go(session, call, direction, Goal::Out { depth_below }, 1),
    }
}

pub fn onwards(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(session, call, direction, Goal::End, 1)
}

pub fn overflow(session: &mut Session, call: &mut Call, direction: Direction) -> Result<Reply, Failure> {
    go(session, call, direction, Goal::Overflow, 1)
}

pub fn until(session: &mut Session, call: &mut Call) -> Result<Reply, Failure> {
    let location = breaks::location(session.program(), call, call.arguments)?;
    let mut reply = go(session, call, Direction::Forwards, Goal::Address(location.address), 1)?;
    reply.remark = reply.remark.or(location.remark);
    Ok(reply)
}

pub fn goto(session: &mut Session, call: &mut Call) -> Result<Reply, Failure> {
    let target = call.arguments;
    let goal = match (target.to_lowercase().as_str(), session.marks.iter().find(|(name, _)| name == target)) {
        ("start", _) => Goal::Step(0),
        ("end", _) => Goal::End,
        (_, Some(&(_, step))) => Goal::Step(step),
        _ if looks_numeric(target) => Goal::Step(call.count(target)?),
        _ => {
            let names = session.marks.iter().map(|(name, _)| name.as_str()).chain(ENDS);
            let remedy =
                suggestion(target, names, "give a step number, `start` or `end`; `until` runs to a label");
            return Err(call.blame(target, format!("there is no mark {}; {remedy}", quoted(target))));
        }
    };
    let is_past = matches!(goal, Goal::Step(step) if step < session.now().step());
    let direction = if is_past { Direction::Backwards } else { Direction::Forwards };
    Ok(session.travel(Move { direction, goal, times: 1, heeds_stops: false }, call.host))
}

pub fn mark(session: &mut Session, call: &mut Call) -> Result<Reply, Failure> {
    let (name, step) = (call.arguments, session.now().step());
    if looks_numeric(name)
        || name.contains(char::is_whitespace)
        || ENDS.contains(&name.to_lowercase().as_str())
    {
        return Err(
            call.blame(name, "a mark's name is one word that starts with a letter, and not `start` or `end`")
        );
    }
    session.marks.retain(|(other, _)| other != name);
    session.marks.push((name.into(), step));
    Ok(Reply::line(format!("step {step} is marked {name}")))
}
