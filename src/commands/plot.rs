//! `plot`: a value over the run, drawn in text.

use super::call::Call;
use super::reply::{Failure, Reply, ReplyKind};
use crate::backend::debugger::{Debugger, LOOK_AHEAD_STEPS};
use crate::backend::timeline::plot::PlotColumn;

/// The size of the drawing, which with its axis fits 80 columns.
const WIDTH: usize = 64;
const HEIGHT: usize = 8;

/// A drawing without its axes.
pub struct Chart {
    pub low: i64,
    pub high: i64,
    /// The top one first.
    pub rows: Vec<String>,
    /// How many characters wide each column of the plot is.
    pub stretch: usize,
}

impl Chart {
    /// `None` where the value can nowhere be computed. It is at most `width` wide, unless there are more columns.
    pub fn new(columns: &[PlotColumn], width: usize, height: usize) -> Option<Chart> {
        let ranges = || columns.iter().filter_map(|column| column.range);
        let low = ranges().map(|(low, _)| low).min()?;
        let high = ranges().map(|(_, high)| high).max()?;
        let stretch = (width / columns.len()).clamp(1, 4);
        // Half blocks give each row two levels.
        let top = 2 * height.max(1) as i128 - 1;
        let span = (i128::from(high) - i128::from(low)).max(1);
        let level = |value: i64| ((i128::from(value) - i128::from(low)) * top + span / 2) / span;
        let row = |row: usize| {
            let cell = |column: &PlotColumn| {
                let is_lit = |half: usize| {
                    column.range.is_some_and(|(low, high)| {
                        (level(low)..=level(high)).contains(&((2 * row + half) as i128))
                    })
                };
                [" ", "▄", "▀", "█"][usize::from(is_lit(0)) + 2 * usize::from(is_lit(1))].repeat(stretch)
            };
            columns.iter().map(cell).collect()
        };
        Some(Chart { low, high, rows: (0..height).rev().map(row).collect(), stretch })
    }

    /// The character that a step is drawn at.
    pub fn position(&self, columns: &[PlotColumn], step: u64) -> usize {
        columns.partition_point(|column| column.last_step < step).min(columns.len() - 1) * self.stretch
    }
}

pub fn command(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let text = call.arguments;
    debugger.look_ahead(LOOK_AHEAD_STEPS);
    let columns = debugger.plot(text, WIDTH, call.monitor);
    let columns = call.about(text, columns)?;
    let now = debugger.evaluate(text);
    let Some(chart) = Chart::new(&columns, WIDTH, HEIGHT) else {
        return call.about(text, now.map(|_| Reply::default()));
    };
    let last = debugger.horizon();
    let value = now.map_or("has no value".into(), |value| format!("is {value}"));
    let sampled = if columns.iter().any(|column| column.is_sampled) { ", sampled" } else { "" };
    let title =
        format!("{text} over steps 0 to {last}{sampled}; at step {} (◆) it {value}", debugger.steps());
    let [low, high] = [chart.low, chart.high].map(|value| value.to_string());
    let margin = low.len().max(high.len());
    let rows = chart.rows.iter().enumerate().map(|(index, row)| {
        let (label, axis) = match index {
            0 if chart.low < chart.high => (high.as_str(), '┤'),
            _ if index == HEIGHT - 1 => (low.as_str(), '┤'),
            _ => ("", '│'),
        };
        format!("{label:>margin$} {axis}{row}").trim_end().to_string()
    });
    let width = columns.len() * chart.stretch;
    let present = chart.position(&columns, debugger.steps());
    let axis = format!("{:margin$} └{}◆{}", "", "─".repeat(present), "─".repeat(width - present - 1));
    let steps = format!("{:margin$}  0 {last:>rest$}", "", rest = width.saturating_sub(2));
    Ok(Reply { kind: ReplyKind::Plot(text.into()), ..Reply::lines(rows.chain([axis, steps])).titled(title) })
}
