//! The commands that ask about the past.

use super::call::Call;
use super::reply::{Failure, Reply};
use super::values::with_count;
use super::{explain, why};
use crate::debugger::Debugger;
use crate::debugger::expression::Expression;
use crate::source::counted;
use crate::source::printable::clipped;
use crate::timeline::search::PastWrite;

const DEFAULT_WRITES: usize = 50;

pub fn why(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let place = call.about(call.arguments, debugger.place(call.arguments))?;
    Ok(why::reply(debugger, place, call.monitor)?)
}

pub fn writes(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let (text, max) = with_count(call, Expression::parse(program, call.arguments).is_ok(), DEFAULT_WRITES)?;
    let place = call.about(text, debugger.place(text))?;
    let writes = debugger.writes(place, max + 1, call.monitor)?;
    let name = debugger.place_name(place);
    let title = match writes.len() {
        0 => format!("nothing has written {name} so far"),
        found if found > max => {
            format!("the newest {} to {name}; `writes {name} all` shows more", counted(max, "write"))
        }
        found => format!("{} to {name}:", counted(found, "write")),
    };
    let row = |PastWrite { step, instruction, old, new }: &PastWrite| {
        let (location, source) = match instruction {
            Some((address, text)) => {
                (program.location(*address), clipped(explain::as_written(program, *address, text), 30))
            }
            None => ("set by you".into(), String::new()),
        };
        (Some(*step), vec![format!("step {step}"), location, source, format!("{old} → {new}")])
    };
    Ok(Reply::table(writes[writes.len().saturating_sub(max)..].iter().map(row).collect()).titled(title))
}
