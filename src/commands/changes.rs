//! The commands that change the run itself.

use super::Call;
use super::reply::{Failure, Reply, ReplyKind};
use crate::debugger::{Debugger, expression};
use crate::source::number::unescape;
use crate::source::printable::clipped;

const REPLACED: &str = "; this replaces the future from here on";

pub fn set(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program().clone();
    // gdb's `set var x = 1`.
    let assignment = call.arguments.strip_prefix("var ").filter(|rest| !rest.trim_start().starts_with('='));
    let (place, pattern) = call.read(assignment.unwrap_or(call.arguments), |text| {
        expression::assignment(&program, debugger.now(), text)
    })?;
    let old = program.architecture.value(&debugger.now().state, place);
    let replaced = if debugger.set(place, pattern) { REPLACED } else { "" };
    let new = program.architecture.value(&debugger.now().state, place);
    Ok(Reply::line(format!("{} = {new} (was {old}){replaced}", program.place_name(place))))
}

/// Text in double quotes is given exactly, with `\n` for a line end. Any other is a line.
fn input_text(arguments: &str) -> String {
    let Some(quoted) = arguments.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return format!("{arguments}\n");
    };
    let mut characters = quoted.chars().peekable();
    let next = || match characters.next()? {
        '\\' => characters.next_if(|&escaped| unescape(escaped).is_some()).and_then(unescape).or(Some('\\')),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}

pub fn input(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    if debugger.program().architecture.input.is_none() {
        return Err(Failure::new("this machine reads no input; `set PLACE = EXPR` changes a value"));
    } else if call.arguments.is_empty() {
        debugger.give_input(None);
        return Ok(Reply::line("the input ends here"));
    }
    let replaced = if debugger.give_input(Some(&input_text(call.arguments))) { REPLACED } else { "" };
    Ok(Reply::line(format!(
        "waiting input: {}{replaced}",
        clipped(debugger.timeline.waiting_input().trim(), 60)
    )))
}

pub fn restart(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    debugger.begin(debugger.program().clone());
    Ok(Reply { remark: Some("restarted".into()), ..debugger.position() })
}

pub fn quit(_: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    Ok(Reply { kind: ReplyKind::Quit, ..Reply::default() })
}
