//! The commands that ask about the past.

use super::call::{Call, unquoted};
use super::reply::{Failure, Reply};
use super::values::with_count;
use super::{breaks, explain, why};
use crate::backend::{Debugger, Expression, Location, PastWrite, Question};
use crate::support::counted;
use crate::support::printable::{clipped, quoted};

const DEFAULT_WRITES: usize = 50;

/// The words that `why` takes besides places and labels.
pub const SUBJECTS: [&str; 3] = ["line", "output", "fault"];

pub fn why(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let ask = match call.modifier {
        None => why::reply,
        Some("data" | "d") => why::data_reply,
        Some(other) => {
            return Err(call.error_at(other, "write `why/data PLACE` to follow values alone, or plain `why`"));
        }
    };
    let question = question(debugger, call)?;
    let reply = ask(debugger, question, call.monitor);
    call.locate(call.arguments, reply)
}

/// A place of the program's own outranks a word such as `output`.
fn question(debugger: &Debugger, call: &Call) -> Result<Question, Failure> {
    let text = call.arguments;
    let program = debugger.program();
    let place = debugger.place(text);
    let (word, rest) =
        text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()));
    let is_code = program.label(text).is_some()
        || text.starts_with('*')
        || text.bytes().all(|byte| byte.is_ascii_digit());
    Ok(match (place, word.to_lowercase().as_str()) {
        (Ok(place), _) => Question::Value(place),
        (_, "line") if !rest.is_empty() => Question::Code(breaks::location(program, call, rest)?),
        (_, "output") if !rest.is_empty() => output_question(debugger, call, rest)?,
        (_, "output") if debugger.state().counters().printed > 0 || !is_code => Question::LastOutput,
        (_, "fault") if rest.is_empty() && (debugger.fault().is_some() || !is_code) => Question::Fault,
        _ if is_code => Question::Code(breaks::location(program, call, text)?),
        (_, "line" | "pc") if rest.is_empty() => Question::Code(Location::Address(debugger.address())),
        (Err(error), _) => return call.locate(text, Err(error)),
    })
}

/// Reads the number of a thing printed, or a text in it.
fn output_question(debugger: &Debugger, call: &Call, text: &str) -> Result<Question, Failure> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Question::OutputNumber(call.number(text)?));
    }
    let wanted = unquoted(text).unwrap_or(text);
    let offset = debugger.output().rfind(wanted).filter(|_| !wanted.is_empty());
    let missing = || {
        format!(
            "{} is not in the output so far; `why output` explains the last thing printed",
            quoted(wanted)
        )
    };
    Ok(Question::OutputAt(offset.ok_or_else(|| call.error_at(text, missing()))? as u64))
}

pub fn writes(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let (text, max) = with_count(call, Expression::parse(program, call.arguments).is_ok(), DEFAULT_WRITES)?;
    let place = call.locate(text, debugger.place(text))?;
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
