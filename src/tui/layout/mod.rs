//! Where the panes go. The machine's own have a box each, and the others are tabs.

mod arrange;
pub mod constraints;
pub mod hints;
mod tabs;

use ratatui::layout::Rect;

use crate::backend::DataPath;
use crate::teaching::lesson::Pane;
use constraints::{Contents, FRAME};
pub use tabs::Wishes;

/// The smallest windows, tall and wide. Below both there is only a note.
pub const MIN_SIZES: [(u16, u16); 2] = [(60, 16), (100, 12)];
/// From this width no part of the machine gives way to a tab, however low the window.
const WIDE: usize = 140;
/// The Wrap picture, whole.
const TABS_WIDTH: usize = 36 + FRAME;
const TABS_ROWS: usize = 8 + FRAME;
const PATH_SIZE: (usize, usize) = (DataPath::GRID.0 as usize + FRAME, DataPath::GRID.1 as usize + FRAME);

/// A box, and the panes that share it as tabs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub area: Rect,
    pub tabs: Vec<Pane>,
    pub shown: Pane,
}

/// The source's box comes first.
pub fn plan(body: Rect, contents: &Contents, wishes: &Wishes) -> Vec<Slot> {
    let mut slots = arrange::boxes(body, contents);
    tabs::open(&mut slots, body, contents, wishes);
    slots
}

/// Shares the body between a pane that uses `width` and the answer to "why", which takes `rows` where it has the
/// whole width.
pub fn beside_answer(body: Rect, pane: Pane, width: usize, rows: usize) -> [Rect; 2] {
    const SIDE_BY_SIDE_WIDTH: u16 = 120;
    let (whole, height) = (usize::from(body.width), usize::from(body.height));
    if body.width >= SIDE_BY_SIDE_WIDTH || (whole >= 100 && height < 16) {
        split_right(body, whole - width.clamp(TABS_WIDTH, whole * 2 / 5))
    } else {
        let least = if pane == Pane::Source { (height / 3).max(3 + FRAME) } else { height };
        split_below(body, (rows + FRAME).min(height - least.min(height / 2)))
    }
}

/// What is left of `area`, and its last `rows`.
fn split_below(area: Rect, rows: usize) -> [Rect; 2] {
    let rows = rows.min(area.height.into()) as u16;
    [Rect { height: area.height - rows, ..area }, Rect { y: area.bottom() - rows, height: rows, ..area }]
}

/// What is left of `area`, and its last `columns`.
fn split_right(area: Rect, columns: usize) -> [Rect; 2] {
    let columns = columns.min(area.width.into()) as u16;
    [Rect { width: area.width - columns, ..area }, Rect { x: area.right() - columns, width: columns, ..area }]
}
