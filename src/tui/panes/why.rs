//! Draws an answer to "why".

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scene::{Footer, Scene};
use crate::support::layout::wrapped;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::tree::Tree;
use crate::tui::view::ClickTarget;
use crate::tui::widgets::{put, row};

const MAX_TEXT: usize = 1000;

/// A line of text on the screen.
pub struct Line {
    /// The tree's row that it is part of; `None` for the title.
    row: Option<usize>,
    spans: Vec<Span<'static>>,
}

/// The title and the rows that are not folded away, wrapped to `width`.
pub fn lines(scene: &Scene, tree: &Tree, width: usize) -> Vec<Line> {
    let number = |number: Option<u64>| number.map(|number| number.to_string()).unwrap_or_default();
    let step_width = tree.rows.iter().map(|row| number(row.step).len()).max().unwrap_or(0).max("step".len());
    let margin = |step: &str, line: &str| scene.muted(format!("{step:>step_width$} {line:>4} "));
    let room = width.saturating_sub(margin("", "").width() + 1).max(10);
    let title =
        wrapped(&clipped(&tree.title, MAX_TEXT), room, 0).into_iter().enumerate().map(|(index, text)| {
            let margin = if index == 0 { margin("step", "line") } else { margin("", "") };
            Line { row: None, spans: vec![margin, scene.theme.span(Role::Title, format!(" {text}"))] }
        });
    let mut lines: Vec<Line> = title.collect();
    for index in tree.visible() {
        let row = &tree.rows[index];
        // A long trail keeps to half the width, so that its sentences stay readable.
        let indent = " ".repeat(row.depth.min(room / 3));
        let handle = match tree.below(index).len() {
            0 if row.depth > 0 => scene.muted("· "),
            0 => Span::raw("  "),
            _ => scene.theme.span(Role::Key, if tree.is_folded(index) { "+ " } else { "− " }),
        };
        let role = match row.step {
            _ if row.wrapped => Role::Overflow,
            None => Role::Muted,
            Some(_) => Role::Text,
        };
        let texts = wrapped(&clipped(&row.text, MAX_TEXT), room - indent.len() - 2, 0);
        for (part, text) in texts.into_iter().enumerate() {
            let (margin, handle) = match part {
                0 => (margin(&number(row.step), &number(row.line.map(|line| line as u64))), handle.clone()),
                _ => (margin("", ""), Span::raw("  ")),
            };
            let spans = vec![margin, format!(" {indent}").into(), handle, scene.theme.span(role, text)];
            lines.push(Line { row: Some(index), spans });
        }
    }
    lines
}

pub fn draw(
    scene: &Scene,
    tree: &mut Tree,
    targets: &mut Vec<(Rect, ClickTarget)>,
    area: Rect,
    buffer: &mut Buffer,
) -> Footer {
    let (lines, height) = (lines(scene, tree, area.width.into()), usize::from(area.height));
    let is_chosen = |line: &Line| line.row == Some(tree.cursor);
    let first = lines.iter().position(is_chosen).filter(|_| tree.cursor > 0).unwrap_or(0);
    let end = lines.iter().rposition(is_chosen).map_or(0, |last| last + 1);
    let top = tree.top.max(end.saturating_sub(height)).min(first).min(lines.len().saturating_sub(height));
    let below = lines.len().saturating_sub(top + height);
    for (position, line) in lines.into_iter().skip(top).take(height).enumerate() {
        let place = row(area, position);
        targets.extend(line.row.map(|index| (place, ClickTarget::Cause(index))));
        let is_chosen = is_chosen(&line);
        put(buffer, place, line.spans);
        if is_chosen {
            buffer.set_style(place, scene.theme.style(Role::Selection));
        }
    }
    tree.top = top;
    scene.more(top, below)
}
