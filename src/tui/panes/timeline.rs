//! The whole run as a bar: the present, overflows, input, output and marks.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::scene::Scene;
use crate::tui::appearance::theme::Role;
use crate::tui::view::{ClickTarget, View};
use crate::tui::widgets::{columns, put};

pub const LEGEND: [(&str, Role, &str); 5] = [
    ("◆", Role::Good, "now"),
    ("▲", Role::Overflow, "overflow"),
    ("▼", Role::Data, "input"),
    ("○", Role::String, "output"),
    ("◇", Role::Directive, "mark"),
];

/// The step that a column of a bar `width` wide stands for.
pub fn step_at(column: u16, width: u16, last: u64) -> u64 {
    (u128::from(last) * u128::from(column.min(width - 1)) / u128::from((width - 1).max(1))) as u64
}

/// The first column whose step is `step` or later.
fn column_of(step: u64, width: u16, last: u64) -> usize {
    (u128::from(step) * u128::from(width - 1)).div_ceil(u128::from(last.max(1))) as usize
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) {
    let (debugger, theme) = (scene.debugger, scene.theme);
    let last = debugger.known_steps();
    let mut after =
        vec![scene.muted(format!(" {last}{} ", if debugger.final_step().is_some() { "" } else { "+" }))];
    // Each kind of mark that the run has is named, as far as that leaves the bar half of the row.
    let total = debugger.known_counters();
    let has =
        [false, total.overflows > 0, total.consumed > 0, total.printed > 0, !debugger.marks().is_empty()];
    for ((symbol, role, name), _) in LEGEND.into_iter().zip(has).filter(|&(_, has)| has) {
        if after.iter().map(|span| span.width()).sum::<usize>() + name.len() + 4
            <= usize::from(area.width / 2)
        {
            after.extend([theme.span(role, format!(" {symbol}")), scene.muted(format!(" {name} "))]);
        }
    }
    let width = usize::from(area.width)
        .saturating_sub(3 + after.iter().map(|span| span.width()).sum::<usize>())
        .max(2) as u16;
    let (counters, revision, sampled_to) = &mut view.cache.timeline;
    if (counters.len(), *revision, *sampled_to) != (width.into(), debugger.revision(), last) {
        (*counters, *revision, *sampled_to) =
            (debugger.sample_counters((width - 1).into()), debugger.revision(), last);
    }
    let now = column_of(debugger.steps(), width, last);
    let cell = |column: usize| {
        let (before, until) = (counters[column.saturating_sub(1)], counters[column]);
        let shown = [
            column == now,
            until.overflows > before.overflows,
            until.consumed > before.consumed,
            until.printed > before.printed,
            debugger.marks().iter().any(|&(_, step)| column_of(step, width, last) == column),
        ];
        // A mark is the user's own, so only the present hides it.
        match [0, 4, 1, 2, 3].into_iter().find(|&kind| shown[kind]) {
            // What is still to come is no alarm.
            Some(kind) if column > now => scene.muted(LEGEND[kind].0),
            Some(kind) => theme.span(LEGEND[kind].1, LEGEND[kind].0),
            None if column < now => theme.span(Role::Focus, "━"),
            None => theme.span(Role::Border, "─"),
        }
    };
    put(buffer, area, [scene.muted(" 0 ")].into_iter().chain((0..width.into()).map(cell)).chain(after));
    view.targets.push((columns(area, 3, width.into()), ClickTarget::Timeline));
}
