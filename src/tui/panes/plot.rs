//! A value over the whole run, with the present step marked.

use std::ops::RangeInclusive;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::scene::{Footer, Scene};
use crate::backend::debugger::expression::{Expression, Scope};
use crate::backend::timeline::plot::PlotColumn;
use crate::commands::format::in_prose;
use crate::commands::reply::Failure;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::layout::need::{Need, Shape};
use crate::tui::view::{Pane, Target, View};
use crate::tui::widgets::{columns, put, row};

pub fn need() -> Need {
    Need::fixed(Pane::Plot, Shape::framed(26, 14)).scrolling(4, 9).best_at(60)
}

/// What one column of the screen stands for.
struct Stretch {
    steps: RangeInclusive<u64>,
    values: Option<RangeInclusive<i64>>,
}

fn value_range(plot: &[PlotColumn]) -> Option<RangeInclusive<i64>> {
    let ranges = plot.iter().filter_map(|column| column.range);
    Some(ranges.clone().map(|(low, _)| low).min()?..=ranges.map(|(_, high)| high).max()?)
}

/// Merges or repeats the plot's columns to make `width` of them.
fn stretches(plot: &[PlotColumn], width: usize) -> impl Iterator<Item = Stretch> {
    (0..width).map(move |column| {
        let first = column * plot.len() / width;
        let part = &plot[first..((column + 1) * plot.len() / width).max(first + 1)];
        Stretch { steps: part[0].first_step..=part[part.len() - 1].last_step, values: value_range(part) }
    })
}

/// The half rows, from the bottom, that some values take in a plot `rows` high.
fn levels(values: &RangeInclusive<i64>, all: &RangeInclusive<i64>, rows: usize) -> RangeInclusive<usize> {
    let span = (i128::from(*all.end()) - i128::from(*all.start())).max(1);
    let level = |value: i64| {
        ((i128::from(value) - i128::from(*all.start())) * (2 * rows as i128 - 1) + span / 2) / span
    };
    level(*values.start()) as usize..=level(*values.end()) as usize
}

/// Reaches out to the column before, so that a jump between two columns leaves no gap in the line.
fn joined(own: RangeInclusive<usize>, previous: Option<RangeInclusive<usize>>) -> RangeInclusive<usize> {
    let Some(previous) = previous else { return own };
    (*own.start()).min(previous.end() + 1)..=(*own.end()).max(previous.start().saturating_sub(1))
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let charts = view.charts.clone();
    let Some(chart) = &charts.plot else { return Vec::new() };
    let (plot, all) = match chart
        .data
        .as_ref()
        .map(|data| data.as_ref().map(|plot| (plot, value_range(plot))))
    {
        _ if chart.subject.is_empty() => return scene.placeholder(buffer, area, "Type :plot and a name."),
        Some(Ok((plot, Some(all)))) => (plot, all),
        Some(Ok(_)) => return scene.placeholder(buffer, area, "It cannot be computed at any step."),
        Some(Err(error)) => return scene.placeholder(buffer, area, &Failure::from(error.clone()).message),
        None => return Vec::new(),
    };
    let (theme, now, rows) =
        (scene.theme, scene.debugger.steps(), usize::from(area.height).saturating_sub(1).max(1));
    let (low, high) = (in_prose(*all.start()), in_prose(*all.end()));
    let margin = low.width().max(high.width());
    for line in 0..rows {
        let label = if line + 1 == rows {
            low.as_str()
        } else if line == 0 && low != high {
            high.as_str()
        } else {
            ""
        };
        let axis = theme.span(Role::Border, if label.is_empty() { "│" } else { "┤" });
        put(buffer, row(area, line), [scene.muted(format!("{label:>margin$}")), axis]);
    }
    let field = columns(area, margin + 1, usize::MAX);
    let axis = row(field, rows);
    put(
        buffer,
        row(area, rows),
        [theme.span(Role::Border, format!("{:margin$}└{}", "", "─".repeat(field.width.into())))],
    );
    let width = usize::from(field.width);
    let present = stretches(plot, width).position(|stretch| stretch.steps.contains(&now));
    let last = format!(" to step {} ", plot[plot.len() - 1].last_step);
    // The label makes way for the mark of the present.
    let usual = width.saturating_sub(last.len());
    let start =
        if present.is_some_and(|column| column >= usual) { usual.saturating_sub(last.len()) } else { usual };
    put(buffer, columns(axis, start, usize::MAX), [scene.muted(last)]);
    let mut previous = None;
    for (index, Stretch { steps, values }) in stretches(plot, width).enumerate() {
        let column = columns(field, index, 1);
        let is_now = present == Some(index);
        let own = values.map(|values| levels(&values, &all, rows));
        let lit = own.clone().map(|own| joined(own, previous));
        previous = own;
        for line in 0..rows {
            let has =
                |half: usize| lit.as_ref().is_some_and(|lit| lit.contains(&(2 * (rows - 1 - line) + half)));
            let symbol = match (has(1), has(0)) {
                (true, true) => "█",
                (true, false) => "▀",
                (false, true) => "▄",
                (false, false) if is_now => "│",
                (false, false) => continue,
            };
            put(
                buffer,
                row(column, line),
                [theme.span(if is_now { Role::Good } else { Role::Data }, symbol)],
            );
        }
        if is_now {
            put(buffer, row(column, rows), [theme.span(Role::Good, "◆")]);
        }
        view.targets.push((column, Target::Step(*steps.start())));
    }
    let scope = Scope::new(scene.debugger.timeline().history(), scene.debugger.now());
    let value =
        Expression::parse(scene.program, &chart.subject).ok().and_then(|parsed| parsed.value_in(scope));
    let name = clipped(&chart.subject, usize::from(area.width) / 2);
    let value = value.map_or(String::new(), |value| format!(" is {} now", in_prose(value)));
    vec![theme.span(Role::Title, name), scene.muted(value)]
}
