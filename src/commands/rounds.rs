//! `rounds`: a loop as the table that a teacher draws on the board.

use unicode_width::UnicodeWidthStr;

use super::breaks;
use super::call::Call;
use super::reply::{Failure, Reply, ReplyKind};
use crate::backend::debugger::rounds::{Round, Rounds};
use crate::backend::debugger::{Debugger, LOOK_AHEAD_STEPS};
use crate::backend::vm::program::Program;
use crate::support::{counted, line_ranges};

/// Stands after a value that wrapped around.
pub const WRAP_MARK: &str = "▲";

pub fn command(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let text = call.arguments;
    let location =
        (!text.is_empty()).then(|| breaks::location(debugger.program(), call, text)).transpose()?;
    debugger.look_ahead(LOOK_AHEAD_STEPS);
    let rounds = debugger.rounds(location.clone(), call.monitor);
    let rounds = call.about(text, rounds)?;
    let reply = Reply::table(table(debugger, &rounds)).titled(title(debugger.program(), &rounds));
    Ok(Reply { kind: ReplyKind::Rounds(location), ..reply })
}

/// "the loop at lines 17–34: 4 rounds".
pub fn title(program: &Program, rounds: &Rounds) -> String {
    let subject = match (program.line_at(rounds.head), program.line_at(rounds.end)) {
        (Some(first), Some(last)) if first < last => format!("the loop at lines {first}–{last}"),
        _ => program.location(rounds.head),
    };
    match rounds.count {
        0 => format!("{subject} has not run"),
        count => format!("{subject}: {}, with the values after each", counted(count, "round")),
    }
}

/// "wrapped at lines 24, 33"; empty where nothing did.
pub fn wraps(program: &Program, round: &Round) -> String {
    let mut lines: Vec<usize> = round.wraps.iter().filter_map(|&address| program.line_at(address)).collect();
    lines.sort_unstable();
    lines.dedup();
    match (round.wraps.is_empty(), lines.is_empty()) {
        (true, _) => String::new(),
        (false, true) => format!("{WRAP_MARK} wrapped"),
        (false, false) => format!("{WRAP_MARK} wrapped at {}", line_ranges(&lines, 3)),
    }
}

fn table(debugger: &Debugger, rounds: &Rounds) -> Vec<(Option<u64>, Vec<String>)> {
    let Some(first) = rounds.rounds.first() else { return Vec::new() };
    let now = debugger.steps();
    let label = |is_present: bool, text: &str| format!("{} {text:>5}", if is_present { "▶" } else { " " });
    let cell = |value: i64, wrapped: bool| format!("{value}{}", if wrapped { WRAP_MARK } else { " " });
    let names = rounds.columns.iter().map(|&place| debugger.place_name(place) + " ");
    let before = rounds.before.iter().map(|&value| cell(value, false));
    let mut rows: Vec<(Option<u64>, Vec<String>)> = vec![
        (None, [label(false, "round"), "step".into()].into_iter().chain(names).collect()),
        (
            Some(first.start),
            [label(now == first.start, "start"), first.start.to_string()].into_iter().chain(before).collect(),
        ),
    ];
    let mut previous = 0;
    for round in &rounds.rounds {
        if round.number > previous + 1 {
            rows.push((None, vec![label(false, "…")]));
        }
        previous = round.number;
        let head =
            [label(round.start < now && now <= round.end, &round.number.to_string()), round.end.to_string()];
        let values = round.values.iter().zip(&round.wrapped).map(|(&value, &wrapped)| cell(value, wrapped));
        rows.push((
            Some(round.end),
            head.into_iter().chain(values).chain([wraps(debugger.program(), round)]).collect(),
        ));
    }
    // Numbers line up on the right.
    for column in 1..rounds.columns.len() + 2 {
        let width = rows
            .iter()
            .filter_map(|(_, cells)| cells.get(column))
            .map(|cell| cell.width())
            .max()
            .unwrap_or(0);
        for cell in rows.iter_mut().filter_map(|(_, cells)| cells.get_mut(column)) {
            cell.insert_str(0, &" ".repeat(width - cell.width()));
        }
    }
    rows
}
