//! What the panes need of the screen. Sizes here include the frame.

use crate::teaching::lesson::Pane;

/// The rows or columns that a frame takes.
pub const FRAME: usize = 2;

/// The same at every step of a run, so that the panes stay where they are.
pub struct PaneConstraints<'a> {
    pub pane: Pane,
    /// Any narrower, the pane is of no use.
    pub min_width: usize,
    /// Any wider, it shows no more.
    pub max_width: usize,
    rows: Box<dyn Fn(usize) -> usize + 'a>,
}

impl<'a> PaneConstraints<'a> {
    /// Takes sizes without the frame. `rows` gives those of the whole content at a width, and never more at a
    /// greater one.
    pub fn new(pane: Pane, min_width: usize, max_width: usize, rows: impl Fn(usize) -> usize + 'a) -> Self {
        let (min_width, max_width) = (min_width + FRAME, max_width.max(min_width) + FRAME);
        PaneConstraints { pane, min_width, max_width, rows: Box::new(rows) }
    }

    pub fn rows(&self, width: usize) -> usize {
        (self.rows)(width.saturating_sub(FRAME)) + FRAME
    }
}

/// The panes that a program opens with, and the others.
pub struct Contents<'a> {
    pub source: PaneConstraints<'a>,
    pub registers: PaneConstraints<'a>,
    /// The stack and the memory, as far as the machine has them.
    pub storage: Vec<PaneConstraints<'a>>,
    pub console: Option<PaneConstraints<'a>>,
    /// Every pane that the user can ask for, in the order of their tabs.
    pub all: Vec<Pane>,
}
