//! Memory and code by address. A reference names a cell, while offsets and counts are in bytes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::client::Client;
use super::protocol::{self, Memory, RequestError};
use super::session::Session;
use crate::backend::{Debugger, Place};

const MAX_INSTRUCTIONS: usize = 100_000;

fn cell_bytes(debugger: &Debugger) -> usize {
    debugger.program().architecture().memory.map_or(1, |memory| memory.cell_bytes)
}

/// The position of the first byte that is meant, which may lie outside the memory.
fn first_byte(debugger: &Debugger, arguments: &Memory) -> Result<i64, RequestError> {
    let address = protocol::address(&arguments.memory_reference)?;
    Ok(address.saturating_mul(cell_bytes(debugger) as i64).saturating_add(arguments.offset))
}

pub fn read(debugger: &Debugger, arguments: Memory) -> Result<Value, RequestError> {
    let first = first_byte(debugger, &arguments)?;
    let rest = usize::try_from(first)
        .ok()
        .and_then(|first| debugger.state().memory().get(first..))
        .unwrap_or_default();
    let bytes = &rest[..(rest.len() as u64).min(arguments.count) as usize];
    let unreadable = if first < 0 {
        first.unsigned_abs().min(arguments.count)
    } else {
        arguments.count - bytes.len() as u64
    };
    let address = u32::try_from(first / cell_bytes(debugger) as i64).unwrap_or(0);
    Ok(
        json!({"address": protocol::reference(address), "data": STANDARD.encode(bytes), "unreadableBytes": unreadable}),
    )
}

pub fn write(debugger: &mut Debugger, arguments: Memory) -> Result<Value, RequestError> {
    let data = STANDARD.decode(&arguments.data).map_err(RequestError::Data)?;
    let first = usize::try_from(first_byte(debugger, &arguments)?).map_err(|_| RequestError::Memory)?;
    let mut memory = debugger.state().memory().to_vec();
    let room = memory.get_mut(first..).ok_or(RequestError::Memory)?;
    let count =
        Some(data.len().min(room.len())).filter(|&count| count == data.len() || arguments.allow_partial);
    let count = count.ok_or(RequestError::Memory)?;
    room[..count].copy_from_slice(&data[..count]);

    let size = cell_bytes(debugger);
    let value = |address: usize| {
        let cell = Place::cell(address as u32);
        let word = debugger.program().architecture().word_of(cell);
        let pattern =
            memory[address * size..][..size].iter().rfold(0, |high, &byte| high << 8 | u32::from(byte));
        let value = word.value(pattern);
        if word.holds(value) && word.wrap(value) == pattern {
            Ok((cell, value))
        } else {
            Err(RequestError::Memory)
        }
    };
    // Every value is checked before the first is written.
    let mut values =
        (first / size..(first + count).div_ceil(size)).map(value).collect::<Result<Vec<_>, _>>()?;
    values.retain(|&(cell, value)| debugger.read(cell) != value);
    for (cell, value) in values {
        debugger.write(cell, value)?;
    }
    Ok(json!({"bytesWritten": count}))
}

pub fn disassemble(session: &Session, client: &Client, arguments: Memory) -> Result<Value, RequestError> {
    let debugger = session.debugger();
    let statements = debugger.program().statements();
    let address = protocol::address(&arguments.memory_reference)?.saturating_add(arguments.offset);
    let here = statements.partition_point(|statement| i64::from(statement.address) < address) as i64;
    let instruction = |position: i64| {
        let Some(statement) = usize::try_from(position).ok().and_then(|index| statements.get(index)) else {
            // The protocol wants as many as were asked for. Editors leave out those at -1.
            let past_the_end = u32::try_from(position.saturating_sub(statements.len() as i64 - 1))
                .ok()
                .filter(|_| position >= 0);
            let address = past_the_end.and_then(|distance| statements.last()?.address.checked_add(distance));
            let address = address.map_or("-1".into(), protocol::reference);
            return json!({"address": address, "instruction": "", "presentationHint": "invalid"});
        };
        let mut instruction = json!({
            "address": protocol::reference(statement.address),
            "instruction": debugger.instruction_at(statement.address),
            "line": client.line(statement.span.line),
            "location": session.source(client),
        });
        if let Some(name) = debugger.program().code_name(statement.address) {
            instruction["symbol"] = name.into();
        }
        instruction
    };
    let first = here.saturating_add(arguments.instruction_offset);
    let positions = (0..arguments.instruction_count.min(MAX_INSTRUCTIONS))
        .map(|index| first.saturating_add(index as i64));
    Ok(json!({"instructions": positions.map(instruction).collect::<Vec<_>>()}))
}
