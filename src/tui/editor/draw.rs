//! The editor's screen: the text with its gutter, and help for the line at the cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;

use super::Editor;
use crate::commands::instruction_help;
use crate::machine::instruction;
use crate::source::counted;
use crate::source::diagnostic::Severity;
use crate::source::lexer::tokens;
use crate::source::printable::{self, padded, wrapped};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::panes::code::{self, Numbering, glyphs};
use crate::tui::widgets::{self, columns, put, row};

const HINTS: [(&str, &str); 8] = [
    ("Esc", "run"),
    ("Ctrl-S", "save"),
    ("Ctrl-Z", "undo"),
    ("Ctrl-E", "next error"),
    ("Ctrl-Q", "quit"),
    ("Ctrl-R", "run to where you were"),
    ("Tab", "complete"),
    ("Ctrl-O", "keys"),
];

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
        let [header, body, help, hints] =
            Layout::vertical([Length(1), Fill(1), Length(5), Length(1)]).areas(buffer.area);
        let [text, reference] = Layout::horizontal([
            Fill(1),
            Length(if body.width >= 120 { (body.width - 48).min(90) } else { 0 }),
        ])
        .areas(body);
        let (program, (row, column)) = (self.analysis().clone(), self.buffer.cursor());
        let verdict =
            match [Severity::Error, Severity::Warning].map(|severity| program.diagnostics.count(severity)) {
                [0, 0] => theme.span(Role::Good, "no errors"),
                [0, warnings] => theme.span(Role::Warning, counted(warnings, "warning")),
                [errors, _] => theme.span(Role::Error, counted(errors, "error")),
            };
        let detail =
            format!("{} · {}", if self.is_unsaved() { " (unsaved)" } else { "" }, program.machine.name());
        widgets::header(
            buffer,
            header,
            theme,
            title,
            &detail,
            vec![Span::raw(format!("line {}, column {} · ", row + 1, column + 1)), verdict],
        );
        let inner = widgets::frame(buffer, text, theme, "Editing", true);
        let cursor = self.draw_text(buffer, inner, theme, breakpoints);
        let inner = widgets::frame(buffer, reference, theme, "Instructions", false);
        let usage_width = program
            .machine
            .instructions()
            .iter()
            .map(|instruction| instruction.usage().len())
            .max()
            .unwrap_or(0);
        let entries = program.machine.instructions().iter().flat_map(|instruction| {
            let summary = wrapped(
                &instruction.summary,
                usize::from(inner.width).saturating_sub(usage_width + 2).max(20),
                0,
            );
            summary.into_iter().zip([instruction.usage(), String::new()])
        });
        for (index, (summary, usage)) in entries.enumerate() {
            let usage = theme.span(Role::Mnemonic, format!(" {} ", padded(&usage, usage_width)));
            put(buffer, widgets::row(inner, index), [usage, theme.span(Role::Muted, summary)]);
        }
        let inner = widgets::frame(buffer, help, theme, "This line", false);
        self.draw_help(buffer, inner, theme);
        widgets::hints(buffer, hints, theme, &HINTS);
        cursor
    }

    fn draw_text(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        theme: &Theme,
        breakpoints: &[(usize, bool)],
    ) -> Position {
        let (program, cursor_row) = (self.analysis().clone(), self.buffer.cursor().0);
        let numbering = Numbering::new(&program, self.buffer.lines().len());
        let gutter = numbering.line_width + numbering.address_width + 5;
        self.text_area = columns(area, gutter, usize::MAX);
        let width = usize::from(self.text_area.width).max(4);
        let cursor_column = column_at(&self.buffer.lines()[cursor_row], self.before_cursor().len());
        self.left = if cursor_column + 2 < width {
            0
        } else {
            self.left.clamp(cursor_column + 3 - width, cursor_column)
        };
        self.scroll.cursor = cursor_row;
        let rows = self.scroll.fit(self.buffer.lines().len(), 1, area.height.into(), 2);
        for (position, index) in rows.clone().enumerate() {
            let (text, line, place) = (&self.buffer.lines()[index], index + 1, row(area, position));
            let diagnostic = program.diagnostics.on_line(line);
            let (mark, role) =
                diagnostic.map_or((" ", Role::Text), |diagnostic| code::severity_look(diagnostic.severity));
            let enabled =
                breakpoints.iter().filter(|&&(at, _)| at == line).map(|&(_, enabled)| enabled).max();
            let mut spans = vec![
                code::breakpoint_mark(theme, enabled),
                theme.span(role, mark),
                numbering.line(theme, line),
                Span::raw("  "),
            ];
            spans.push(numbering.address(&program, theme, line));
            spans.extend(code::spans(&program, theme, text, line, self.left..self.left + width));
            put(buffer, place, spans);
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
            if let Some((start, end)) =
                self.buffer.selection().filter(|(start, end)| (start.0..=end.0).contains(&index))
            {
                let column = |characters: usize| {
                    glyphs(text).take(characters).last().map_or(0, |glyph| glyph.columns.end)
                };
                let from = if index == start.0 { column(start.1) } else { 0 };
                let to = if index == end.0 { column(end.1) } else { column(usize::MAX) + 1 };
                restyle(from, to, theme.style(Role::Selection));
            }
        }
        Position::new(
            self.text_area.x + (cursor_column - self.left) as u16,
            area.y + (cursor_row - rows.start) as u16,
        )
    }

    fn draw_help(&self, buffer: &mut Buffer, area: Rect, theme: &Theme) {
        let (program, line) = (self.analysis(), self.buffer.cursor().0 + 1);
        let width = usize::from(area.width).saturating_sub(2);
        let (typed, candidates) = self.completions();
        let is_unfinished = !candidates.is_empty()
            && !candidates.iter().any(|candidate| candidate.eq_ignore_ascii_case(typed));
        let mut rows: Vec<(Role, String)> = Vec::new();
        let mut words = tokens(&self.buffer.lines()[line - 1], line).take(20);
        let known = words.find_map(|word| instruction::find(program.machine.instructions(), word.text));
        rows.extend(
            known
                .into_iter()
                .flat_map(|instruction| wrapped(&instruction_help(instruction), width, 0))
                .map(|text| (Role::Text, text)),
        );
        let problem = program.diagnostics.on_line(line).or(program.diagnostics.all().first());
        if is_unfinished {
            rows.push((
                Role::Key,
                format!("Tab: {}", printable::line(&candidates[..candidates.len().min(20)].join("  "))),
            ));
        } else if let Some(diagnostic) = problem {
            let lines = wrapped(&diagnostic.to_string(), width, 0);
            // A long message matters more than the mnemonic's help.
            rows.truncate(usize::from(area.height).saturating_sub(lines.len()));
            rows.extend(lines.into_iter().map(|text| (code::severity_look(diagnostic.severity).1, text)));
        }
        if rows.is_empty() {
            rows.push((Role::Muted, "Type an instruction to see what it does. Tab completes it.".into()));
        }
        for (index, (role, text)) in rows.into_iter().enumerate() {
            put(buffer, row(area, index), [theme.span(role, format!(" {text}"))]);
        }
    }
}
