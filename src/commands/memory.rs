//! `x`: shows the memory.

use super::call::Call;
use super::format::Format;
use super::reply::{Failure, Reply, ReplyKind};
use super::values::{MAX_ROWS, with_count};
use crate::backend::{Debugger, Expression, Place};

/// What stands after the slash in `x/4xw`.
#[derive(Default)]
struct Layout {
    count: Option<usize>,
    format: Option<Format>,
    in_words: bool,
}

fn layout(call: &Call) -> Result<Layout, Failure> {
    let Some(modifier) = call.modifier else { return Ok(Layout::default()) };
    let (digits, letters) =
        modifier.split_at(modifier.find(|digit: char| !digit.is_ascii_digit()).unwrap_or(modifier.len()));
    let count = (!digits.is_empty()).then(|| call.number(digits)).transpose()?;
    let mut layout =
        Layout { count: count.map(|count| (count as usize).clamp(1, MAX_ROWS)), ..Layout::default() };
    for letter in letters.split_inclusive(|_| true) {
        match (letter, Format::from_letter(letter)) {
            ("h" | "w", _) => layout.in_words = true,
            // Beside a format, `b` is gdb's size of one byte. Alone it means binary.
            ("b", _) if letters.contains(['x', 'd', 'u', 'c', 't']) => {}
            (_, Some(format)) if layout.format.is_none() => layout.format = Some(format),
            _ => return Err(call.bad_format(modifier)),
        }
    }
    Ok(layout)
}

pub fn examine(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let program = debugger.program();
    let architecture = program.architecture();
    let memory = architecture
        .memory
        .ok_or_else(|| Failure::new("this machine has no memory; try `info registers`"))?;
    let layout = layout(call)?;
    let cells = if layout.in_words { memory.word_cells } else { 1 };
    let per_row = match memory.cell.bits() {
        _ if !memory.cell.is_binary() => 10,
        ..=8 => 8,
        _ => 4,
    };
    let is_expression = Expression::parse_address(program, call.arguments).is_ok();
    let (text, count) = with_count(call, is_expression, layout.count.unwrap_or(per_row))?;
    let expression = call.locate(text, Expression::parse_address(program, text))?;
    // A variable stands for its address, as it does in the source. IP and SP stand for what they point at.
    let is_variable = |place: &Place| architecture.named_places().all(|(_, named)| named != *place);
    let variable = call
        .locate(text, debugger.state().place_of(&expression))?
        .filter(is_variable)
        .and_then(Place::address);
    let value = call.locate(text, debugger.state().evaluate(&expression))?;
    let start = variable.or(u32::try_from(value).ok()).filter(|&start| start < memory.cells);
    let start = start
        .ok_or_else(|| call.error_at(text, format!("the memory goes from 0 to {}", memory.cells - 1)))?;
    let addresses: Vec<u32> = (start..memory.cells).step_by(cells.into()).take(count).collect();
    let cell = |&address: &u32| {
        let place = if layout.in_words { memory.word_at(address) } else { Place::cell(address) };
        layout
            .format
            .unwrap_or(if memory.cell.is_binary() { Format::Hex } else { Format::Signed })
            .show(architecture.word_of(place), debugger.state().pattern(place))
    };
    let row = |row: &[u32]| {
        let label = format!("{}:", architecture.address_literal(row[0]));
        [label].into_iter().chain(row.iter().map(cell)).collect()
    };
    Ok(Reply {
        kind: ReplyKind::Examined { address: start, is_formatted: call.modifier.is_some() },
        ..Reply::columns(addresses.chunks(per_row).map(row))
    })
}
