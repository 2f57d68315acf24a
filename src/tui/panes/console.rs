//! The program's output with the answers that it has read, and the input that waits.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scene::{Footer, Scene};
use crate::backend::Event;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::Role;
use crate::tui::echoes::Echo;
use crate::tui::layout::constraints::PaneConstraints;
use crate::tui::view::{ClickTarget, OutputCursor, Pane, View};
use crate::tui::widgets::{columns, put, row};

/// How much output can be scrolled back to.
const SCROLLBACK_BYTES: u64 = 1 << 16;
const MAX_ANSWER_WIDTH: usize = 200;

/// A row of the console.
struct Row<'a> {
    /// Where its text starts in the output.
    offset: u64,
    text: &'a str,
    /// What the program read after printing it.
    answer: Option<&'a Echo>,
}

/// `None` for a program that neither reads nor prints.
pub fn constraints(scene: &Scene) -> Option<PaneConstraints<'static>> {
    let counters = scene.debugger.state().counters();
    // A value that the user has set may lead where the trial run did not.
    let is_used = counters.printed > 0 || counters.consumed > 0 || scene.debugger.stop().wants_input();
    let rows = scene.hints.console_rows.max(is_used.into());
    (rows > 0).then(|| PaneConstraints::new(Pane::Console, 18, 30, move |_| rows))
}

/// The bytes of each row that a line takes, broken after spaces where it has any.
fn breaks(line: &str, width: usize) -> Vec<Range<usize>> {
    let mut rows = Vec::new();
    let (mut start, mut used) = (0, 0);
    for (index, character) in line.char_indices() {
        let taken = match character.width() {
            Some(taken) if character.is_ascii() => taken,
            _ => printable::line(character.encode_utf8(&mut [0; 4])).width(),
        };
        if used + taken > width && index > start {
            let end = line[start..index].rfind(' ').map_or(index, |space| start + space + 1);
            rows.push(start..end);
            start = end;
            used = printable::line(&line[start..index]).width();
        }
        used += taken;
    }
    rows.push(start..line.len());
    rows
}

/// The rows from the last up, `most` at most. `output` starts at byte `first` of all that was printed.
fn rows<'a>(output: &'a str, first: u64, echoes: &'a [Echo], width: usize, most: usize) -> Vec<Row<'a>> {
    let mut echoes = echoes.iter().rev().take_while(|echo| echo.printed >= first).peekable();
    let mut rows = Vec::new();
    let mut end = output.len();
    while rows.len() < most && (end > 0 || echoes.peek().is_some()) {
        let position = |echo: &Echo| output.floor_char_boundary((echo.printed - first) as usize);
        // An answer ends its line, as Enter does in a terminal.
        let mut answer = echoes.next_if(|echo| position(echo) >= end);
        if answer.is_none() && output[..end].ends_with('\n') {
            end -= 1;
        }
        let floor = echoes.peek().map_or(0, |echo| position(echo)).min(end);
        let start = output[floor..end].rfind('\n').map_or(floor, |line_end| floor + line_end + 1);
        for bytes in breaks(&output[start..end], width).into_iter().rev() {
            let offset = first + (start + bytes.start) as u64;
            rows.push(Row { offset, text: &output[start..end][bytes], answer: answer.take() });
        }
        end = start;
    }
    rows
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let theme = scene.theme;
    let printed = scene.state.counters().printed;
    let output = scene.debugger.output_since(printed.saturating_sub(SCROLLBACK_BYTES));
    let echoes = view.cache.echoes.until_now(scene.debugger);
    let is_asking = scene.status.asks_for_input;
    let width = usize::from(area.width).saturating_sub(2).max(1);
    let height = usize::from(area.height) - usize::from(is_asking);
    // The cursor counts rows up from the end. One row more than can show tells whether there are more.
    let scroll = &mut view.scrolls[Pane::Console as usize];
    let most = scroll.cursor.max(scroll.top).saturating_add(height + 1);
    let rows = rows(output, printed - output.len() as u64, echoes, width, most);
    let shown = scroll.fit(rows.len(), height, 0);
    let chosen = scroll.cursor;
    for (position, index) in shown.clone().rev().enumerate() {
        let Row { text, answer, .. } = rows[index];
        let (mark, role) =
            if scene.had(Event::Output) && index == 0 { ("*", Role::Changed) } else { (" ", Role::Text) };
        let answer = answer.and_then(|echo| scene.debugger.input().get(echo.input.clone()));
        let answer = answer.map(|answer| format!("▼ {}", clipped(answer.trim(), MAX_ANSWER_WIDTH)));
        let line = row(area, position);
        let spans = [theme.span(role, format!("{mark}{}", printable::line(text)))];
        put(buffer, line, spans.into_iter().chain(answer.map(|answer| theme.span(Role::Data, answer))));
        view.targets.push((line, ClickTarget::Item(Pane::Console, index)));
        if view.focus == Pane::Console && index == chosen && !is_asking {
            let selected = select(&rows[index], &mut view.output_cursor);
            buffer.set_style(line, theme.style(Role::CursorLine));
            buffer.set_style(columns(line, 1 + selected.start, selected.len()), theme.style(Role::Selection));
        }
    }
    let above = rows.len() > shown.end;
    if rows.is_empty() && !is_asking {
        scene.placeholder(buffer, area, "No output yet.");
    }
    footer(scene, above, shown.start, width)
}

/// Puts the cursor on a character of the row, and returns that character's columns.
fn select(row: &Row, cursor: &mut OutputCursor) -> Range<usize> {
    let width = |bytes: Range<usize>| printable::line(&row.text[bytes]).width();
    let characters = row.text.trim_end().char_indices();
    let mut spans =
        characters.map(|(byte, character)| (byte, width(0..byte)..width(0..byte + character.len_utf8())));
    let wanted = cursor.column.unwrap_or(usize::MAX);
    // A step to the right must get out of a wide character.
    let is_rightwards = wanted == cursor.shown_column + 1;
    let is_at =
        |columns: &Range<usize>| if is_rightwards { columns.start >= wanted } else { columns.end > wanted };
    let found = spans.clone().find(|(_, columns)| is_at(columns)).or(spans.next_back());
    let (byte, columns) = found.unwrap_or((0, 0..1));
    cursor.shown_column = columns.start;
    cursor.column = cursor.column.map(|_| columns.start);
    cursor.read_at = row.answer.map(|echo| echo.step);
    cursor.offset = (row.answer.is_none() || !row.text.is_empty()).then_some(row.offset + byte as u64);
    columns
}

fn footer(scene: &Scene, is_more_above: bool, below: usize, width: usize) -> Footer {
    let above = is_more_above.then(|| "↑ more".to_string());
    let marks: Vec<String> = above.into_iter().chain((below > 0).then(|| format!("↓ {below}"))).collect();
    let mut spans: Footer = Vec::new();
    spans.extend((!marks.is_empty()).then(|| scene.theme.span(Role::Key, marks.join("  "))));
    let waiting = scene.debugger.waiting_input().trim();
    if !waiting.is_empty() {
        let label = if spans.is_empty() { "waiting input: " } else { "  waiting: " };
        let room = width.saturating_sub(spans.iter().map(Span::width).sum::<usize>() + label.len());
        spans.extend([scene.muted(label), scene.theme.span(Role::Data, clipped(waiting, room))]);
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_stand_where_they_were_read() {
        let echoes = [0, 3, 6, 6].map(|printed| Echo { step: 0, printed, input: 0..0 });
        let rows = rows("n? 1\n\nabc defg", 0, &echoes, 5, 99);
        let rows: Vec<_> =
            rows.iter().rev().map(|row| (row.offset, row.text, row.answer.is_some())).collect();
        let expected = [
            (0, "", true),
            (0, "n? ", true),
            (3, "1", false),
            (5, "", false),
            (6, "", true),
            (6, "", true),
            (6, "abc ", false),
            (10, "defg", false),
        ];
        assert_eq!(rows, expected);
    }
}
