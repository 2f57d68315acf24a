//! What the user is looking at: focus, cursors, scroll positions and messages.

use ratatui::layout::{Position, Rect};

use super::appearance::theme::Role;
use crate::commands::format::{self, Format};
pub use crate::commands::lesson::Pane;
use crate::machine::state::Tally;
use crate::machine::word::Word;
use crate::timeline::search::Progress;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Base {
    /// As the machine reads its words.
    #[default]
    Decimal,
    /// Signed on an unsigned machine, and the reverse.
    OtherSign,
    Hex,
    Binary,
}

impl Base {
    pub fn next(self) -> Base {
        match self {
            Base::Decimal => Base::OtherSign,
            Base::OtherSign => Base::Hex,
            Base::Hex => Base::Binary,
            Base::Binary => Base::Decimal,
        }
    }

    pub fn name(self, word: Word) -> &'static str {
        match self {
            Base::Decimal => "decimal",
            Base::OtherSign if word.signed => "unsigned",
            Base::OtherSign => "signed",
            Base::Hex => "hex",
            Base::Binary => "binary",
        }
    }

    pub fn show(self, word: Word, pattern: u32) -> String {
        match self {
            Base::Decimal => word.value(pattern).to_string(),
            Base::OtherSign => {
                if word.signed { Format::Unsigned } else { Format::Signed }.show(word, pattern)
            }
            Base::Hex => format::hex(word, pattern),
            Base::Binary => format!("{pattern:00$b}", word.bits as usize),
        }
    }
}

/// A chosen item in a list, and the rows of it that show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub cursor: usize,
    pub top: usize,
    /// The items in a row and the rows in the pane, when it was last drawn.
    pub columns: usize,
    pub height: usize,
    pointed_at: Option<usize>,
}

impl Scroll {
    pub fn move_by(&mut self, items: isize) {
        self.cursor = self.cursor.saturating_add_signed(items);
    }

    /// Chooses an item that shows, without moving it from under the pointer.
    pub fn point_at(&mut self, item: usize) {
        (self.cursor, self.pointed_at) = (item, Some(item));
    }

    /// Keeps the cursor among `count` items and in view, `margin` rows from the edge where it can.
    /// Returns the rows that show.
    pub fn fit(
        &mut self,
        count: usize,
        columns: usize,
        height: usize,
        margin: usize,
    ) -> std::ops::Range<usize> {
        (self.columns, self.height) = (columns.max(1), height);
        self.cursor = self.cursor.min(count.saturating_sub(1));
        self.pointed_at = self.pointed_at.filter(|&item| item == self.cursor);
        let margin = if self.pointed_at.is_some() { 0 } else { margin };
        let (row, rows, margin) = (
            self.cursor / self.columns,
            count.div_ceil(self.columns),
            margin.min(height.saturating_sub(1) / 2),
        );
        self.top = self.top.max((row + margin + 1).saturating_sub(height)).min(row.saturating_sub(margin));
        self.top = self.top.min(rows.saturating_sub(height));
        self.top..rows.min(self.top + height)
    }
}

/// What a click there means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(Pane),
    Item(Pane, usize),
    /// The gutter beside a line.
    Gutter(usize),
    Timeline,
    /// A hint, with the name of what its key does.
    Hint(&'static str),
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub role: Role,
    pub lines: Vec<String>,
}

#[derive(Default)]
pub struct View {
    pub focus: Pane,
    pub zoomed: bool,
    /// The panes that were asked for, the latest last. Among tabs, the latest shows.
    pub raised: Vec<Pane>,
    /// A pane that has come forward until the next move.
    pub forward: Option<Pane>,
    pub scrolls: [Scroll; Pane::ALL.len()],
    pub base: Base,
    pub run_counts: bool,
    pub search: String,
    pub notice: Option<Notice>,
    pub progress: Option<Progress>,
    /// The program is edited, and can be run to where the user was.
    pub offers_retrace: bool,
    /// The width of the last frame.
    pub width: u16,
    /// What the last frame has where. Later entries lie on top.
    pub targets: Vec<(Rect, Target)>,
    /// The timeline's tallies, with the revision, frontier and width that they are for.
    pub tallies: ((u64, u64, u16), Vec<Tally>),
}

impl View {
    pub fn scroll(&mut self, pane: Pane) -> &mut Scroll {
        &mut self.scrolls[pane as usize]
    }

    pub fn cursor(&self, pane: Pane) -> usize {
        self.scrolls[pane as usize].cursor
    }

    /// The file line of the source's cursor.
    pub fn line(&self) -> usize {
        self.cursor(Pane::Source) + 1
    }

    pub fn go_to_line(&mut self, line: usize) {
        self.scroll(Pane::Source).cursor = line.saturating_sub(1);
    }

    pub fn raise(&mut self, pane: Pane) {
        self.raised.retain(|&other| other != pane);
        self.raised.push(pane);
    }

    pub fn focus_on(&mut self, pane: Pane) {
        self.raise(pane);
        self.focus = pane;
        self.forward =
            self.forward.filter(|_| matches!(pane, Pane::Source | Pane::Registers | Pane::Console));
    }

    pub fn notify(&mut self, role: Role, text: impl Into<String>) {
        self.notice = Some(Notice { role, lines: vec![text.into()] });
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.notify(Role::Text, text);
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.notify(Role::Error, text);
    }

    pub fn target_at(&self, position: Position) -> Option<(Rect, Target)> {
        self.targets.iter().rfind(|(area, _)| area.contains(position)).copied()
    }
}
