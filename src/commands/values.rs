//! The commands that show values.

use super::call::Call;
use super::displays;
use super::format::Format;
use super::reply::{Failure, Reply, ReplyKind};
use super::{format, report, stops};
use crate::backend::{Debugger, Expression, Place};
use crate::support::counted;
use crate::support::printable::quoted;

pub const SUBJECTS: [&str; 5] = ["breakpoints", "registers", "variables", "marks", "display"];

/// Keeps the reply, which is held whole, to a size that memory and a reader can take.
pub const MAX_ROWS: usize = 100_000;

/// Splits off a last word that is a count or `all`, unless the arguments are one whole expression.
pub fn with_count<'a>(
    call: &Call<'a>,
    is_expression: bool,
    default: usize,
) -> Result<(&'a str, usize), Failure> {
    match call.arguments.rsplit_once(char::is_whitespace).filter(|_| !is_expression) {
        Some((text, "all")) => Ok((text, MAX_ROWS)),
        Some((text, count)) if count.starts_with(|first: char| first.is_ascii_digit()) => {
            Ok((text, (call.count(count)? as usize).clamp(1, MAX_ROWS)))
        }
        _ => Ok((call.arguments, default)),
    }
}

fn or_else(reply: Reply, none: &str) -> Reply {
    if reply.rows.is_empty() { Reply::line(none) } else { reply }
}

pub fn print(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let text = call.arguments;
    let format = call.format()?;
    let value = Expression::parse(debugger.program(), text)
        .and_then(|expression| format::value(debugger, &expression, format));
    Ok(Reply::line(format!("{text} = {}", call.locate(text, value)?)))
}

pub fn info(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let row = |(name, place): (&str, Place)| {
        let word = program.architecture().word_of(place);
        let pattern = debugger.state().pattern(place);
        let other = format::other_reading(word, pattern).unwrap_or_default();
        vec![name.into(), word.value(pattern).to_string(), Format::Hex.show(word, pattern), other]
    };
    let asked = call.arguments.to_lowercase();
    let subject = SUBJECTS.into_iter().find(|subject| subject.starts_with(&asked));
    Ok(match subject.or(asked.starts_with("watch").then_some("breakpoints")) {
        Some("breakpoints") => {
            let points = debugger.breakpoints().iter();
            let lines = points.map(|point| {
                format!("{}; {}", stops::description(program, point), counted(point.hits, "hit"))
            });
            or_else(Reply::lines(lines), "there are no breakpoints, watches or catches")
        }
        Some("registers") => Reply::columns(program.architecture().named_places().map(row)),
        Some("variables") => {
            or_else(Reply::columns(program.variables().map(row)), "this program has no variables")
        }
        Some("marks") => {
            let rows = debugger
                .marks()
                .iter()
                .map(|(name, step)| (Some(*step), vec![name.clone(), format!("step {step}")]));
            or_else(Reply::table(rows.collect()), "there are no marks; `mark NAME` makes one")
        }
        Some(_) => or_else(Reply::lines(displays::numbered(debugger, call.displays)), "nothing is displayed"),
        None => {
            let message = format!(
                "there is no info on {}; choose from {}",
                quoted(call.arguments),
                SUBJECTS.join(", ")
            );
            return Err(call.error_at(call.arguments, message));
        }
    })
}

pub fn state(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    let line = report::state(debugger.state(), debugger.stop(), debugger.output());
    Ok(Reply { kind: ReplyKind::Json, ..Reply::line(line) })
}
