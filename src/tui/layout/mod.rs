//! Where the panes go. The machine's own have a box each, and the others are tabs.

mod arrange;
pub mod constraints;
pub mod hints;
mod slot;
mod tabs;

use ratatui::layout::Rect;

use crate::teaching::lesson::Pane;
use constraints::{Contents, FRAME};
pub use slot::Slot;
use slot::{TABS_WIDTH, split_below, split_right};
pub use tabs::Wishes;

/// The smallest windows, tall and wide. Below both there is only a note.
pub const MIN_SIZES: [(u16, u16); 2] = [(60, 16), (100, 12)];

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
