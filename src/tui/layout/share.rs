//! Shares out the screen's width among columns of panes, and a column's height among its panes.

use super::need::Need;
use crate::teaching::lesson::Pane;

/// The source is not made narrower than this for the sake of another pane.
const SOURCE_WIDTH: usize = 38;

/// Rows that nothing needs go to the first of these in a column, which may yet fill them.
const STRETCHY: [Pane; 11] = {
    use Pane::*;
    [Plot, Trace, Rounds, Console, Source, Path, Stack, Memory, Stops, Wrap, Registers]
};

/// Panes from top to bottom.
pub struct Column<'a> {
    pub needs: Vec<&'a Need>,
    pub min_width: usize,
}

impl<'a> Column<'a> {
    pub fn new(needs: Vec<&'a Need>) -> Column<'a> {
        let min_width = needs.iter().map(|need| need.min_width()).max().unwrap_or(0);
        Column { needs, min_width }
    }

    pub fn good_width(&self) -> usize {
        self.needs.iter().map(|need| need.good_width).max().unwrap_or(0)
    }

    /// The narrowest width at which the registers are all in view.
    fn width_for_registers(&self, height: usize) -> usize {
        let Some(registers) = self.needs.iter().find(|need| need.pane == Pane::Registers) else { return 0 };
        let rows = if self.needs.len() == 1 { height } else { height / 2 };
        let fitting = registers.shapes.iter().find(|shape| shape.rows <= rows);
        fitting.map_or(registers.good_width, |shape| shape.width)
    }
}

/// Raises each size towards its target, evenly, for as long as there is any `spare`.
fn fill(sizes: &mut [usize], spare: &mut usize, target: impl Fn(usize) -> usize) {
    while *spare > 0 {
        let short = (0..sizes.len()).filter(|&index| sizes[index] < target(index)).count();
        let Some(share) = spare.checked_div(short) else { return };
        for (index, size) in sizes.iter_mut().enumerate() {
            let given = target(index).saturating_sub(*size).min(share.max(1)).min(*spare);
            *size += given;
            *spare -= given;
        }
    }
}

/// The width of each column. The first is the source's, which gets what it needs before the others get more
/// than they must have.
pub fn widths(columns: &[Column], width: usize, height: usize) -> Vec<usize> {
    let mut widths = vec![0; columns.len()];
    let mut spare = width;
    let source = columns[0].good_width();
    let only_source = |target: usize| move |index: usize| if index == 0 { target } else { 0 };
    fill(&mut widths, &mut spare, |index| columns[index].min_width);
    fill(&mut widths, &mut spare, only_source(SOURCE_WIDTH));
    fill(&mut widths, &mut spare, |index| columns[index].width_for_registers(height));
    fill(&mut widths, &mut spare, only_source(source));
    fill(&mut widths, &mut spare, |index| columns[index].good_width());
    fill(&mut widths, &mut spare, |_| width);
    widths
}

/// The height of each pane in a column. No pane gets more than it needs while another has less.
pub fn heights(needs: &[&Need], width: usize, height: usize) -> Vec<usize> {
    let mut heights = vec![0; needs.len()];
    let mut spare = height;
    let fair_for = |panes: &'static [Pane]| {
        move |index: usize| if panes.contains(&needs[index].pane) { needs[index].fair(width) } else { 0 }
    };
    fill(&mut heights, &mut spare, |index| needs[index].least(width));
    fill(&mut heights, &mut spare, |index| fair_for(&[Pane::Registers])(index).min(height * 3 / 5));
    fill(&mut heights, &mut spare, fair_for(&[Pane::Wrap]));
    fill(&mut heights, &mut spare, |index| needs[index].fair(width));
    // The trace would take any number of rows, for steps that are ever longer ago.
    let all_but_trace =
        |index: usize| if needs[index].pane == Pane::Trace { 0 } else { needs[index].rows(width) };
    fill(&mut heights, &mut spare, all_but_trace);
    fill(&mut heights, &mut spare, |index| needs[index].rows(width));
    let roomy_path =
        |index: usize| if needs[index].pane == Pane::Path { needs[index].rows(width) * 3 / 2 } else { 0 };
    fill(&mut heights, &mut spare, roomy_path);
    let stretchy = STRETCHY.iter().find_map(|&pane| needs.iter().position(|need| need.pane == pane));
    heights[stretchy.unwrap_or(0)] += spare;
    heights
}
