//! What the user is looking at: focus, cursors, scroll positions and messages.

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::{Position, Rect};

use super::appearance::theme::Role;
use super::charts::Charts;
use super::echoes::Echoes;
use super::grid::Grid;
use super::layout::Slot;
use super::layout::hints::LayoutHints;
use super::tree::Tree;
use crate::backend::{Debugger, Progress, RunCounters, Word};
use crate::commands::format::{self, Displayed, Format};
pub use crate::teaching::lesson::Pane;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// As the machine reads its words.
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
            Base::OtherSign => Base::Binary,
            Base::Binary => Base::Hex,
            Base::Hex => Base::Decimal,
        }
    }

    /// A word of decimal digits has no bits to show.
    pub fn applied_to(self, word: Word) -> Base {
        if word.is_binary() { self } else { Base::Decimal }
    }

    /// The columns that the widest value takes.
    pub fn width(self, word: Word) -> usize {
        let extremes = [word.min(), word.max(), -1, word.max() / 2 + 1];
        extremes.into_iter().map(|value| self.show(word, word.wrap(value)).len()).max().unwrap_or(0)
    }

    pub fn name(self, word: Word) -> &'static str {
        match self.applied_to(word) {
            Base::Decimal => "decimal",
            Base::OtherSign if word.is_signed() => "unsigned",
            Base::OtherSign => "signed",
            Base::Hex => "hex",
            Base::Binary => "binary",
        }
    }

    pub fn show(self, word: Word, pattern: u32) -> String {
        match self.applied_to(word) {
            Base::Decimal => word.value(pattern).to_string(),
            Base::OtherSign => {
                if word.is_signed() { Format::Unsigned } else { Format::Signed }.show(word, pattern)
            }
            Base::Hex => format::hex(word, pattern),
            Base::Binary => format!("{pattern:00$b}", word.bits() as usize),
        }
    }
}

/// A chosen item in a list, and the rows of it that show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub cursor: usize,
    pub top: usize,
    /// The rows in the pane, when it was last drawn.
    pub height: usize,
    pointed_at: Option<usize>,
}

impl Scroll {
    pub fn move_by(&mut self, items: isize) {
        self.cursor = self.cursor.saturating_add_signed(items);
    }

    /// The rows that a page key moves by, which leaves one of the old ones in view.
    pub fn page(&self) -> isize {
        self.height.max(2) as isize - 1
    }

    /// Chooses an item that shows, without moving it from under the pointer.
    pub fn point_at(&mut self, item: usize) {
        (self.cursor, self.pointed_at) = (item, Some(item));
    }

    /// Keeps the cursor among `count` rows and in view, `margin` rows from the edge where it can.
    /// Returns the rows that show.
    pub fn fit(&mut self, count: usize, height: usize, margin: usize) -> Range<usize> {
        self.cursor = self.cursor.min(count.saturating_sub(1));
        self.show_row(self.cursor, count, height, margin)
    }

    /// Like [`Scroll::fit`], where the cursor's item is one of several in `row`.
    pub fn show_row(&mut self, row: usize, rows: usize, height: usize, margin: usize) -> Range<usize> {
        self.height = height;
        self.pointed_at = self.pointed_at.filter(|&item| item == self.cursor);
        let margin = if self.pointed_at.is_some() { 0 } else { margin.min(height.saturating_sub(1) / 2) };
        self.top = self.top.max((row + margin + 1).saturating_sub(height)).min(row.saturating_sub(margin));
        self.top = self.top.min(rows.saturating_sub(height));
        self.top..rows.min(self.top + height)
    }
}

/// What a click there means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClickTarget {
    Pane(Pane),
    Item(Pane, usize),
    /// The gutter beside a line.
    Gutter(usize),
    Timeline,
    /// A row of the answer to "why".
    Cause(usize),
    /// A column of the plot.
    Step(u64),
    /// A hint, with the name of what its key does.
    Hint(&'static str),
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub role: Role,
    pub lines: Vec<String>,
}

/// Where in the console's chosen row the cursor is.
#[derive(Default)]
pub struct OutputCursor {
    /// `None` keeps it at the end of each row.
    pub column: Option<usize>,
    /// What the last frame had there: its column, its byte of the output, and the step that read the row's answer.
    pub shown_column: usize,
    pub offset: Option<u64>,
    pub read_at: Option<u64>,
}

/// What frames have worked out about a debugger's run. Another debugger needs a new one.
#[derive(Default)]
pub struct Cache {
    hints: Option<Rc<LayoutHints>>,
    pub echoes: Echoes,
    /// The counters at each column of the timeline, and the revision and the last step that they are for.
    pub timeline: (Vec<RunCounters>, u64, u64),
}

impl Cache {
    pub fn hints(&mut self, debugger: &Debugger) -> Rc<LayoutHints> {
        self.hints.take_if(|hints| !hints.is_of(debugger.program()));
        self.hints.get_or_insert_with(|| Rc::new(LayoutHints::new(debugger))).clone()
    }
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
    /// Where the user has chosen one.
    bases: [Option<Base>; Pane::ALL.len()],
    pub run_counts: bool,
    pub displays: Vec<Displayed>,
    pub search: String,
    pub notice: Option<Notice>,
    pub progress: Option<Progress>,
    /// The program is edited, and can be run to where the user was.
    pub offers_retrace: bool,
    /// The width of the last frame.
    pub width: u16,
    /// What the last frame has where. Later entries lie on top.
    pub targets: Vec<(Rect, ClickTarget)>,
    /// The boxes of the last frame.
    pub slots: Vec<Slot>,
    /// The rows of memory in the last frame.
    pub grid: Grid,
    /// The cells that `x` has shown, which stay unfolded until the next move.
    pub examined: Range<u32>,
    pub output_cursor: OutputCursor,
    /// An answer to "why". While it is open, it takes the place of most panes.
    pub tree: Option<Tree>,
    pub charts: Rc<Charts>,
    pub cache: Cache,
}

impl View {
    pub fn scroll(&mut self, pane: Pane) -> &mut Scroll {
        &mut self.scrolls[pane as usize]
    }

    pub fn cursor(&self, pane: Pane) -> usize {
        self.scrolls[pane as usize].cursor
    }

    pub fn base(&self, pane: Pane) -> Base {
        self.bases[pane as usize].unwrap_or(if pane == Pane::Memory { Base::Hex } else { Base::Decimal })
    }

    pub fn next_base(&mut self, pane: Pane) {
        self.bases[pane as usize] = Some(self.base(pane).next());
    }

    /// Whether the last frame has the two as tabs of one box.
    pub fn share_a_box(&self, one: Pane, other: Pane) -> bool {
        self.slots.iter().any(|slot| slot.tabs.contains(&one) && slot.tabs.contains(&other))
    }

    /// The file line of the source's cursor.
    pub fn line(&self) -> usize {
        self.cursor(Pane::Source) + 1
    }

    pub fn go_to_line(&mut self, line: usize) {
        self.scroll(Pane::Source).cursor = line.saturating_sub(1);
    }

    /// Moves a pane's cursor down by `rows`, or up.
    pub fn move_cursor(&mut self, pane: Pane, rows: isize) {
        match pane {
            Pane::Memory if !self.grid.rows.is_empty() => {
                self.scroll(pane).cursor = self.grid.below(self.cursor(pane) as u32, rows) as usize;
            }
            // These two count from their latest row, which is at the bottom.
            Pane::Trace | Pane::Console => self.scroll(pane).move_by(-rows),
            _ => self.scroll(pane).move_by(rows),
        }
    }

    /// Moves along the console's row where that has the focus, and else along the memory.
    pub fn move_sideways(&mut self, by: isize) {
        if self.focus == Pane::Console {
            self.output_cursor.column = Some(self.output_cursor.shown_column.saturating_add_signed(by));
        } else {
            self.scroll(Pane::Memory).move_by(by);
        }
    }

    /// Takes the memory grid to `address`, and unfolds the cells from there on.
    pub fn examine(&mut self, address: u32) {
        const UNFOLDED_CELLS: u32 = 32;
        self.focus_on(Pane::Memory);
        self.forward = None;
        self.scroll(Pane::Memory).cursor = address as usize;
        // The grid scrolls back from its end no further than it must, which puts the cell at the top.
        self.scroll(Pane::Memory).top = usize::MAX;
        self.examined = address..address.saturating_add(UNFOLDED_CELLS);
    }

    pub fn raise(&mut self, pane: Pane) {
        self.raised.retain(|&other| other != pane);
        self.raised.push(pane);
    }

    pub fn focus_on(&mut self, pane: Pane) {
        self.tree = None;
        self.raise(pane);
        self.focus = pane;
        self.forward = self.forward.filter(|&forward| !self.share_a_box(pane, forward));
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

    pub fn target_at(&self, position: Position) -> Option<(Rect, ClickTarget)> {
        self.targets.iter().rfind(|(area, _)| area.contains(position)).copied()
    }
}
