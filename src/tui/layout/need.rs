//! What a pane needs of the screen. Sizes here include the frame.

use crate::teaching::lesson::Pane;

/// The rows or columns that a frame takes.
pub const FRAME: usize = 2;

/// The rows that all of a pane's content takes, from some width up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub width: usize,
    pub rows: usize,
}

impl Shape {
    /// Puts a frame round content of this size.
    pub fn framed(width: usize, rows: usize) -> Shape {
        Shape { width: width + FRAME, rows: rows + FRAME }
    }
}

/// It is the same at every step of a run, so that the panes stay where they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    pub pane: Pane,
    /// The narrowest first; never empty.
    pub shapes: Vec<Shape>,
    /// The width at which nothing is cut or left out.
    pub good_width: usize,
    /// With fewer rows the pane is of no use.
    pub min_rows: usize,
    /// The rows that it gets before any pane gets more than its own fair rows.
    pub fair_rows: usize,
    /// It shows only as a tab.
    pub is_minor: bool,
}

impl Need {
    /// A pane of one shape, which does not scroll.
    pub fn fixed(pane: Pane, shape: Shape) -> Need {
        Need::of_shapes(pane, vec![shape])
    }

    pub fn of_shapes(pane: Pane, shapes: Vec<Shape>) -> Need {
        let Shape { width, rows } = shapes[0];
        Need { pane, shapes, good_width: width, min_rows: rows, fair_rows: rows, is_minor: false }
    }

    /// The pane can make do with `min` rows of content, and is at ease with `fair`.
    pub fn scrolling(self, min: usize, fair: usize) -> Need {
        Need { min_rows: min + FRAME, fair_rows: fair.max(min).saturating_add(FRAME), ..self }
    }

    pub fn best_at(self, width: usize) -> Need {
        Need { good_width: (width + FRAME).max(self.min_width()), ..self }
    }

    pub fn min_width(&self) -> usize {
        self.shapes[0].width
    }

    /// The rows for all of the content.
    pub fn rows(&self, width: usize) -> usize {
        self.shapes.iter().rfind(|shape| shape.width <= width).unwrap_or(&self.shapes[0]).rows
    }

    pub fn least(&self, width: usize) -> usize {
        self.min_rows.min(self.rows(width))
    }

    pub fn fair(&self, width: usize) -> usize {
        self.fair_rows.min(self.rows(width))
    }
}
