//! A long reply or the help, on top of the panes. Enter on a row about a step travels there.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::help;
use crate::commands::reply::{Reply, Row};
use crate::support::layout::wrapped;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::keymap::{Key, Keymap};
use crate::tui::tree::Outcome;
use crate::tui::widgets::{self, blank, put, row};

pub struct Sheet {
    title: String,
    rows: Vec<Row>,
    /// The rows that stand out.
    headings: Vec<usize>,
    /// Its rows are about steps, which the user can go to.
    travels: bool,
    /// The chosen row where rows can be travelled to; else the first that shows.
    cursor: usize,
    top: usize,
    /// Where each row was last drawn.
    places: Vec<(Rect, usize)>,
}

impl Sheet {
    pub fn new(title: &str, rows: Vec<Row>) -> Sheet {
        let cursor = rows.iter().position(|row| row.step.is_some()).unwrap_or(0);
        let travels = rows.iter().take(2).any(|row| row.step.is_some());
        let headings = (0..rows.len()).filter(|&index| travels && rows[index].step.is_none()).collect();
        Sheet { title: clipped(title, 40), rows, headings, travels, cursor, top: 0, places: Vec::new() }
    }

    pub fn of_keys(keymap: &Keymap, width: u16) -> Sheet {
        let (lines, headings) = help::lines(keymap, usize::from(width).saturating_sub(4));
        Sheet { headings, ..Sheet::new("Keys", Reply::lines(lines).rows) }
    }

    /// In a lesson the page keys turn the slides.
    pub fn key(&mut self, event: KeyEvent, in_lesson: bool) -> Outcome {
        let key = Key::from(event);
        let page = self.places.len().max(2) as isize - 1;
        let rows = match key.code {
            _ if let Some(rows) = key.rows((!in_lesson).then_some(page)) => rows,
            KeyCode::Enter => return self.rows[self.cursor].step.map_or(Outcome::Close, Outcome::Travel),
            KeyCode::Char('q' | '?') if !key.control => return Outcome::Close,
            _ if key.is_cancel() => return Outcome::Close,
            _ => return Outcome::Pass,
        };
        self.move_by(rows);
        Outcome::Stay
    }

    pub fn move_by(&mut self, rows: isize) {
        let first = usize::from(self.travels && self.rows[0].step.is_none());
        self.cursor = self.cursor.saturating_add_signed(rows).clamp(first, self.rows.len() - 1);
    }

    pub fn step_at(&self, position: Position) -> Option<u64> {
        self.places
            .iter()
            .find(|(place, _)| place.contains(position))
            .and_then(|&(_, index)| self.rows[index].step)
    }

    fn lines(&self, index: usize, width: usize) -> Vec<String> {
        let row = &self.rows[index];
        wrapped(&clipped(&row.text, 4000), width, row.indent)
    }

    pub fn draw(&mut self, buffer: &mut Buffer, room: Rect, theme: &Theme, in_lesson: bool) {
        let (width, most) =
            (usize::from(room.width).saturating_sub(4), usize::from(room.height).saturating_sub(2));
        // The first row from which the rows up to `last` fit.
        let top_for = |last: usize| {
            let mut used = 0;
            let fits = |&index: &usize| {
                used += self.lines(index, width).len();
                used <= most
            };
            (0..=last).rev().take_while(fits).last().unwrap_or(last)
        };
        if self.travels {
            self.top = self.top.min(self.cursor.saturating_sub(1)).max(top_for(self.cursor));
        } else {
            self.cursor = self.cursor.min(top_for(self.rows.len() - 1));
            self.top = self.cursor;
        }
        let all = (self.top..self.rows.len())
            .flat_map(|index| self.lines(index, width).into_iter().map(move |line| (index, line)));
        let mut lines: Vec<(usize, String)> = all.take(most + 1).collect();
        let more = lines.len() > most;
        lines.truncate(most);
        let height = (if self.top > 0 { most } else { lines.len() } as u16 + 2).min(room.height);
        let area = Rect { y: room.bottom() - height, height, ..room };
        blank(buffer, area, theme);
        let inner = widgets::frame(buffer, area, theme, &self.title, true);
        self.places.clear();
        for (position, (index, line)) in lines.into_iter().enumerate() {
            let place = row(inner, position);
            let role = if self.headings.binary_search(&index).is_ok() { Role::Title } else { Role::Text };
            put(buffer, place, [theme.span(role, format!(" {line}"))]);
            if self.travels && index == self.cursor {
                buffer.set_style(place, theme.style(Role::Selection));
            }
            self.places.push((place, index));
        }
        widgets::footer(buffer, area, more.then(|| theme.span(Role::Key, "↓ more")).into_iter().collect());
        let hints = [
            in_lesson.then_some(("PgDn", "next slide")),
            Some(("↑↓", if self.travels { "choose" } else { "scroll" })),
            self.travels.then_some(("Enter", "go to that step")),
            Some(("Esc", "close")),
        ];
        let bottom = row(buffer.area, usize::from(buffer.area.height) - 1);
        blank(buffer, bottom, theme);
        widgets::hints(buffer, bottom, theme, &hints.into_iter().flatten().collect::<Vec<_>>());
    }
}
