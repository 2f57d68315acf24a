//! A box on the screen, the sizes that the tabs need of one, and the ways to cut one in two.

use ratatui::layout::Rect;

use super::constraints::FRAME;
use crate::backend::DataPath;
use crate::teaching::lesson::Pane;

/// From this width no part of the machine gives way to a tab, however low the window.
pub const WIDE: usize = 140;
/// The Wrap picture, whole.
pub const TABS_WIDTH: usize = 36 + FRAME;
pub const TABS_ROWS: usize = 8 + FRAME;
pub const PATH_SIZE: (usize, usize) = (DataPath::GRID.0 as usize + FRAME, DataPath::GRID.1 as usize + FRAME);

/// A box, and the panes that share it as tabs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub area: Rect,
    pub tabs: Vec<Pane>,
    pub shown: Pane,
}

/// What is left of `area`, and its last `rows`.
pub fn split_below(area: Rect, rows: usize) -> [Rect; 2] {
    let rows = rows.min(area.height.into()) as u16;
    [Rect { height: area.height - rows, ..area }, Rect { y: area.bottom() - rows, height: rows, ..area }]
}

/// What is left of `area`, and its last `columns`.
pub fn split_right(area: Rect, columns: usize) -> [Rect; 2] {
    let columns = columns.min(area.width.into()) as u16;
    [Rect { width: area.width - columns, ..area }, Rect { x: area.right() - columns, width: columns, ..area }]
}
