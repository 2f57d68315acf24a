//! The sentences for the last and the next step, and a lesson's caption.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scene::Scene;
use crate::backend::{Event, Stop};
use crate::commands::explain;
use crate::support::layout::wrapped;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::status::{self, Status};
use crate::tui::widgets::{self, put_rows};

pub const LABEL_WIDTH: usize = 7;

/// The most rows that the two sentences take.
const MAX_ROWS: usize = 4;

/// What stands before a sentence: "last", "next", or nothing.
pub fn label(scene: &Scene, name: &str) -> Span<'static> {
    scene.muted(format!(" {name:<0$}", LABEL_WIDTH - 1))
}

fn room(width: u16) -> usize {
    usize::from(width).saturating_sub(LABEL_WIDTH + 2)
}

/// The rows that are kept for the sentences. They are the same at every step, or the panes would jump.
pub fn rows(scene: &Scene, screen: Rect) -> u16 {
    if scene.hints.sentence_width > room(screen.width) && screen.height >= 16 { 3 } else { 2 }
}

pub struct Story {
    /// Each with its label and role.
    rows: Vec<(&'static str, Role, String)>,
    /// The area that was kept for it, and rows above that if it needs them.
    pub area: Rect,
    is_framed: bool,
}

impl Story {
    pub fn new(scene: &Scene, kept: Rect, is_framed: bool) -> Story {
        let room = room(kept.width);
        let has_gone_wrong = scene.had(Event::Overflow) || scene.had(Event::ZeroDivision);
        let last_role = if has_gone_wrong { Role::Overflow } else { Role::Text };
        let next_role = if matches!(scene.next, Err(Stop::Fault(_))) { Role::Error } else { Role::Text };
        let (last, next) = (explain::last(scene.debugger), explain::next(scene.debugger));
        let [last, next] = [last, next].map(|text| wrapped(&clipped(&text, (MAX_ROWS + 1) * room), room, 0));
        // A fault matters more than the step before it.
        let last_rows =
            MAX_ROWS - next.len().min(if next_role == Role::Error { MAX_ROWS - 1 } else { MAX_ROWS / 2 });
        let mut rows = Vec::new();
        for (label, role, mut lines) in [("last", last_role, last), ("next", next_role, next)] {
            let most = if rows.is_empty() { last_rows } else { MAX_ROWS - rows.len() };
            if lines.len() > most {
                let rest = lines.split_off(most - 1).join(" ");
                lines.push(clipped(&rest, room));
            }
            let labels = [label].into_iter().chain(std::iter::repeat(""));
            rows.extend(lines.into_iter().zip(labels).map(|(line, label)| (label, role, line)));
        }
        let height = kept.height.max(rows.len() as u16 + 2 * u16::from(is_framed)).min(kept.bottom());
        Story { rows, area: Rect { y: kept.bottom() - height, height, ..kept }, is_framed }
    }

    pub fn draw(self, scene: &Scene, buffer: &mut Buffer) {
        let (area, theme) = (self.area, scene.theme);
        let inner =
            if self.is_framed { widgets::frame(buffer, area, theme, "What happens", false) } else { area };
        put_rows(
            buffer,
            inner,
            self.rows.into_iter().map(|(name, role, text)| [label(scene, name), theme.span(role, text)]),
        );
        if let Some(expansion) = explain::expansion(scene.debugger).filter(|_| self.is_framed) {
            widgets::footer(buffer, area, vec![theme.span(Role::Directive, printable::line(&expansion))]);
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
        }
        // Most captions take one row or two, and the panes should not jump between them.
        rows.resize(rows.len().max(if screen.height < 24 { 1 } else { 2 }), String::new());
        let labels = [number.as_str()].into_iter().chain(std::iter::repeat(""));
        Caption(labels.zip(rows).map(|(label, row)| format!("{label:0$} {row}", number.len())).collect())
    }

    pub fn height(&self) -> u16 {
        self.0.len() as u16
    }

    pub fn draw(self, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        buffer.set_style(area, theme.style(Role::Caption));
        put_rows(buffer, area, self.0.iter().map(|line| [Span::raw(format!(" {line}"))]));
    }
}
