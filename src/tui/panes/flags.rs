//! The flags, under the registers. Those of zero, negative and overflow that a machine lacks are read off the
//! last result, and stand in brackets.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::scene::Scene;
use crate::backend::{FlagMeaning, Place};
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{columns, put, row};

/// A change mark before the name, and after it " yes" and a gap or bracket.
const AROUND_NAME: usize = 6;

struct Lamp<'a> {
    name: &'a str,
    meaning: FlagMeaning,
    is_set: bool,
    /// `None` where it is read off the last result.
    place: Option<Place>,
}

impl Lamp<'_> {
    /// "Zero" for Z, and "V overflow" where the name is not the word's first letter.
    fn label(&self, in_words: bool) -> String {
        let word = match self.meaning {
            FlagMeaning::Zero if in_words => "Zero",
            FlagMeaning::Negative if in_words => "Negative",
            FlagMeaning::Overflow if in_words => "Overflow",
            FlagMeaning::Positive if in_words => "Greater",
            FlagMeaning::ZeroDivision if in_words => "Division by 0",
            _ => return self.name.into(),
        };
        if word.starts_with(self.name) {
            word.into()
        } else {
            format!("{} {}", self.name, word.to_lowercase())
        }
    }
}

pub struct Flags<'a>(Vec<Lamp<'a>>);

impl<'a> Flags<'a> {
    pub fn new(scene: &Scene<'a>) -> Flags<'a> {
        let architecture = scene.program.architecture();
        let own = architecture.flags.iter().map(|flag| Lamp {
            name: &flag.name,
            meaning: flag.meaning,
            is_set: scene.pattern(flag.place) != 0,
            place: Some(flag.place),
        });
        let lacked = architecture.derived_flags().map(|(name, meaning)| Lamp {
            name,
            meaning,
            is_set: scene.state.is_derived_flag_set(meaning),
            place: None,
        });
        Flags(own.chain(lacked).collect())
    }

    /// The width of all of them on one row, in words.
    pub fn width(&self) -> usize {
        self.0.iter().map(|lamp| lamp.label(true).width() + AROUND_NAME).sum()
    }

    /// Each label with its column and row.
    fn flow(&self, width: usize, in_words: bool) -> Vec<(String, usize, usize)> {
        let (mut column, mut line) = (0, 0);
        let place = |lamp: &Lamp| {
            let label = lamp.label(in_words);
            let taken = label.width() + AROUND_NAME;
            if column > 0 && column + taken > width {
                column = 0;
                line += 1;
            }
            column += taken;
            (label, column - taken, line)
        };
        self.0.iter().map(place).collect()
    }

    pub fn rows(&self, width: usize, in_words: bool) -> usize {
        self.flow(width, in_words).last().map_or(0, |&(_, _, line)| line + 1)
    }

    /// `first_item` is the cursor's number for the first flag. Words give way to letters in too few rows.
    pub fn draw(&self, scene: &Scene, view: &mut View, first_item: usize, area: Rect, buffer: &mut Buffer) {
        let (own, width) = (scene.program.architecture().flags.len(), area.width.into());
        let in_words = self.rows(width, true) <= area.height.into();
        for (index, (lamp, (label, column, line))) in
            self.0.iter().zip(self.flow(width, in_words)).enumerate()
        {
            let cell = columns(row(area, line), column, label.width() + AROUND_NAME);
            let (mark, role) = match lamp.place {
                Some(place) => scene.mark(place),
                None => (scene.muted(if index == own { "(" } else { " " }), Role::Text),
            };
            let role = match role {
                _ if lamp.is_set && lamp.meaning == FlagMeaning::Overflow => Role::Overflow,
                Role::Text if lamp.is_set => Role::Title,
                Role::Text => Role::Muted,
                changed => changed,
            };
            let name = scene.name(lamp.place, Role::Register, label);
            let value = scene.theme.span(role, if lamp.is_set { "yes" } else { "no" });
            let closing = (index >= own && index + 1 == self.0.len()).then(|| scene.muted(")"));
            put(buffer, cell, [mark, name, " ".into(), value].into_iter().chain(closing));
            if lamp.place.is_some() {
                scene.item(view, Pane::Registers, first_item + index, cell, buffer);
            }
        }
    }
}
