//! The picker's screen: the list, and a preview of what is chosen.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::choices::Choice;
use super::state::Picker;
use crate::support::layout::{padded, wrapped};
use crate::support::printable::{clipped, quoted};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::launch::Intent;
use crate::tui::panes::code;
use crate::tui::widgets::{self, columns, put, row};

const LIST_WIDTH: u16 = 27;

impl Picker {
    pub fn draw(&mut self, frame: &mut Frame, theme: &Theme) {
        use Constraint::{Fill, Length};
        let [header, body, hints] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(frame.area());
        let [list, preview] =
            Layout::horizontal([Length(LIST_WIDTH.max(body.width / 5)), Fill(1)]).areas(body);
        let buffer = frame.buffer_mut();
        widgets::header(buffer, header, theme, "stepback", &format!(" · {}", self.heading), Vec::new());
        self.draw_list(buffer, list, theme);
        if let Some(choice) = self.shown().get(self.chosen) {
            draw_preview(buffer, preview, theme, choice);
        } else {
            let inner = widgets::frame(buffer, preview, theme, "", false).inner(Margin::new(1, 0));
            let text = format!(
                "Nothing here has {} in its name. Esc shows it all again.",
                quoted(self.filter.trim())
            );
            widgets::paragraph(buffer, inner, theme, Role::Muted, &text);
        }
        let escape = match self.filter.is_empty() {
            true if self.leads_back => "back",
            true => "quit",
            false => "show all",
        };
        widgets::hints(
            buffer,
            hints,
            theme,
            &[("↑↓", "choose"), ("Enter", "open"), ("Type", "to filter"), ("Esc", escape)],
        );
    }

    /// The text of each row, with the index of its choice among those that show. A heading has none.
    fn rows(&self) -> Vec<(Option<usize>, String)> {
        let shown = self.shown();
        let mut rows = Vec::new();
        for (index, choice) in shown.iter().enumerate() {
            if index == 0 || shown[index - 1].group != choice.group {
                rows.push((None, choice.group.clone()));
            }
            rows.push((
                Some(index),
                format!("{} {}", if index == self.chosen { '▶' } else { ' ' }, choice.name),
            ));
        }
        rows
    }

    fn draw_list(&mut self, buffer: &mut Buffer, area: Rect, theme: &Theme) {
        let title = if self.filter.is_empty() { "Open".into() } else { format!("Filter: {}", self.filter) };
        let inner = widgets::frame(buffer, area, theme, &title, true);
        let width = usize::from(inner.width);
        let rows = self.rows();
        self.scroll.cursor = rows.iter().position(|(index, _)| *index == Some(self.chosen)).unwrap_or(0);
        let in_view = self.scroll.fit(rows.len(), inner.height.into(), 2);
        self.places.clear();
        for (position, (index, text)) in rows[in_view.clone()].iter().enumerate() {
            let place = row(inner, position);
            let role = index
                .map_or(Role::Title, |index| if index == self.chosen { Role::Selection } else { Role::Text });
            put(buffer, place, [theme.span(role, padded(&clipped(text, width), width))]);
            self.places.extend(index.map(|index| (place, index)));
        }
        let more = |arrow: &str, rows: &[(Option<usize>, String)]| {
            let count = rows.iter().filter(|(index, _)| index.is_some()).count();
            (count > 0).then(|| theme.span(Role::Key, format!("{arrow} {count} more")))
        };
        if let Some(above) = more(" ↑", &rows[..in_view.start]) {
            let edge = widgets::top_edge(area);
            let start = usize::from(edge.width).saturating_sub(above.width() + 1).max(title.width() + 2);
            put(buffer, columns(edge, start, usize::MAX), [above, Span::raw(" ")]);
        }
        widgets::footer(buffer, area, more("↓", &rows[in_view.end..]).into_iter().collect());
    }
}

fn draw_preview(buffer: &mut Buffer, area: Rect, theme: &Theme, choice: &Choice) {
    let inner = widgets::frame(buffer, area, theme, &choice.summary(), false).inner(Margin::new(1, 0));
    let width = usize::from(inner.width);
    let lines: Vec<Vec<Span>> = match &choice.intent {
        Intent::Lesson(lesson) => {
            let captions = lesson.slides.iter().zip(1..).flat_map(|(slide, number)| {
                let words: Vec<&str> = slide.caption.split_whitespace().collect();
                wrapped(&format!("{number}. {}", words.join(" ")), width, 3)
            });
            captions.map(|line| vec![Span::raw(line)]).collect()
        }
        _ => {
            let program = &choice.opened.program;
            let line = |line: usize| code::spans(program, theme, program.line(line), line, 0..width);
            (1..=inner.height.into()).map(line).collect()
        }
    };
    widgets::put_rows(buffer, inner, lines);
}
