//! The commands that show the source, and where the run is in it.

use super::call::Call;
use super::reply::{Failure, Reply};
use super::{breaks, explain};
use crate::backend::{Debugger, Frame, Location};
use crate::support::printable::clipped;
use crate::support::{counted, line_ranges};

const MAX_FRAMES_SHOWN: usize = 200;

pub fn backtrace(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    if debugger.is_halted() {
        return Ok(Reply::line("the program has halted"));
    }
    let program = debugger.program();
    let row = |(Frame { address, function, .. }, level): (Frame, usize)| {
        let instruction = debugger.instruction_at(address).unwrap_or_default();
        let source = clipped(explain::as_written(program, address, &instruction), 40);
        vec![format!("#{level}"), function.unwrap_or("program".into()), program.location(address), source]
    };
    let mut reply = Reply::columns(debugger.state().frames().zip(0..MAX_FRAMES_SHOWN).map(row));
    let hidden = (debugger.state().call_depth() + 1).saturating_sub(reply.rows.len() as u64);
    reply.add_lines((hidden > 0).then(|| format!("… and {} further out", counted(hidden, "call"))));
    Ok(reply)
}

/// A line of the source, and what the program has changed its instructions to.
fn line_now(debugger: &Debugger, line: usize, width: usize) -> String {
    let (program, state) = (debugger.program(), debugger.state());
    let mut text = clipped(program.line(line), width);
    if program.statements_on(line).any(|statement| state.rewritten(statement.address).is_some()) {
        let now: Vec<String> =
            program.statements_on(line).map(|statement| state.instruction_at(statement.address)).collect();
        text += &format!(" (now {})", clipped(&now.join("; "), width));
    }
    text
}

pub fn list(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let centre = match call.arguments {
        "" => debugger.line().or_else(|| debugger.last_step()?.line),
        text => match breaks::location(program, call, text)? {
            Location::Line(line) if (1..=program.lines().len()).contains(&line) => Some(line),
            location => debugger.line_at(call.locate(text, debugger.address_of(&location))?),
        },
    };
    let first = centre.unwrap_or(program.lines().len()).saturating_sub(5).max(1);
    let row = |line: usize| {
        let breakpoint = if debugger.line_breakpoints().any(|(at, _)| at == line) { '●' } else { ' ' };
        let next = if debugger.line() == Some(line) { '▶' } else { ' ' };
        let address = program
            .statements_on(line)
            .next()
            .map(|first| program.architecture().address_label(first.address));
        let text = line_now(debugger, line, 200);
        format!("{breakpoint}{next}{line:>4} {:>5}  {text}", address.unwrap_or_default()).trim_end().into()
    };
    Ok(Reply::lines((first..=program.lines().len()).take(11).map(row)))
}

pub fn explain(debugger: &mut Debugger, _: &mut Call) -> Result<Reply, Failure> {
    let last = format!("last  {}", explain::last(debugger));
    let next = format!("next  {}", explain::next(debugger));
    let expansion = explain::expansion(debugger).map(|expansion| format!("macro {expansion}"));
    Ok(Reply::lines([last, next].into_iter().chain(expansion)))
}

pub fn profile(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    debugger.count_runs(call.monitor)?;
    let program = debugger.program();
    let mut lines =
        vec![format!("{:>5} {:>12}  after {}", "line", "runs", counted(debugger.steps(), "step"))];
    let mut never = Vec::new();
    for line in 1..=program.lines().len() {
        match debugger.runs_of_line(line) {
            None => {}
            Some(0) => never.push(line),
            Some(runs) => {
                lines.push(format!("{line:>5} {runs:>12}  {}", line_now(debugger, line, 60).trim()))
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
