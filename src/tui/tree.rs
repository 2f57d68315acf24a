//! An answer to "why" as a tree that unfolds.

use std::ops::Range;

use crossterm::event::KeyCode;

use super::keymap::Key;
use crate::commands::reply::WhyRow;
use crate::teaching::lesson::Pane;

pub struct Tree {
    /// The sentence that the rows complete.
    pub title: String,
    /// Each row is followed by those that explain it.
    pub rows: Vec<WhyRow>,
    folded: Vec<bool>,
    /// The pane that stays in view.
    pub beside: Pane,
    pub cursor: usize,
    /// The first line of text that shows.
    pub top: usize,
    /// It has not been drawn yet.
    pub is_new: bool,
}

/// What a key in the tree or in a sheet means to the app.
pub enum Outcome {
    Stay,
    Close,
    /// Close, and go to this step.
    Travel(u64),
    /// The key has no use here: close, and the key does what it always does.
    Pass,
}

impl Tree {
    pub fn new(title: String, rows: Vec<WhyRow>) -> Tree {
        let folded = vec![false; rows.len()];
        Tree { title, rows, folded, beside: Pane::Source, cursor: 0, top: 0, is_new: true }
    }

    /// The rows that explain the one at `index`.
    pub fn below(&self, index: usize) -> Range<usize> {
        let deeper = self.rows[index + 1..].iter().take_while(|row| row.depth > self.rows[index].depth);
        index + 1..index + 1 + deeper.count()
    }

    pub fn unfolded(&self) -> Tree {
        Tree::new(self.title.clone(), self.rows.clone())
    }

    pub fn is_folded(&self, index: usize) -> bool {
        self.folded[index]
    }

    /// Leaves the story, the first row of each trail of details, and the way to each wrap-around.
    pub fn fold_to_outline(&mut self) {
        for (index, row) in self.rows.iter().enumerate() {
            let below = &self.rows[self.below(index)];
            let is_trail = row.is_detail && row.depth == 0 && !below.is_empty();
            self.folded[index] = is_trail && !below.iter().any(|row| row.wrapped);
        }
    }

    pub fn visible(&self) -> Vec<usize> {
        let next = |&index: &usize| Some(if self.folded[index] { self.below(index).end } else { index + 1 });
        let is_row = |index: &usize| *index < self.rows.len();
        std::iter::successors(Some(0).filter(is_row), |index| next(index).filter(is_row)).collect()
    }

    pub fn chosen(&self) -> Option<&WhyRow> {
        self.rows.get(self.cursor)
    }

    pub fn move_by(&mut self, rows: isize) {
        let visible = self.visible();
        let here = visible.partition_point(|&index| index < self.cursor);
        let there = visible.get(here.saturating_add_signed(rows)).or(visible.last());
        self.cursor = there.copied().unwrap_or(0);
    }

    /// Folds or unfolds the chosen row.
    pub fn toggle(&mut self) {
        if self.chosen().is_some() && !self.below(self.cursor).is_empty() {
            self.folded[self.cursor] ^= true;
        }
    }

    /// In a lesson the page keys turn the slides.
    pub fn key(&mut self, key: Key, in_lesson: bool) -> Outcome {
        const PAGE: isize = 8;
        let Some(&WhyRow { step, depth, .. }) = self.chosen() else { return Outcome::Close };
        let is_folded = self.folded[self.cursor];
        match key.code {
            _ if key.is_cancel() => return Outcome::Close,
            _ if key.control => return Outcome::Pass,
            _ if let Some(rows) = key.rows((!in_lesson).then_some(PAGE)) => self.move_by(rows),
            KeyCode::Right | KeyCode::Char('l') if is_folded => self.toggle(),
            KeyCode::Right | KeyCode::Char('l') => self.move_by(1),
            KeyCode::Left | KeyCode::Char('h') if is_folded || self.below(self.cursor).is_empty() => {
                let parent = self.rows[..self.cursor].iter().rposition(|row| row.depth < depth);
                self.cursor = parent.unwrap_or(self.cursor);
            }
            KeyCode::Left | KeyCode::Char('h' | ' ') => self.toggle(),
            KeyCode::Char('+') => self.folded.fill(false),
            KeyCode::Enter => return step.map_or(Outcome::Close, Outcome::Travel),
            KeyCode::Char('q') => return Outcome::Close,
            _ => return Outcome::Pass,
        }
        Outcome::Stay
    }
}
