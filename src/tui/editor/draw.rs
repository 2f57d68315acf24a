//! The editor's screen, and the text with its gutter.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::search::REPLACE_HINTS;
use super::state::Editor;
use super::{help, layout};
use crate::support::counted;
use crate::support::printable::quoted;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::panes::code::{self, Numbering, glyphs};
use crate::tui::panes::source::Arrow;
use crate::tui::widgets::{self, columns, put, row};

/// The most useful first. The last always shows.
const HINTS: [(&str, &str); 9] = [
    ("Esc", "run"),
    ("Ctrl-S", "save"),
    ("Ctrl-T", "instructions"),
    ("Ctrl-Q/D", "quit"),
    ("Ctrl-Z", "undo"),
    ("Ctrl-E", "next error"),
    ("Ctrl-R", "run to where you were"),
    ("Tab", "complete"),
    ("Ctrl-O", "keys"),
];

const SELECTION_HINTS: [(&str, &str); 6] = [
    ("Ctrl-X", "cut"),
    ("Ctrl-C", "copy"),
    ("Tab", "indent"),
    ("Ctrl-K", "comment"),
    ("Shift-Tab", "unindent"),
    ("Ctrl-O", "keys"),
];

/// The columns of the gutter besides its two numbers: two marks, the arrow and a space.
const GUTTER_MARKS: usize = 5;
/// The columns that stay free to the right of the cursor.
const RIGHT_MARGIN: usize = 2;

/// The column at which the character at a byte offset shows.
fn column_at(text: &str, offset: usize) -> usize {
    glyphs(text).take_while(|glyph| glyph.offset < offset).last().map_or(0, |glyph| glyph.columns.end)
}

impl Editor {
    /// `breakpoints` has each line with one, and whether it is on. Returns where the cursor is.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        theme: &Theme,
        title: &str,
        breakpoints: &[(usize, bool)],
    ) -> Position {
        use Constraint::{Fill, Length};
        let [header, body, hints] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(buffer.area);
        self.draw_header(buffer, header, theme, title);
        let numbering = Numbering::new(self.analysis(), self.buffer.lines().len());
        let gutter = numbering.line_width + numbering.address_width + GUTTER_MARKS;
        // Without a machine there are no instructions to make room for.
        let text_width = if self.machine().is_some() { self.widest_line() } else { body.width.into() };
        let panes = layout::plan(body, gutter + text_width + RIGHT_MARGIN + 3);
        let heading = self.replacement.as_ref().map_or("Editing".into(), |replacement| {
            format!("Replace this with {}? {} to go", quoted(&replacement.new), replacement.places.len())
        });
        let inner = widgets::frame(buffer, panes.code, theme, &heading, true);
        self.text_area = columns(inner, gutter, usize::MAX);
        let cursor = self.draw_text(buffer, inner, theme, &numbering, breakpoints);
        self.draw_line_help(buffer, panes.help, theme);
        if let Some((area, machine)) = panes.instructions.zip(self.machine()) {
            help::draw_instructions(buffer, area, theme, machine.instructions());
        }
        let offered: &[_] = match self.buffer.selection() {
            _ if self.is_replacing() => &REPLACE_HINTS,
            Some(_) => &SELECTION_HINTS,
            None => &HINTS,
        };
        widgets::hints(buffer, hints, theme, offered);
        cursor
    }

    /// In columns, or a little more where there are tabs.
    fn widest_line(&self) -> usize {
        let mut widest = 0;
        for line in self.buffer.lines() {
            let tabs = 3 * line.bytes().filter(|&byte| byte == b'\t').count();
            // No text has more columns than bytes, so most lines need no measuring.
            if line.len() + tabs > widest {
                widest = widest.max(line[..line.floor_char_boundary(1000)].width() + tabs);
            }
        }
        widest
    }

    fn draw_header(&self, buffer: &mut Buffer, area: Rect, theme: &Theme, title: &str) {
        let program = self.analysis();
        let verdict = match [program.errors().len(), program.warnings().len()] {
            [0, 0] => theme.span(Role::Good, "no errors"),
            [0, warnings] => theme.span(Role::Warning, counted(warnings, "warning")),
            [errors, _] => theme.span(Role::Error, counted(errors, "error")),
        };
        let unsaved = if self.is_unsaved() { " (unsaved)" } else { "" };
        let detail = format!("{unsaved} · {}", self.machine().map_or("no machine", |machine| machine.name()));
        let (row, column) = self.buffer.cursor();
        let place = Span::raw(format!("line {}, column {} · ", row + 1, column + 1));
        widgets::header(buffer, area, theme, title, &detail, vec![place, verdict]);
    }

    fn draw_text(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        theme: &Theme,
        numbering: &Numbering,
        breakpoints: &[(usize, bool)],
    ) -> Position {
        let program = self.analysis().clone();
        let cursor_row = self.buffer.cursor().0;
        let width = usize::from(self.text_area.width).max(4);
        let cursor_column = column_at(&self.buffer.lines()[cursor_row], self.before_cursor().len());
        self.left = if cursor_column + RIGHT_MARGIN < width {
            0
        } else {
            self.left.clamp(cursor_column + RIGHT_MARGIN + 1 - width, cursor_column)
        };
        self.scroll.cursor = cursor_row;
        let rows = self.scroll.fit(self.buffer.lines().len(), area.height.into(), 2);
        let arrow = self.landing().map(|target| Arrow::new(&program, cursor_row + 1, target, true));
        for (position, index) in rows.clone().enumerate() {
            let (text, line) = (&self.buffer.lines()[index], index + 1);
            let diagnostic = program.diagnostic_on(line);
            let (mark, role) =
                diagnostic.map_or((" ", Role::Text), |found| code::severity_look(found.severity));
            let enabled =
                breakpoints.iter().filter(|&&(at, _)| at == line).map(|&(_, enabled)| enabled).max();
            let mut spans = vec![
                code::breakpoint_mark(theme, enabled),
                theme.span(role, mark),
                numbering.line(theme, line),
                theme.span(Role::Control, arrow.as_ref().map_or("  ", |arrow| arrow.at(line))),
                numbering.address(&program, theme, line),
            ];
            spans.extend(code::spans(&program, theme, text, line, self.left..self.left + width));
            put(buffer, row(area, position), spans);
            let mut restyle = |from: usize, to: usize, style: Style| {
                let [from, to] = [from, to].map(|column| column.saturating_sub(self.left));
                buffer
                    .set_style(columns(row(self.text_area, position), from, to.saturating_sub(from)), style);
            };
            if let Some(span) = diagnostic.map(|diagnostic| diagnostic.span) {
                restyle(
                    column_at(text, span.start),
                    column_at(text, span.end),
                    theme.style(role).underlined(),
                );
            }
            if let Some((from, to)) = self.selected_columns(index) {
                restyle(from, to, theme.style(Role::Selection));
            }
        }
        Position::new(
            self.text_area.x + (cursor_column - self.left) as u16,
            area.y + cursor_row.saturating_sub(rows.start) as u16,
        )
    }

    /// The part of a row that is selected, with one column for its line end.
    fn selected_columns(&self, row: usize) -> Option<(usize, usize)> {
        let (start, end) = self.buffer.selection().filter(|(start, end)| (start.0..=end.0).contains(&row))?;
        let column = |characters: usize| {
            glyphs(&self.buffer.lines()[row]).take(characters).last().map_or(0, |glyph| glyph.columns.end)
        };
        let from = if row == start.0 { column(start.1) } else { 0 };
        let to = if row == end.0 { column(end.1) } else { column(usize::MAX) + 1 };
        Some((from, to))
    }
}
