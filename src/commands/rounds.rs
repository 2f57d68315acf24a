//! `rounds`: a loop as the table that a teacher draws on the board. The full screen draws the same [`Table`].

use unicode_width::UnicodeWidthStr;

use super::breaks;
use super::call::Call;
use super::format::line_list;
use super::reply::{Failure, Reply, ReplyKind, Row};
use crate::backend::{Debugger, Place, Program, Round, Rounds};
use crate::support::counted;

pub const WRAP_MARK: &str = "▲";

/// The lines of a table of rounds, with the cells of each column equally wide.
pub struct Table {
    pub lines: Vec<Line>,
}

pub struct Line {
    pub kind: LineKind,
    /// The run stands at this line.
    pub is_present: bool,
    /// A step of this round wrapped around.
    pub wraps: bool,
    /// "round", "start" or the round's number, aligned to the right. A gap's goes on to say how long it is.
    pub label: String,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    Header,
    Start,
    /// Its index in [`Rounds::rounds`].
    Round(usize),
    /// Some rounds are left out.
    Gap,
}

pub struct Cell {
    /// The spaces before the text, which align it to the right.
    pub padding: String,
    pub text: String,
    pub wrapped: bool,
}

/// The index of the round that `step` is part of.
pub fn round_at(rounds: &Rounds, step: u64) -> Option<usize> {
    rounds.rounds.iter().position(|round| round.start < step && step <= round.end)
}

impl Table {
    /// `name` and `show` write a column's title and its values.
    pub fn new(
        rounds: &Rounds,
        now: u64,
        name: impl Fn(Place) -> String,
        show: impl Fn(Place, i64) -> String,
    ) -> Table {
        let label_width = rounds.count.to_string().len().max("round".len());
        let line = |kind, label: &str, cells| Line {
            kind,
            is_present: false,
            wraps: false,
            label: format!("{label:>label_width$}"),
            cells,
        };
        let cell = |text, wrapped| Cell { padding: String::new(), text, wrapped };
        let values = |values: &[i64], wrapped: &[bool]| {
            let value = |(column, (&place, &value))| match wrapped.get(column) {
                Some(true) => cell(format!("{WRAP_MARK}{}", show(place, value)), true),
                _ => cell(show(place, value), false),
            };
            rounds.columns.iter().zip(values).enumerate().map(value).collect()
        };
        let names = rounds.columns.iter().map(|&place| cell(name(place), false)).collect();
        let is_at_start = rounds.rounds.first().is_some_and(|first| first.start == now);
        let start =
            Line { is_present: is_at_start, ..line(LineKind::Start, "start", values(&rounds.before, &[])) };
        let mut lines = vec![line(LineKind::Header, "round", names), start];
        let (present, mut next) = (round_at(rounds, now), 1);
        for (index, round) in rounds.rounds.iter().enumerate() {
            if round.number > next {
                let label = format!("{:>label_width$} {}", "…", counted(round.number - next, "round"));
                lines.push(line(LineKind::Gap, &label, Vec::new()));
            }
            let cells = values(&round.values, &round.wrapped);
            let line = line(LineKind::Round(index), &round.number.to_string(), cells);
            lines.push(Line { is_present: present == Some(index), wraps: !round.wraps.is_empty(), ..line });
            next = round.number + 1;
        }
        let mut table = Table { lines };
        (0..rounds.columns.len()).for_each(|column| table.align(column));
        table
    }

    fn align(&mut self, column: usize) {
        // One space stands before every cell, and a value without a mark keeps room for one.
        let needed = |line: &Line| {
            let cell = line.cells.get(column)?;
            Some(1 + cell.text.width() + usize::from(!cell.wrapped && line.kind != LineKind::Header))
        };
        let width = self.lines.iter().filter_map(needed).max().unwrap_or(0);
        for cell in self.lines.iter_mut().filter_map(|line| line.cells.get_mut(column)) {
            cell.padding = " ".repeat(width - cell.text.width());
        }
    }
}

impl Line {
    /// The marks for the present and for a wrap-around, or spaces.
    pub fn marks(&self) -> [&'static str; 2] {
        [if self.is_present { "▶" } else { " " }, if self.wraps { WRAP_MARK } else { " " }]
    }
}

pub fn command(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let text = call.arguments;
    let location =
        (!text.is_empty()).then(|| breaks::location(debugger.program(), call, text)).transpose()?;
    debugger.look_ahead();
    let rounds = debugger.rounds(location.clone(), call.monitor);
    let rounds = call.locate(text, rounds)?;
    let reply = Reply { rows: rows(debugger, &rounds), ..Reply::default() }
        .titled(title(debugger.program(), &rounds));
    Ok(Reply { kind: ReplyKind::Rounds(location), ..reply })
}

/// "the loop at lines 17–34: 4 rounds".
fn title(program: &Program, rounds: &Rounds) -> String {
    let subject = match (program.line_at(rounds.head), program.line_at(rounds.end)) {
        (Some(first), Some(last)) if first < last => format!("the loop at lines {first}–{last}"),
        _ => program.location(rounds.head),
    };
    match rounds.count {
        0 => format!("{subject} has not run"),
        count => format!("{subject}: {}, with the values after each", counted(count, "round")),
    }
}

/// "wrapped at lines 24, 33".
fn wraps(program: &Program, round: &Round) -> String {
    let lines: Vec<usize> = round.wraps.iter().filter_map(|&address| program.line_at(address)).collect();
    if lines.is_empty() { "wrapped".into() } else { format!("wrapped at {}", line_list(lines, 3)) }
}

/// The table with a column for the step, since text has no cursor to go there with, and notes on the wraps.
fn rows(debugger: &Debugger, rounds: &Rounds) -> Vec<Row> {
    let (Some(first), Some(last)) = (rounds.rounds.first(), rounds.rounds.last()) else { return Vec::new() };
    let step_width = last.end.to_string().len().max("step".len()) + 2;
    let row = |line: Line| {
        let (step, round) = match line.kind {
            LineKind::Start => (Some(first.start), None),
            LineKind::Round(index) => (Some(rounds.rounds[index].end), Some(&rounds.rounds[index])),
            LineKind::Header | LineKind::Gap => (None, None),
        };
        let mut text = line.marks().concat() + &line.label;
        if line.kind != LineKind::Gap {
            text += &format!("{:>step_width$}", step.map_or("step".into(), |step| step.to_string()));
        }
        let indent = text.width();
        text.extend(line.cells.into_iter().flat_map(|cell| [cell.padding, cell.text]));
        text.extend(
            round.filter(|_| line.wraps).map(|round| format!("  {}", wraps(debugger.program(), round))),
        );
        Row { text, step, indent }
    };
    let name = |place| debugger.place_name(place);
    Table::new(rounds, debugger.steps(), name, |_, value| value.to_string())
        .lines
        .into_iter()
        .map(row)
        .collect()
}
