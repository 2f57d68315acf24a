//! `plot`: a value over the run, drawn in text. The full screen draws the same [`Drawing`].

use std::ops::RangeInclusive;

use unicode_width::UnicodeWidthStr;

use super::call::Call;
use super::format::in_prose;
use super::reply::{Failure, Reply, ReplyKind};
use crate::backend::{Debugger, PlotColumn};

/// The size of the command's drawing, which with its axis fits 80 columns.
const WIDTH: usize = 64;
const HEIGHT: usize = 8;
/// A short run is drawn with at most this many characters for a step.
const MAX_STRETCH: usize = 4;

/// A plot in block characters, with the labels of its vertical axis.
pub struct Drawing {
    /// For each row from the top, its label and the piece of the axis. The labels are equally wide.
    pub axis: Vec<(String, &'static str)>,
    /// The width of the labels.
    pub margin: usize,
    pub bars: Vec<Bar>,
}

/// One column of characters.
pub struct Bar {
    pub steps: RangeInclusive<u64>,
    /// From the top.
    pub blocks: Vec<&'static str>,
}

fn value_range(plot: &[PlotColumn]) -> Option<(i64, i64)> {
    plot.iter().filter_map(|column| column.range).reduce(|all, own| (all.0.min(own.0), all.1.max(own.1)))
}

impl Drawing {
    /// `width` is given the width of the labels, and returns the number of bars. `None` where the value can be
    /// computed at no step.
    pub fn new(plot: &[PlotColumn], width: impl Fn(usize) -> usize, height: usize) -> Option<Drawing> {
        let (low, high) = value_range(plot)?;
        let margin = in_prose(low).width().max(in_prose(high).width());
        let tick = |row: usize| match row {
            _ if row + 1 == height => (format!("{:>margin$}", in_prose(low)), "┤"),
            0 if low < high => (format!("{:>margin$}", in_prose(high)), "┤"),
            _ => (" ".repeat(margin), "│"),
        };
        // Half blocks give each row two levels, which count from the bottom.
        let span = (i128::from(high) - i128::from(low)).max(1);
        let level =
            |value: i64| ((i128::from(value) - i128::from(low)) * (2 * height as i128 - 1) + span / 2) / span;
        let width = width(margin);
        let mut previous = None;
        let bar = |index: usize| {
            let first = index * plot.len() / width;
            let part = &plot[first..((index + 1) * plot.len() / width).max(first + 1)];
            let own = value_range(part).map(|(low, high)| (level(low), level(high)));
            // A bar reaches out to the one before it, so that a leap leaves no gap in the line.
            let before = std::mem::replace(&mut previous, own).or(own);
            let lit = own.zip(before).map(|(own, before)| own.0.min(before.1 + 1)..=own.1.max(before.0 - 1));
            let is_lit =
                |level: usize| usize::from(lit.as_ref().is_some_and(|lit| lit.contains(&(level as i128))));
            let block = |row: usize| [" ", "▄", "▀", "█"][is_lit(2 * row) + 2 * is_lit(2 * row + 1)];
            let steps = part[0].first_step..=part[part.len() - 1].last_step;
            Bar { steps, blocks: (0..height).rev().map(block).collect() }
        };
        Some(Drawing { axis: (0..height).map(tick).collect(), margin, bars: (0..width).map(bar).collect() })
    }

    /// The index of the first bar that covers a step.
    pub fn bar_at(&self, step: u64) -> Option<usize> {
        self.bars.iter().position(|bar| bar.steps.contains(&step))
    }
}

pub fn command(debugger: &mut Debugger, call: &mut Call) -> Result<Reply, Failure> {
    let text = call.arguments;
    debugger.look_ahead();
    let columns = debugger.plot(text, WIDTH, call.monitor);
    let columns = call.locate(text, columns)?;
    let now = debugger.evaluate(text);
    let width = columns.len() * (WIDTH / columns.len().max(1)).clamp(1, MAX_STRETCH);
    let Some(drawing) = Drawing::new(&columns, |_| width, HEIGHT) else {
        return call.locate(text, now.map(|_| Reply::default()));
    };
    let last = columns.last().map_or(0, |column| column.last_step);
    let value = now.map_or("has no value".into(), |value| format!("is {value}"));
    let sampled = if columns.iter().any(|column| column.is_sampled) { ", sampled" } else { "" };
    let title =
        format!("{text} over steps 0 to {last}{sampled}; at step {} (◆) it {value}", debugger.steps());
    let rows = drawing.axis.iter().enumerate().map(|(row, (label, axis))| {
        let blocks: String = drawing.bars.iter().map(|bar| bar.blocks[row]).collect();
        format!("{label} {axis}{}", blocks.trim_end())
    });
    let (margin, present) = (drawing.margin, drawing.bar_at(debugger.steps()).unwrap_or(width - 1));
    let axis = format!("{:margin$} └{}◆{}", "", "─".repeat(present), "─".repeat(width - present - 1));
    let steps = format!("{:margin$}  0 {last:>rest$}", "", rest = width.saturating_sub(2));
    Ok(Reply { kind: ReplyKind::Plot(text.into()), ..Reply::lines(rows.chain([axis, steps])).titled(title) })
}
