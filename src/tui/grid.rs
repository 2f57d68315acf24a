//! The rows of the memory grid, with long runs of untouched cells folded.

use std::ops::Range;

/// Fewer rows than this are not worth a fold.
const MIN_FOLDED_ROWS: u32 = 2;

pub const MAX_PER_ROW: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GridRow {
    pub cells: Range<u32>,
    pub is_folded: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub rows: Vec<GridRow>,
}

impl Grid {
    /// The rows that hold any of the `kept` cells show.
    pub fn new(cells: u32, per_row: u32, kept: impl Iterator<Item = u32>) -> Grid {
        let mut kept: Vec<u32> = kept.filter(|&cell| cell < cells).map(|cell| cell / per_row).collect();
        // Most come in order, which this sort is quick with.
        kept.sort();
        kept.dedup();
        let span = |rows: Range<u32>| rows.start * per_row..(rows.end * per_row).min(cells);
        let open = |row: u32| GridRow { cells: span(row..row + 1), is_folded: false };
        let end = cells.div_ceil(per_row);
        let mut rows = Vec::new();
        let mut next = 0;
        for row in kept.into_iter().chain([end]) {
            if row - next >= MIN_FOLDED_ROWS {
                rows.push(GridRow { cells: span(next..row), is_folded: true });
            } else {
                rows.extend((next..row).map(open));
            }
            rows.extend((row < end).then(|| open(row)));
            next = row + 1;
        }
        Grid { rows }
    }

    /// Opens folded rows, the first ones first, until there are `height` rows.
    pub fn unfold(&mut self, per_row: u32, height: usize) {
        while self.rows.len() < height
            && let Some(index) = self.rows.iter().position(|row| row.is_folded)
        {
            let Range { start, end } = self.rows[index].cells;
            let rest = GridRow { cells: start + per_row..end, is_folded: end - start > 2 * per_row };
            self.rows
                .splice(index..=index, [GridRow { cells: start..start + per_row, is_folded: false }, rest]);
        }
    }

    pub fn row_of(&self, cell: u32) -> usize {
        self.rows.partition_point(|row| row.cells.end <= cell).min(self.rows.len().saturating_sub(1))
    }

    /// The cell that is `rows` further down in the same column, passing over folds.
    pub fn below(&self, cell: u32, rows: isize) -> u32 {
        let open: Vec<&Range<u32>> =
            self.rows.iter().filter(|row| !row.is_folded).map(|row| &row.cells).collect();
        let Some(here) = open.iter().position(|cells| cells.contains(&cell)) else { return cell };
        let there = open[here.saturating_add_signed(rows).min(open.len() - 1)];
        (there.start + (cell - open[here].start)).min(there.end - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_runs_fold_and_the_cursor_passes_over_them() {
        let grid = Grid::new(95, 10, [0, 25, 94].into_iter());
        let rows: Vec<_> = grid.rows.iter().map(|row| (row.cells.clone(), row.is_folded)).collect();
        assert_eq!(rows, [(0..10, false), (10..20, false), (20..30, false), (30..90, true), (90..95, false)]);
        assert_eq!(
            [(23, 1), (27, 1), (93, -1), (3, -5)].map(|(cell, by)| grid.below(cell, by)),
            [93, 94, 23, 3]
        );
    }
}
