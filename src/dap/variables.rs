//! Frames, scopes and their values.

use serde_json::{Value, json};

use super::client::Client;
use super::protocol::{self, RequestError, StackTrace, Variable, Variables};
use super::session::Session;
use crate::backend::{Debugger, Expression, Frame, NamedValue, Place};
use crate::commands::format::{self, Format};

/// A scope's reference is its position here, from 1. Every frame has the same.
const SCOPES: [&str; 5] = ["Registers", "Flags", "Variables", "Stack", "Memory"];
const MAX_VARIABLES: usize = 4096;

fn members(debugger: &Debugger, reference: u32) -> Vec<(String, Place)> {
    let named = |values: Vec<NamedValue>| values.into_iter().map(|value| (value.name, value.place)).collect();
    let by_address = |place: Place| (debugger.place_name(place), place);
    match SCOPES.get((reference as usize).wrapping_sub(1)).copied() {
        Some("Registers") => named(debugger.registers()),
        Some("Flags") => named(debugger.flags()),
        Some("Variables") => named(debugger.variables()),
        Some("Stack") => debugger.stack().into_iter().take(MAX_VARIABLES).map(by_address).collect(),
        Some("Memory") => {
            let cells = (0..debugger.memory_size()).filter_map(|address| debugger.cell(address));
            cells.filter(|&cell| debugger.read(cell) != 0).take(MAX_VARIABLES).map(by_address).collect()
        }
        _ => Vec::new(),
    }
}

/// A member of a scope, or else any place by its name.
fn place(debugger: &Debugger, variable: &Variable) -> Result<Place, RequestError> {
    let member =
        members(debugger, variable.variables_reference).into_iter().find(|(name, _)| *name == variable.name);
    Ok(member.map_or_else(|| debugger.place(&variable.name), |(_, place)| Ok(place))?)
}

pub fn stack_trace(session: &Session, client: &Client, arguments: StackTrace) -> Value {
    let debugger = session.debugger();
    let frame = |(id, Frame { address, line, function, .. }): (usize, Frame)| {
        // After a halt, or outside the source, the editor stays on the last line that ran.
        let last_line = || debugger.recent_steps().find_map(|step| step.line);
        let line = if id == 0 { debugger.line().or_else(last_line) } else { line };
        let name = if id == 0 && debugger.is_halted() { Some("halted".into()) } else { function };
        let mut frame = json!({
            "id": id + 1,
            "name": name.unwrap_or("program".into()),
            "line": line.map_or(0, |line| client.line(line)),
            "column": line.map_or(0, |_| client.first_column()),
            "instructionPointerReference": protocol::reference(address),
        });
        if line.is_some() {
            frame["source"] = session.source(client);
        }
        frame
    };
    let levels = if arguments.levels == 0 { usize::MAX } else { arguments.levels };
    let frames: Vec<Value> =
        debugger.state().frames().enumerate().skip(arguments.start_frame).take(levels).map(frame).collect();
    json!({"stackFrames": frames, "totalFrames": debugger.state().frames().len()})
}

pub fn scopes(debugger: &Debugger) -> Value {
    let architecture = debugger.program().architecture();
    let has_variables = debugger.program().variables().next().is_some();
    let exists = [
        true,
        !architecture.flags.is_empty(),
        has_variables,
        architecture.has_stack(),
        // Where cells have no names, those in use stand in for variables.
        architecture.memory.is_some() && !has_variables,
    ];
    let scope = |(name, reference): (&str, u32)| {
        let hint = if reference <= 2 { "registers" } else { "locals" };
        json!({"name": name, "presentationHint": hint, "variablesReference": reference, "expensive": false})
    };
    let scopes =
        SCOPES.into_iter().zip(1..).zip(exists).filter(|&(_, exists)| exists).map(|(named, _)| scope(named));
    json!({"scopes": scopes.collect::<Vec<_>>()})
}

pub fn variables(debugger: &Debugger, arguments: Variables) -> Value {
    let architecture = debugger.program().architecture();
    let variable = |(name, place): (String, Place)| {
        let value = match arguments.format.hex {
            true => Format::Hex.show(architecture.word_of(place), debugger.state().pattern(place)),
            false => debugger.read(place).to_string(),
        };
        let mut variable = json!({"name": name, "value": value, "evaluateName": debugger.place_name(place), "variablesReference": 0});
        if let Some(address) = place.address() {
            variable["memoryReference"] = protocol::reference(address).into();
        }
        variable
    };
    json!({"variables": members(debugger, arguments.variables_reference).into_iter().map(variable).collect::<Vec<_>>()})
}

pub fn set(debugger: &mut Debugger, variable: Variable) -> Result<Value, RequestError> {
    let place = place(debugger, &variable)?;
    debugger.write(place, debugger.evaluate(&variable.value)?)?;
    Ok(json!({"value": debugger.read(place).to_string()}))
}

pub fn evaluate(debugger: &Debugger, text: &str, in_hex: bool) -> Result<Value, RequestError> {
    let expression = Expression::parse(debugger.program(), text)?;
    let result = match in_hex || debugger.state().text_of(&expression).is_some() {
        true => format::value(debugger, &expression, in_hex.then_some(Format::Hex))?,
        false => debugger.state().evaluate(&expression)?.to_string(),
    };
    let mut body = json!({"result": result, "variablesReference": 0});
    if let Some(address) = debugger.state().place_of(&expression)?.and_then(Place::address) {
        body["memoryReference"] = protocol::reference(address).into();
    }
    Ok(body)
}

pub fn data_breakpoint(debugger: &Debugger, variable: Variable) -> Value {
    match place(debugger, &variable) {
        Ok(place) => {
            let name = debugger.place_name(place);
            json!({"dataId": name, "description": name, "accessTypes": ["write", "read", "readWrite"], "canPersist": true})
        }
        Err(error) => json!({"dataId": null, "description": error.to_string()}),
    }
}
