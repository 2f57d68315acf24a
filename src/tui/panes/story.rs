//! The sentences for the last and the next step, and a lesson's caption.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::scene::Scene;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::fault::Blocked;
use crate::commands::explain;
use crate::support::layout::wrapped;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::status::{self, Status};
use crate::tui::widgets::{self, put, row};

const LABEL_WIDTH: usize = 7;

pub struct Story {
    /// Each with its label and role.
    rows: Vec<(&'static str, Role, String)>,
    height: usize,
    framed: bool,
}

impl Story {
    pub fn new(scene: &Scene, width: u16, framed: bool) -> Story {
        let room = usize::from(width).saturating_sub(LABEL_WIDTH + 2);
        let happened = |event| scene.last.is_some_and(|last| last.had(event));
        let last_role = if happened(Event::Overflow) || happened(Event::ZeroDivision) {
            Role::Overflow
        } else {
            Role::Text
        };
        let next_role = if matches!(scene.next, Err(Blocked::Fault(_))) { Role::Error } else { Role::Text };
        // The height does not depend on the sentences, or the panes would jump. Long ones take the frame's edges.
        let height = match (framed, width) {
            (true, _) => 4,
            (false, ..120) => 3,
            (false, _) => 2,
        };
        let (last, next) = (explain::last(scene.debugger), explain::next(scene.debugger));
        let wanted = |text: &str| wrapped(&clipped(text, 4 * room), room, 0).len();
        let last_rows = if next_role == Role::Error {
            height - wanted(&next).min(height - 1)
        } else {
            height - wanted(&next).min(height / 2)
        };
        let mut rows = Vec::new();
        for (label, role, text) in [("last", last_role, last), ("next", next_role, next)] {
            let most = if rows.is_empty() { last_rows } else { height - rows.len() };
            let mut lines = wrapped(&clipped(&text, 5 * room), room, 0);
            if lines.len() > most {
                let rest = lines.split_off(most - 1).join(" ");
                lines.push(clipped(&rest, room));
            }
            let labels = [label].into_iter().chain(std::iter::repeat(""));
            rows.extend(lines.into_iter().zip(labels).map(|(line, label)| (label, role, line)));
        }
        Story { rows, height, framed }
    }

    pub fn height(&self) -> u16 {
        self.height as u16
    }

    pub fn draw(self, scene: &Scene, area: Rect, buffer: &mut Buffer) {
        let has_lower_edge = self.framed && self.rows.len() <= 2;
        let inner = if self.framed {
            let inner = widgets::frame(buffer, area, scene.theme, "What happens", false);
            let text = widgets::below(area, usize::from(self.rows.len() < self.height));
            for line in text.rows().take(self.rows.len()) {
                let side = || scene.theme.span(Role::Border, "│");
                widgets::blank(buffer, line, scene.theme);
                put(buffer, line, [side(), " ".repeat(inner.width.into()).into(), side()]);
            }
            Rect { x: inner.x, width: inner.width, ..text }
        } else {
            area
        };
        for (index, (label, role, text)) in self.rows.into_iter().enumerate() {
            put(
                buffer,
                row(inner, index),
                [scene.muted(format!(" {label:<0$}", LABEL_WIDTH - 1)), scene.theme.span(role, text)],
            );
        }
        if let Some(expansion) = explain::expansion(scene.debugger).filter(|_| has_lower_edge) {
            widgets::footer(
                buffer,
                area,
                vec![scene.theme.span(Role::Directive, printable::line(&expansion))],
            );
        }
    }
}

pub struct Caption(Vec<String>);

impl Caption {
    pub fn new(status: &Status, screen: Rect) -> Caption {
        /// The rows that a long caption leaves to the rest of the screen.
        const MIN_OTHER_ROWS: u16 = 14;
        let Some(status::Caption { number, text }) = &status.caption else { return Caption(Vec::new()) };
        let width = usize::from(screen.width).saturating_sub(number.len() + 3);
        let most = usize::from((screen.height / 4).max(screen.height.saturating_sub(MIN_OTHER_ROWS)));
        let wrap = |line: &str| {
            let line = line.trim_end().replace('\t', "    ");
            wrapped(&line, width, line.len() - line.trim_start_matches(' ').len())
        };
        let lines = text.trim_end().lines().skip_while(|line| line.trim().is_empty());
        let mut rows: Vec<String> = lines.flat_map(wrap).take(most + 1).collect();
        if rows.len() > most {
            rows.truncate(most);
            let last = rows.pop().unwrap_or_default();
            rows.push(clipped(&format!("{last} …"), width));
        } else if rows.is_empty() {
            rows.push(String::new());
        }
        let labels = [number.as_str()].into_iter().chain(std::iter::repeat(""));
        Caption(labels.zip(rows).map(|(label, row)| format!("{label:0$} {row}", number.len())).collect())
    }

    pub fn height(&self) -> u16 {
        self.0.len() as u16
    }

    pub fn draw(self, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        buffer.set_style(area, theme.style(Role::Caption));
        for (index, line) in self.0.into_iter().enumerate() {
            put(buffer, row(area, index), [theme.span(Role::Text, format!(" {line}"))]);
        }
    }
}
