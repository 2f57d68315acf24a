//! The program's output, and the input that waits for it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::{Footer, Scene};
use crate::machine::exec::bus::Event;
use crate::source::printable::{clipped, wrapped};
use crate::timeline::stop::Stop;
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{put, row};

/// How much output can be scrolled back to.
const SCROLLBACK_BYTES: u64 = 1 << 16;

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let timeline = scene.debugger.timeline();
    let output = timeline.output_since(timeline.now().tally.printed.saturating_sub(SCROLLBACK_BYTES));
    let asking = matches!(scene.debugger.stop(), Stop::NeedsInput);
    let (width, height) =
        (usize::from(area.width).saturating_sub(2).max(1), usize::from(area.height) - usize::from(asking));
    // The cursor counts rows up from the end, and only those that can show are wrapped.
    let scroll = view.scroll(Pane::Console);
    let lines =
        output.split_terminator('\n').rev().flat_map(|line| wrapped(line, width, 0).into_iter().rev());
    let rows: Vec<String> = lines.take(scroll.cursor.saturating_add(height)).collect();
    (scroll.cursor, scroll.height) = (rows.len().saturating_sub(height), height);
    let (back, printed_now) = (scroll.cursor, scene.last.is_some_and(|last| last.had(Event::Output)));
    for (position, (index, text)) in rows.into_iter().enumerate().skip(back).rev().enumerate() {
        let (mark, role) = if printed_now && index == 0 { ("*", Role::Changed) } else { (" ", Role::Text) };
        put(buffer, row(area, position), [scene.theme.span(role, format!("{mark}{text}"))]);
    }
    if output.is_empty() && !asking {
        scene.placeholder(buffer, area, "No output yet.");
    }
    let waiting = timeline.waiting_input().trim_start();
    let taken = &timeline.input().text[..timeline.now().tally.consumed];
    let read = taken[taken.ceil_char_boundary(taken.len().saturating_sub(width.saturating_sub(14)))..]
        .trim()
        .replace('\n', " ");
    match () {
        _ if back > 0 => vec![scene.muted(format!("↓ {back} more"))],
        _ if waiting.is_empty() && read.is_empty() => Vec::new(),
        _ if waiting.is_empty() => vec![
            scene.muted("input read: "),
            scene.theme.span(Role::String, clipped(&read, width.saturating_sub(14))),
        ],
        _ => vec![
            scene.muted("waiting input: "),
            Span::styled(
                clipped(waiting.trim_end(), width.saturating_sub(17)),
                scene.theme.style(Role::String),
            ),
        ],
    }
}
