//! The commands that set and manage stops.

use super::call::{Call, unquoted};
use super::reply::{Failure, Reply, ReplyKind};
use super::stops::{self, EVENTS};
use crate::backend::{BreakpointId, Debugger, Expression, Location, Program};
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::support::{counted, number};

/// Reads a file line, a label or function, or `*N`.
pub fn location(program: &Program, call: &Call, text: &str) -> Result<Location, Failure> {
    if let Some(written) = text.strip_prefix('*').map(str::trim) {
        let label = program.label(written).map(|symbol| symbol.address);
        let address = label.or_else(|| u32::try_from(program.parse_address(written)?).ok());
        let example = program.architecture().address_literal(program.initial_state().address());
        let message = || format!("{} is no address; write it like `*{example}`", quoted(text));
        return address.map(Location::Address).ok_or_else(|| call.error_at(text, message()));
    }
    let line = text.strip_prefix("line ").map_or(text, str::trim_start);
    if program.label(text).is_some() || !number::looks_numeric(line) {
        return Ok(Location::Label(text.into()));
    } else if line.contains([',', ' ']) {
        return Err(
            call.error_at(text, format!("`{}` takes one line; give it once for each", call.command.name))
        );
    }
    // The screen shows addresses beside line numbers, and only addresses have leading zeros.
    let is_address = line.len() > 1
        && program
            .statements()
            .iter()
            .any(|statement| program.architecture().address_label(statement.address) == line)
        && !line.starts_with(['1', '2', '3', '4', '5', '6', '7', '8', '9']);
    match program.parse_address(line).filter(|_| is_address) {
        Some(address) => Ok(Location::Address(address as u32)),
        None => Ok(Location::Line(call.number(line)? as usize)),
    }
}

/// Splits `WHAT if EXPR`, and checks the expression.
fn conditioned<'a>(debugger: &Debugger, call: &Call<'a>) -> Result<(&'a str, Option<&'a str>), Failure> {
    let text = call.arguments;
    let is_keyword = |&(index, _): &(usize, &str)| {
        text[..index].ends_with(char::is_whitespace)
            && !text[index + 2..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    let Some((index, _)) = text.match_indices("if").find(is_keyword) else { return Ok((text, None)) };
    let condition = text[index + 2..].trim_start();
    call.locate(condition, Expression::parse(debugger.program(), condition))?;
    Ok((text[..index].trim_end(), Some(condition)))
}

pub fn breakpoint(debugger: &mut Debugger, call: &mut Call, temporary: bool) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let location = location(debugger.program(), call, text)?;
    let address = call.locate(text, debugger.address_of(&location))?;
    let remark = stops::remark_on(debugger.program(), &location, address);
    let id = debugger.add_breakpoint(location)?;
    debugger.set_condition(id, condition)?;
    debugger.set_temporary(id, temporary)?;
    Ok(Reply::line(stops::confirmation(debugger, id, remark)))
}

pub fn watch(debugger: &mut Debugger, call: &mut Call, on_read: bool) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let place = call.locate(text, debugger.place(text))?;
    let id = if on_read { debugger.add_read_watch(place) } else { debugger.add_watch(place) }?;
    debugger.set_condition(id, condition)?;
    Ok(Reply::line(stops::confirmation(debugger, id, None)))
}

pub fn catch(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (text, condition) = conditioned(debugger, call)?;
    let Some(&(_, event)) = EVENTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) else {
        let names = EVENTS.map(|(name, _)| name);
        let remedy = suggestion(text, names, &format!("choose from {}", names.join(", ")));
        return Err(call.error_at(text, format!("{} cannot be caught; {remedy}", quoted(text))));
    };
    let id = debugger.add_catch(event);
    debugger.set_condition(id, condition)?;
    Ok(Reply::line(stops::confirmation(debugger, id, None)))
}

/// Reads the number of a stop, or `last` for the newest.
fn id(debugger: &Debugger, call: &Call, word: &str) -> Result<BreakpointId, Failure> {
    let mut ids = debugger.breakpoints().iter().map(|point| point.id);
    if word == "last" {
        return ids
            .next_back()
            .ok_or_else(|| call.error_at(word, "there are no stops; `break` or `watch` sets one"));
    }
    let number = call.number(word)?;
    let missing =
        || call.error_at(word, format!("there is no stop {number}; `info breakpoints` lists their numbers"));
    ids.find(|id| u64::from(id.number()) == number).ok_or_else(missing)
}

/// The stops that the arguments name, one by one or as ranges such as `1-3`; all, where there are none.
fn chosen(debugger: &Debugger, call: &Call) -> Result<Vec<BreakpointId>, Failure> {
    let all = || debugger.breakpoints().iter().map(|point| point.id);
    if call.arguments.is_empty() {
        return Ok(all().collect());
    }
    let mut ids = Vec::new();
    for word in call.items() {
        let (first, last) =
            word.split_once('-').filter(|(first, _)| !first.is_empty()).unwrap_or((word, word));
        let (first, last) = (id(debugger, call, first)?, id(debugger, call, last)?);
        ids.extend(all().filter(|id| (first.min(last)..=first.max(last)).contains(id)));
    }
    ids.sort();
    ids.dedup();
    Ok(ids)
}

pub fn delete(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let ids = chosen(debugger, call)?;
    Ok(Reply::line(stops::delete(debugger, &ids)))
}

pub fn switch(debugger: &mut Debugger, call: &mut Call, enabled: bool) -> Result<Reply, Failure> {
    let ids = chosen(debugger, call)?;
    Ok(Reply::line(stops::switch(debugger, &ids, enabled)?))
}

pub fn ignore(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (word, count) =
        call.arguments.split_once(char::is_whitespace).ok_or_else(|| call.usage_error(call.arguments))?;
    let id = id(debugger, call, word)?;
    debugger.ignore_hits(id, call.count(count.trim_start())?)?;
    Ok(Reply::line(stops::confirmation(debugger, id, None)))
}

pub fn condition(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let (word, text) = call.arguments.split_once(char::is_whitespace).unwrap_or((call.arguments, ""));
    let id = id(debugger, call, word)?;
    let text = text.trim_start();
    let text = text.strip_prefix("if ").unwrap_or(text);
    call.locate(text, debugger.set_condition(id, Some(text).filter(|text| !text.is_empty())))?;
    Ok(Reply::line(stops::confirmation(debugger, id, None)))
}

pub fn save(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let path = match call.arguments.split_once(char::is_whitespace) {
        Some((subject, path)) if "breakpoints".starts_with(subject) => path.trim_start(),
        _ => return Err(call.usage_error(call.arguments)),
    };
    let path = unquoted(path).unwrap_or(path);
    let points = debugger.breakpoints();
    if points.is_empty() {
        return Err(Failure::new("there are no stops to save; `break` or `watch` sets one"));
    }
    let lines = points.iter().flat_map(|point| stops::script(debugger.program(), point));
    let text =
        [stops::SCRIPT_HEADING.into()].into_iter().chain(lines).map(|line: String| line + "\n").collect();
    let line =
        format!("saved {} to {path}; `--script {path}` sets them again", counted(points.len(), "stop"));
    Ok(Reply { kind: ReplyKind::Save { path: path.into(), text }, ..Reply::line(line) })
}
