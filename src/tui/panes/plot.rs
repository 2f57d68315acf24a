//! A value over the whole run, with the present step marked.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::scene::{Footer, Scene};
use crate::commands::format::in_prose;
use crate::commands::plot::Drawing;
use crate::commands::reply::Failure;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::view::{ClickTarget, View};
use crate::tui::widgets::{columns, put, row};

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let charts = view.charts.clone();
    let Some(chart) = &charts.plot else { return Vec::new() };
    let plot = match &chart.data {
        _ if chart.subject.is_empty() => return scene.placeholder(buffer, area, "Type :plot and a name."),
        Some(Ok(plot)) => plot,
        Some(Err(error)) => return scene.placeholder(buffer, area, &Failure::from(error.clone()).message),
        None => return Vec::new(),
    };
    let (theme, height) = (scene.theme, usize::from(area.height).saturating_sub(1).max(1));
    let field = |margin| columns(area, margin + 1, usize::MAX);
    let Some(drawing) = Drawing::new(plot, |margin| field(margin).width.into(), height) else {
        return scene.placeholder(buffer, area, "It cannot be computed at any step.");
    };
    let (margin, width, field) = (drawing.margin, drawing.bars.len(), field(drawing.margin));
    for (line, (label, axis)) in drawing.axis.iter().enumerate() {
        put(buffer, row(area, line), [scene.muted(label.clone()), theme.span(Role::Border, *axis)]);
    }
    put(
        buffer,
        row(area, height),
        [theme.span(Role::Border, format!("{:margin$}└{}", "", "─".repeat(width)))],
    );
    let present = drawing.bar_at(scene.debugger.steps());
    let last = format!(" to step {} ", plot[plot.len() - 1].last_step);
    // The label makes way for the mark of the present.
    let usual = width.saturating_sub(last.len());
    let start =
        if present.is_some_and(|column| column >= usual) { usual.saturating_sub(last.len()) } else { usual };
    put(buffer, columns(row(field, height), start, usize::MAX), [scene.muted(last)]);
    for (index, bar) in drawing.bars.iter().enumerate() {
        let (column, is_now) = (columns(field, index, 1), present == Some(index));
        for (line, &block) in bar.blocks.iter().chain(is_now.then_some(&"◆")).enumerate() {
            let span = match (block, is_now) {
                (" ", false) => continue,
                (" ", true) => theme.span(Role::Good, "│"),
                _ => theme.span(if is_now { Role::Good } else { Role::Data }, block),
            };
            put(buffer, row(column, line), [span]);
        }
        view.targets.push((column, ClickTarget::Step(*bar.steps.start())));
    }
    let value = scene.debugger.evaluate(&chart.subject).ok();
    let name = clipped(&chart.subject, usize::from(area.width) / 2);
    let value = value.map_or(String::new(), |value| format!(" is {} now", in_prose(value)));
    vec![theme.span(Role::Title, name), scene.muted(value)]
}
