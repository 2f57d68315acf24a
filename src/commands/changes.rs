//! The commands that change the run itself.

use super::call::{Call, unquoted};
use super::position;
use super::reply::{Failure, Reply, ReplyKind};
use crate::backend::{Aftermath, Debugger, Event, Expression, Location};
use crate::support::number::unescape;
use crate::support::printable::clipped;

/// The end of a sentence about a change.
pub fn consequence(aftermath: Aftermath) -> &'static str {
    if aftermath == Aftermath::FutureReplaced { "; this replaces the future from here on" } else { "" }
}

pub fn set(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    // gdb's `set var x = 1`.
    let text = call.arguments.strip_prefix("var ").filter(|rest| !rest.trim_start().starts_with('='));
    let text = text.unwrap_or(call.arguments);
    if let Some((name, value)) = text.split_once('=') {
        match Expression::parse(debugger.program(), name) {
            Ok(target) if target.is_counter() => return set_counter(debugger, call, value),
            Err(_) if name.trim() == "input" => return replace_input(debugger, value.trim()),
            _ => {}
        }
    }
    let (place, new) = call.locate(text, debugger.state().assignment(text))?;
    let old = debugger.read(place);
    let aftermath = debugger.write(place, new)?;
    Ok(Reply::line(format!("{} = {new} (was {old}){}", debugger.place_name(place), consequence(aftermath))))
}

fn set_counter(debugger: &mut Debugger, call: &Call, text: &str) -> Result<Reply, Failure> {
    let program = debugger.program().clone();
    let value =
        Expression::parse_address(&program, text).and_then(|address| debugger.state().evaluate(&address));
    let value = call.locate(text, value)?;
    let address = u32::try_from(value).map_err(|_| {
        call.error_at(text, format!("there is no instruction at {value}; give an address or a label"))
    })?;
    let old = debugger.address();
    let aftermath = call.locate(text, debugger.jump(Location::Address(address)))?;
    let [new, old] = [address, old].map(|address| program.architecture().address_literal(address));
    Ok(Reply {
        remark: Some(format!("pc = {new} (was {old}){}", consequence(aftermath))),
        ..position::reply(debugger)
    })
}

/// Text in double quotes is given exactly, with `\n` for a line end. Any other is a line.
fn input_text(arguments: &str) -> String {
    let Some(quoted) = unquoted(arguments) else {
        return format!("{arguments}\n");
    };
    let mut characters = quoted.chars().peekable();
    let next = || match characters.next()? {
        '\\' => characters.next_if(|&escaped| unescape(escaped).is_some()).and_then(unescape).or(Some('\\')),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}

fn waiting(debugger: &Debugger, ending: &str) -> Reply {
    Reply::line(format!("waiting input: {}{ending}", clipped(debugger.waiting_input().trim(), 60)))
}

pub fn input(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    if debugger.program().architecture().input.is_none() {
        // The debugger refuses this, and says why.
        return replace_input(debugger, call.arguments);
    } else if call.arguments.is_empty() {
        debugger.end_input();
        return Ok(Reply::line("the input ends here"));
    }
    let has_read_before = debugger.known_steps() > debugger.steps();
    let is_answered = has_read_before && debugger.next_step().is_some_and(|next| next.had(Event::Input));
    Ok(match debugger.give_input(&input_text(call.arguments)) {
        Aftermath::FutureKept if is_answered => {
            waiting(debugger, "; to replace what is read next, use `answer TEXT`")
        }
        aftermath => waiting(debugger, consequence(aftermath)),
    })
}

fn replace_input(debugger: &mut Debugger, text: &str) -> Result<Reply, Failure> {
    let aftermath = debugger.replace_input(&input_text(text))?;
    Ok(waiting(debugger, consequence(aftermath)))
}

pub fn answer(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    replace_input(debugger, call.arguments)
}

pub fn restart(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    debugger.restart();
    Ok(position::reply(debugger))
}

pub fn quit(_: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    Ok(Reply { kind: ReplyKind::Quit, ..Reply::default() })
}
