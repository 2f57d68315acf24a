//! The commands that show something and change nothing.

use super::format::{self, Format};
use super::reply::{Failure, Reply};
use super::{Call, breaks, report};
use crate::debugger::expression::{self, Expression};
use crate::debugger::{Debugger, Displayed};
use crate::machine::state::Place;
use crate::source::printable::{clipped, quoted};
use crate::source::{counted, line_ranges};

pub const SUBJECTS: [&str; 5] = ["breakpoints", "registers", "variables", "marks", "display"];

const DEFAULT_WRITES: usize = 50;
/// Keeps the reply, which is held whole, to a size that memory and a reader can take.
const MAX_ROWS: usize = 100_000;
const MAX_FRAMES_SHOWN: usize = 200;

fn parse(debugger: &Debugger, call: &Call, text: &str) -> Result<Expression, Failure> {
    call.read(text, |text| Expression::parse(debugger.program(), text))
}

fn place(debugger: &Debugger, call: &Call, text: &str) -> Result<Place, Failure> {
    call.read(text, |text| expression::place(debugger.program(), debugger.now(), text))
}

/// Splits off a last word that is a count or `all`, unless it belongs to the expression before it.
fn with_count<'a>(debugger: &Debugger, call: &Call<'a>, default: usize) -> Result<(&'a str, usize), Failure> {
    let is_whole = Expression::parse(debugger.program(), call.arguments).is_ok();
    match call.arguments.rsplit_once(char::is_whitespace).filter(|_| !is_whole) {
        Some((text, "all")) => Ok((text, MAX_ROWS)),
        Some((text, count)) if count.starts_with(|first: char| first.is_ascii_digit()) => {
            Ok((text, (call.count(count)? as usize).clamp(1, MAX_ROWS)))
        }
        _ => Ok((call.arguments, default)),
    }
}

fn or_else(lines: Vec<String>, none: &str) -> Reply {
    if lines.is_empty() { Reply::line(none) } else { Reply::lines(lines) }
}

pub fn print(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let expression = parse(debugger, call, call.arguments)?;
    let value =
        call.read(call.arguments, |_| expression.show(debugger.program(), debugger.now(), call.format))?;
    Ok(Reply::line(format!("{} = {value}", call.arguments)))
}

fn displays(debugger: &Debugger) -> Vec<String> {
    let numbered = debugger.displays.iter().zip(1..);
    numbered
        .map(|(display, number)| format!("display {number}: {} = {}", display.text, display.value(debugger)))
        .collect()
}

pub fn display(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    if call.arguments.is_empty() {
        return Ok(or_else(displays(debugger), "nothing is displayed; add something with `display EXPR`"));
    }
    let expression = Ok(parse(debugger, call, call.arguments)?);
    debugger.displays.push(Displayed { text: call.arguments.into(), format: call.format, expression });
    Ok(Reply::lines(displays(debugger).pop()))
}

pub fn undisplay(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    if call.arguments.is_empty() {
        return Ok(Reply::line(format!(
            "removed {}",
            counted(debugger.displays.drain(..).count(), "display")
        )));
    }
    let index = (call.count(call.arguments)? as usize)
        .checked_sub(1)
        .filter(|&index| index < debugger.displays.len());
    let index =
        index.ok_or_else(|| call.blame(call.arguments, "there is no such display; `display` lists them"))?;
    Ok(Reply::line(format!("removed the display of {}", debugger.displays.remove(index).text)))
}

pub fn info(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (program, state) = (debugger.program(), &debugger.now().state);
    let row = |(name, place): (&str, Place)| {
        let (word, pattern) = (program.architecture.word_of(place), program.architecture.read(state, place));
        let other = format::other_reading(word, pattern).unwrap_or_default();
        (None, vec![name.into(), word.value(pattern).to_string(), Format::Hex.show(word, pattern), other])
    };
    let asked = call.arguments.to_lowercase();
    Ok(
        match SUBJECTS
            .into_iter()
            .find(|subject| subject.starts_with(&asked))
            .or(asked.starts_with("watch").then_some(SUBJECTS[0]))
        {
            Some("breakpoints") => {
                let points = debugger.stops.all().iter();
                let lines = points
                    .map(|point| format!("{}; {}", point.description(program), counted(point.hits, "hit")));
                or_else(lines.collect(), "there are no breakpoints, watches or catches")
            }
            Some("registers") => Reply::table(program.architecture.named_places().map(row).collect()),
            Some("variables") if program.variables().next().is_none() => {
                Reply::line("this program has no variables")
            }
            Some("variables") => Reply::table(program.variables().map(row).collect()),
            Some("marks") if debugger.marks.is_empty() => {
                Reply::line("there are no marks; `mark NAME` makes one")
            }
            Some("marks") => Reply::table(
                debugger
                    .marks
                    .iter()
                    .map(|(name, step)| (Some(*step), vec![name.clone(), format!("step {step}")]))
                    .collect(),
            ),
            Some(_) => or_else(displays(debugger), "nothing is displayed"),
            None => {
                let message = format!(
                    "there is no info on {}; choose from {}",
                    quoted(call.arguments),
                    SUBJECTS.join(", ")
                );
                return Err(call.blame(call.arguments, message));
            }
        },
    )
}

pub fn examine(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (program, now) = (debugger.program(), debugger.now());
    let architecture = &program.architecture;
    let memory = architecture
        .memory
        .ok_or_else(|| Failure::new("this machine has no memory; try `info registers`"))?;
    let per_row = if memory.cell_bytes == 1 { 8 } else { 4 };
    let (text, count) = with_count(debugger, call, per_row)?;
    let expression = parse(debugger, call, text)?;
    // A variable stands for its address, as it does in the source. IP and SP stand for what they point at.
    let is_variable = |place: &Place| architecture.named_places().all(|(_, named)| named != *place);
    let variable =
        call.read(text, |_| expression.as_place(program, now))?.filter(is_variable).and_then(Place::address);
    let value = call.read(text, |_| expression.evaluate(program, now))?;
    let start = variable.or(u32::try_from(value).ok()).filter(|&start| start < memory.cells);
    let start =
        start.ok_or_else(|| call.blame(text, format!("the memory goes from 0 to {}", memory.cells - 1)))?;
    let addresses: Vec<u32> = (start..memory.cells).take(count).collect();
    let cell = |&address: &u32| {
        let place = Place::cell(address);
        call.format
            .unwrap_or(Format::Hex)
            .show(architecture.word_of(place), architecture.read(&now.state, place))
    };
    let row = |row: &[u32]| {
        (
            None,
            [format!("{}:", architecture.address_literal(row[0]))]
                .into_iter()
                .chain(row.iter().map(cell))
                .collect(),
        )
    };
    Ok(Reply::table(addresses.chunks(per_row).map(row).collect()))
}

pub fn why(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    Ok(debugger.why(place(debugger, call, call.arguments)?, call.monitor)?)
}

pub fn writes(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (text, most) = with_count(debugger, call, DEFAULT_WRITES)?;
    let (program, place) = (debugger.program(), place(debugger, call, text)?);
    let pulse = &mut |progress| call.monitor.pulse(debugger, progress);
    let writes = debugger.timeline.history().writes(place, debugger.now().step(), most + 1, pulse)?;
    let (name, word) = (program.place_name(place), program.architecture.word_of(place));
    let title = match writes.len() {
        0 => format!("nothing has written {name} so far"),
        found if found > most => {
            format!("the newest {} to {name}; `writes {name} all` shows more", counted(most, "write"))
        }
        found => format!("{} to {name}:", counted(found, "write")),
    };
    let rows = writes[writes.len().saturating_sub(most)..].iter().map(|write| {
        let statement = write.address.and_then(|address| program.statement_at(address));
        let cells = vec![
            format!("step {}", write.step),
            write.address.map_or("set by you".into(), |address| program.location(address)),
            statement.map(|statement| clipped(program.source_of(statement), 30)).unwrap_or_default(),
            format!("{} → {}", word.value(write.old), word.value(write.new)),
        ];
        (Some(write.step), cells)
    });
    Ok(Reply::table(rows.collect()).titled(title))
}

pub fn backtrace(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    let (program, now) = (debugger.program(), debugger.now());
    if now.state.halted {
        return Ok(Reply::line("the program has halted"));
    }
    let sites =
        [now.state.pc].into_iter().chain(now.calls.frames().iter().rev().map(|frame| frame.call_site));
    let row = |(address, level): (u32, usize)| {
        let source = program.statement_at(address).map(|statement| clipped(program.source_of(statement), 40));
        let function = program.function_at(address).unwrap_or("program").into();
        (None, vec![format!("#{level}"), function, program.location(address), source.unwrap_or_default()])
    };
    let mut reply = Reply::table(sites.zip(0..MAX_FRAMES_SHOWN).map(row).collect());
    let hidden = (now.calls.depth() + 1).saturating_sub(reply.rows.len() as u64);
    reply.rows.extend(
        Reply::lines((hidden > 0).then(|| format!("… and {} further out", counted(hidden, "call")))).rows,
    );
    Ok(reply)
}

pub fn list(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let centre = match call.arguments {
        "" => debugger.line().or_else(|| program.line_at(debugger.timeline.recent().next()?.address)),
        text => match text.parse().ok().filter(|line| (1..=program.line_count()).contains(line)) {
            None => program.line_at(breaks::location(program, call, text)?.address),
            line => line,
        },
    };
    let first = centre.unwrap_or(program.line_count()).saturating_sub(5).max(1);
    let row = |line: usize| {
        let breakpoint =
            if debugger.stops.breakpoints(program).any(|(at, _)| at == line) { '●' } else { ' ' };
        let next = if debugger.line() == Some(line) { '▶' } else { ' ' };
        let address =
            program.statements_on(line).next().map(|first| program.architecture.address_label(first.address));
        let text = clipped(program.line(line), 200);
        format!("{breakpoint}{next}{line:>4} {:>5}  {text}", address.unwrap_or_default()).trim_end().into()
    };
    Ok(Reply::lines((first..=program.line_count()).take(11).map(row)))
}

pub fn explain(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    let next = debugger.explain_next(&debugger.timeline.preview());
    let expansion = debugger.explain_macro().map(|expansion| format!("macro {expansion}"));
    Ok(Reply::lines(
        [format!("last  {}", debugger.explain_last()), format!("next  {next}")].into_iter().chain(expansion),
    ))
}

pub fn profile(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (program, steps) = (debugger.program().clone(), debugger.now().step());
    let counts = debugger.count_runs(call.monitor)?;
    let (mut lines, mut never) =
        (vec![format!("{:>5} {:>12}  after {}", "line", "runs", counted(steps, "step"))], Vec::new());
    for line in 1..=program.line_count() {
        match program.runs_of_line(counts, line) {
            None => {}
            Some(0) => never.push(line),
            Some(runs) => {
                lines.push(format!("{line:>5} {runs:>12}  {}", clipped(program.line(line).trim(), 60)))
            }
        }
    }
    lines.push(if never.is_empty() {
        "every line has run".into()
    } else {
        format!("never run: {}", line_ranges(&never, usize::MAX))
    });
    Ok(Reply::lines(lines))
}

pub fn state(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    Ok(Reply::line(report::state(
        debugger.program(),
        debugger.now(),
        &debugger.stop,
        debugger.timeline.output(),
    )))
}
