//! A loop as a table: a row for each round, and a column for each value that changes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scene::{Footer, Scene};
use crate::commands::reply::Failure;
use crate::commands::rounds::{Line, LineKind, Table};
use crate::support::counted;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{put, row};

const MAX_NAME: usize = 12;

/// A line with its first `columns` values.
fn spans(scene: &Scene, line: &Line, columns: usize) -> Vec<Span<'static>> {
    let (theme, [present, wraps]) = (scene.theme, line.marks());
    let mut spans = vec![
        theme.span(Role::Good, present),
        theme.span(Role::Overflow, wraps),
        scene.muted(line.label.clone()),
    ];
    for cell in line.cells.iter().take(columns) {
        let role = match line.kind {
            LineKind::Header => Role::Register,
            LineKind::Start => Role::Muted,
            _ if cell.wrapped => Role::Overflow,
            _ => Role::Text,
        };
        spans.extend([Span::raw(cell.padding.clone()), theme.span(role, cell.text.clone())]);
    }
    spans
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let charts = view.charts.clone();
    let rounds = match charts.rounds.as_ref().and_then(|chart| chart.data.as_ref()) {
        Some(Ok(rounds)) if rounds.count > 0 => rounds,
        Some(Ok(_)) => return scene.placeholder(buffer, area, "The loop has not run yet."),
        Some(Err(error)) => return scene.placeholder(buffer, area, &Failure::from(error.clone()).message),
        None => return Vec::new(),
    };
    let show = |place, value| {
        let word = scene.program.architecture().word_of(place);
        view.base(Pane::Rounds).show(word, word.wrap(value))
    };
    let name = |place| clipped(&scene.program.place_name(place), MAX_NAME);
    let table = Table::new(rounds, scene.debugger.steps(), name, show);
    let (header, lines) = (&table.lines[0], &table.lines[1..]);
    let fits = |&count: &usize| {
        spans(scene, header, count).iter().map(Span::width).sum::<usize>() <= area.width.into()
    };
    let columns = (2..=rounds.columns.len()).rfind(fits).unwrap_or(1);
    let scroll = view.scroll(Pane::Rounds);
    scroll.cursor = scroll.cursor.min(rounds.rounds.len().saturating_sub(1));
    let chosen = lines.iter().position(|line| line.kind == LineKind::Round(scroll.cursor));
    let shown = scroll.show_row(chosen.unwrap_or(0), lines.len(), usize::from(area.height) - 1, 1);
    put(buffer, row(area, 0), spans(scene, header, columns));
    for (position, line) in lines[shown.clone()].iter().enumerate() {
        let place = row(area, position + 1);
        put(buffer, place, spans(scene, line, columns));
        if line.is_present {
            buffer.set_style(place, scene.theme.style(Role::NextLine));
        }
        if let LineKind::Round(index) = line.kind {
            scene.item(view, Pane::Rounds, index, place, buffer);
        }
    }
    let text = match rounds.columns.len().saturating_sub(columns) {
        0 => format!("{} from {}", counted(rounds.count, "round"), scene.program.location(rounds.head)),
        hidden => format!("{}, {hidden} more →", counted(rounds.count, "round")),
    };
    let more = scene.more(shown.start, lines.len() - shown.end);
    scene.remark(text, &more, usize::MAX).unwrap_or(more)
}
