//! Small pieces that several parts of the screen draw with.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::appearance::theme::{Role, Theme};
use super::view::Notice;
use crate::support::layout;
use crate::support::printable;

/// The `index`th row of an area; empty where there is none.
pub fn row(area: Rect, index: usize) -> Rect {
    let inside = index < usize::from(area.height);
    if inside { Rect { y: area.y + index as u16, height: 1, ..area } } else { Rect::default() }
}

/// What is left of an area under its first `rows`.
pub fn below(area: Rect, rows: usize) -> Rect {
    let rows = rows.min(area.height.into()) as u16;
    Rect { y: area.y + rows, height: area.height - rows, ..area }
}

/// The part of a row from column `start`, `width` wide.
pub fn columns(area: Rect, start: usize, width: usize) -> Rect {
    let start = start.min(area.width.into()) as u16;
    Rect { x: area.x + start, width: width.min((area.width - start).into()) as u16, ..area }
}

/// Draws spans on one row, ending in `…` where they do not fit.
pub fn put(buffer: &mut Buffer, area: Rect, spans: impl IntoIterator<Item = Span<'static>>) {
    let (area, line) = (area.intersection(buffer.area), Line::from_iter(spans));
    if !area.is_empty() {
        buffer.set_line(area.x, area.y, &line, area.width);
        if line.width() > area.width.into() {
            let cut = area.right() - 1;
            // Half of a wide character cannot stay.
            if cut > area.x && Span::raw(buffer[(cut - 1, area.y)].symbol()).width() > 1 {
                buffer[(cut - 1, area.y)].set_char(' ');
            }
            buffer[(cut, area.y)].set_char('…');
        }
    }
}

/// Draws rows of spans from the top of an area, as many as fit.
pub fn put_rows(
    buffer: &mut Buffer,
    area: Rect,
    rows: impl IntoIterator<Item = impl Into<Vec<Span<'static>>>>,
) {
    for (index, spans) in rows.into_iter().enumerate() {
        put(buffer, row(area, index), spans.into());
    }
}

/// Draws text, wrapped, from the top of an area.
pub fn paragraph(buffer: &mut Buffer, area: Rect, theme: &Theme, role: Role, text: &str) {
    let lines = layout::wrapped(text, area.width.into(), 0);
    put_rows(buffer, area, lines.into_iter().map(|line| [theme.span(role, line)]));
}

/// Empties an area, to draw on top of what was there.
pub fn blank(buffer: &mut Buffer, area: Rect, theme: &Theme) {
    Clear.render(area, buffer);
    buffer.set_style(area, theme.style(Role::Text));
}

/// Draws a frame and returns its inside. The focus shows in the weight of its line as well as its colour.
pub fn frame(buffer: &mut Buffer, area: Rect, theme: &Theme, title: &str, focused: bool) -> Rect {
    let (line, role) =
        if focused { (BorderType::Thick, Role::Focus) } else { (BorderType::Rounded, Role::Border) };
    let block = Block::bordered().border_type(line).border_style(theme.style(role));
    let inner = block.inner(area);
    block.render(area, buffer);
    if !title.is_empty() {
        let role = if focused { Role::Focus } else { Role::Title };
        put(buffer, top_edge(area), [theme.span(role, format!(" {} ", printable::line(title)))]);
    }
    inner
}

pub fn top_edge(frame: Rect) -> Rect {
    columns(row(frame, 0), 1, usize::from(frame.width).saturating_sub(2))
}

/// Writes into the right end of a frame's lower edge.
pub fn footer(buffer: &mut Buffer, frame: Rect, spans: Vec<Span<'static>>) {
    if spans.is_empty() {
        return;
    }
    let edge = Rect { y: frame.bottom().saturating_sub(1), ..top_edge(frame) };
    let spans: Vec<Span> = [Span::raw(" ")].into_iter().chain(spans).chain([Span::raw(" ")]).collect();
    let width: usize = spans.iter().map(Span::width).sum();
    let area = columns(edge, usize::from(edge.width).saturating_sub(width), width);
    buffer.set_style(area, ratatui::style::Style::new().not_bold());
    put(buffer, area, spans);
}

/// The top line: a title on the left, a status on the right.
pub fn header(
    buffer: &mut Buffer,
    area: Rect,
    theme: &Theme,
    title: &str,
    detail: &str,
    status: Vec<Span<'static>>,
) {
    let width = usize::from(area.width);
    let status_width = (status.iter().map(Span::width).sum::<usize>() + 1).min(width * 3 / 4);
    let room = width - status_width;
    let title = printable::clipped(title, room.saturating_sub(detail.chars().count() + 3).max(12));
    buffer.set_style(area, theme.style(Role::Bar));
    put(
        buffer,
        columns(area, 0, room.saturating_sub(1)),
        [theme.span(Role::Title, format!(" {title}")), Span::raw(detail.to_string())],
    );
    put(buffer, columns(area, room, status_width), status);
}

/// Draws each key with its label, as far as they fit; the last always does. Returns where each went.
pub fn hints(buffer: &mut Buffer, area: Rect, theme: &Theme, hints: &[(&str, &str)]) -> Vec<Rect> {
    let width = |(key, label): &(&str, &str)| key.chars().count() + label.chars().count() + 3;
    let mut spare = usize::from(area.width).saturating_sub(hints.last().map_or(0, width));
    let mut start = 0;
    let place = |(index, hint): (usize, &(&str, &str))| {
        if index + 1 < hints.len() {
            // Once one does not fit, no shorter one takes its place: a wider window only adds hints.
            let left = spare.checked_sub(width(hint));
            spare = left.unwrap_or(0);
            if left.is_none() {
                return Rect::default();
            }
        }
        let place = columns(area, start, width(hint));
        start += width(hint);
        put(
            buffer,
            place,
            [theme.span(Role::Key, format!(" {}", hint.0)), theme.span(Role::Muted, format!(" {}", hint.1))],
        );
        place
    };
    hints.iter().enumerate().map(place).collect()
}

/// Draws a notice upwards from the bottom of `area`, over whatever is there.
pub fn notice(buffer: &mut Buffer, area: Rect, theme: &Theme, notice: &Notice) {
    const MAX_ROWS: usize = 5;
    let wrap = |line: &String| {
        layout::wrapped(&printable::clipped(line, 400), usize::from(area.width).saturating_sub(2), 0)
    };
    let lines: Vec<String> = notice.lines.iter().flat_map(wrap).take(MAX_ROWS).collect();
    let first = usize::from(area.height).saturating_sub(lines.len());
    for (index, line) in lines.into_iter().enumerate() {
        let place = row(area, first + index);
        blank(buffer, place, theme);
        buffer.set_style(place, theme.style(Role::Bar));
        put(buffer, place, [theme.span(notice.role, format!(" {line}"))]);
    }
}
