//! The sentences for the last and the next step, and a lesson's caption.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::Scene;
use crate::commands::explain;
use crate::machine::exec::bus::Event;
use crate::machine::fault::Blocked;
use crate::source::printable::{self, clipped, wrapped};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::status::{self, Status};
use crate::tui::widgets::{self, put, row};

const LABEL_WIDTH: usize = 7;

pub struct Story {
    /// Each with its label and role.
    rows: Vec<(&'static str, Role, String)>,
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
        let mut rows = Vec::new();
        for (label, role, text) in [
            ("last", last_role, explain::last(scene.debugger)),
            ("next", next_role, explain::next(scene.debugger, &scene.next)),
        ] {
            let lines = wrapped(&clipped(&text, 2 * room - 10), room, 0).into_iter().take(2);
            rows.extend(lines.zip([label, ""]).map(|(line, label)| (label, role, line)));
        }
        Story { rows, framed }
    }

    pub fn height(&self) -> u16 {
        self.rows.len() as u16 + 2 * u16::from(self.framed)
    }

    pub fn draw(self, scene: &Scene, area: Rect, buffer: &mut Buffer) {
        let inner =
            if self.framed { widgets::frame(buffer, area, scene.theme, "What happens", false) } else { area };
        for (index, (label, role, text)) in self.rows.into_iter().enumerate() {
            put(
                buffer,
                row(inner, index),
                [scene.muted(format!(" {label:<0$}", LABEL_WIDTH - 1)), scene.theme.span(role, text)],
            );
        }
        if let Some(expansion) = explain::expansion(scene.debugger).filter(|_| self.framed) {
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
    pub fn new(status: &Status, width: u16) -> Caption {
        let wrap = |status::Caption { number, text }: &status::Caption| {
            let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
            wrapped(&format!("{number} {words}"), usize::from(width).saturating_sub(2), number.len() + 1)
        };
        Caption(status.caption.as_ref().map(wrap).unwrap_or_default())
    }

    pub fn height(&self) -> u16 {
        self.0.len().min(100) as u16
    }

    pub fn draw(self, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        buffer.set_style(area, theme.style(Role::Caption));
        for (index, line) in self.0.into_iter().enumerate() {
            put(buffer, row(area, index), [theme.span(Role::Text, format!(" {line}"))]);
        }
    }
}
