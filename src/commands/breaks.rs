//! The commands that set and manage stops.

use super::Call;
use super::reply::{Failure, Reply};
use crate::debugger::Debugger;
use crate::debugger::expression::{self, Expression};
use crate::debugger::stops::{Condition, EVENTS, Trigger};
use crate::machine::program::Program;
use crate::source::names::suggestion;
use crate::source::printable::quoted;
use crate::source::{counted, number};

pub struct Location {
    pub address: u32,
    /// Says so where a line without code stands for the next one.
    pub remark: Option<String>,
}

/// Reads a file line, a label or function, or `*N`.
pub fn location(program: &Program, call: &Call, text: &str) -> Result<Location, Failure> {
    if let Some(written) = text.strip_prefix('*') {
        // Where code lives in memory, a program may put some anywhere.
        let can_run = |&address: &u32| {
            program.statement_at(address).is_some()
                || (program.machine.machine_code().is_some() && address < program.architecture.cells())
        };
        let address =
            number::parse(written.trim()).and_then(|address| u32::try_from(address).ok()).filter(can_run);
        let statements = &program.listing.statements;
        let [first, last] = [statements.first(), statements.last()].map(|statement| {
            program.architecture.address_literal(statement.map_or(0, |statement| statement.address))
        });
        let missing =
            || format!("there is no instruction at {}; they go from `*{first}` to `*{last}`", quoted(text));
        let address = address.ok_or_else(|| call.blame(text, missing()))?;
        let remark = program
            .statement_at(address)
            .is_none()
            .then(|| "no instruction of the source starts there".into());
        return Ok(Location { address, remark });
    } else if let Some(symbol) = program.listing.code.get(text) {
        return Ok(Location { address: symbol.address, remark: None });
    } else if !number::looks_numeric(text) {
        let remedy = suggestion(text, program.listing.code.names(), "give a line number");
        return Err(call.blame(text, format!("there is no label or function {}; {remedy}", quoted(text))));
    }
    let line = call.count(text)? as usize;
    let Some(statement) = program.statements_from(line).next().filter(|_| line > 0) else {
        let last = program.listing.statements.iter().map(|statement| statement.span.line).max().unwrap_or(1);
        return Err(
            call.blame(text, format!("there is no code from line {line} on; give a line from 1 to {last}"))
        );
    };
    let remark = (statement.span.line != line)
        .then(|| format!("line {line} has no code, so this is line {}", statement.span.line));
    Ok(Location { address: statement.address, remark })
}

/// Splits `WHAT if EXPR`.
fn conditioned<'a>(debugger: &Debugger, call: &Call<'a>) -> Result<(&'a str, Option<Condition>), Failure> {
    let text = call.arguments;
    let is_keyword = |&(index, _): &(usize, &str)| {
        text[..index].ends_with(char::is_whitespace)
            && !text[index + 2..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    let Some((index, _)) = text.match_indices("if").find(is_keyword) else { return Ok((text, None)) };
    let condition = text[index + 2..].trim_start();
    let expression = call.read(condition, |text| Expression::parse(debugger.program(), text))?;
    Ok((text[..index].trim_end(), Some(Condition { text: condition.into(), expression: Ok(expression) })))
}

fn add(debugger: &mut Debugger, trigger: Trigger, condition: Option<Condition>, temporary: bool) -> String {
    let program = debugger.program().clone();
    debugger.stops.add(trigger, condition, temporary).description(&program)
}

pub fn breakpoint(debugger: &mut Debugger, call: &mut Call, temporary: bool) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let Location { address, remark } = location(debugger.program(), call, text)?;
    let added = add(debugger, Trigger::Break(address), condition, temporary);
    Ok(Reply::line(remark.map_or(added.clone(), |remark| format!("{added} ({remark})"))))
}

pub fn watch(debugger: &mut Debugger, call: &mut Call, on_read: bool) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let place = call.read(text, |text| expression::place(debugger.program(), debugger.now(), text))?;
    Ok(Reply::line(add(
        debugger,
        if on_read { Trigger::Read(place) } else { Trigger::Change(place) },
        condition,
        false,
    )))
}

pub fn catch(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let Some(&(_, event)) = EVENTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) else {
        let names = EVENTS.map(|(name, _)| name);
        let remedy = suggestion(text, names, &format!("choose from {}", names.join(", ")));
        return Err(call.blame(text, format!("{} cannot be caught; {remedy}", quoted(text))));
    };
    Ok(Reply::line(add(debugger, Trigger::Catch(event), condition, false)))
}

fn index_of(debugger: &Debugger, call: &Call, word: &str) -> Result<usize, Failure> {
    let id = call.count(word)?;
    let index = debugger.stops.points.iter().position(|point| u64::from(point.id) == id);
    index.ok_or_else(|| {
        call.blame(word, format!("there is no stop {id}; `info breakpoints` lists their numbers"))
    })
}

/// The stops that the arguments name; all, where there are none.
fn chosen(debugger: &Debugger, call: &Call) -> Result<Vec<usize>, Failure> {
    if call.arguments.is_empty() {
        return Ok((0..debugger.stops.points.len()).collect());
    }
    call.arguments.split_whitespace().map(|word| index_of(debugger, call, word)).collect()
}

fn report(debugger: &Debugger, verb: &str, indices: &[usize]) -> Reply {
    Reply::line(match indices {
        [only] => format!("{verb} {}", debugger.stops.points[*only].title(debugger.program())),
        _ => format!("{verb} {}", counted(indices.len(), "stop")),
    })
}

pub fn delete(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let indices = chosen(debugger, call)?;
    let reply = report(debugger, "deleted", &indices);
    let ids: Vec<u32> = indices.iter().map(|&index| debugger.stops.points[index].id).collect();
    debugger.stops.points.retain(|point| !ids.contains(&point.id));
    Ok(reply)
}

pub fn switch(debugger: &mut Debugger, call: &mut Call, enabled: bool) -> Result<Reply, Failure> {
    let indices = chosen(debugger, call)?;
    indices.iter().for_each(|&index| debugger.stops.points[index].enabled = enabled);
    Ok(report(debugger, if enabled { "enabled" } else { "disabled" }, &indices))
}

pub fn ignore(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (id, count) =
        call.arguments.split_once(char::is_whitespace).ok_or_else(|| call.misuse(call.arguments))?;
    let index = index_of(debugger, call, id)?;
    debugger.stops.points[index].ignore = call.count(count.trim_start())?;
    Ok(Reply::line(debugger.stops.points[index].description(debugger.program())))
}
