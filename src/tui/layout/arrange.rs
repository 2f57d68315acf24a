//! The boxes that a program opens with.
//!
//! ```text
//! Source    Registers        Path
//! Console   Stack  Memory
//!           tabs
//! ```
//!
//! Path and the tabs get a box only from room that the others cannot use. Every size grows with the window
//! until its pane is whole, so a larger window never shows less.

use ratatui::layout::Rect;

use super::constraints::{Contents, FRAME, PaneConstraints};
use super::slot::{PATH_SIZE, Slot, TABS_ROWS, TABS_WIDTH, WIDE, split_below, split_right};
use crate::teaching::lesson::Pane;

/// The widths of the two columns in a window of 80.
const SOURCE_WIDTH: usize = 38;
const SIDE_WIDTH: usize = 42;
/// Eight cells of 16 bits.
const FAIR_SIDE_WIDTH: usize = 45;
/// The narrowest that the source ever gets.
const MIN_SOURCE_WIDTH: usize = 24;
/// From this width the stack and the memory stand side by side.
const ROOMY: usize = 100;
/// Up to this width there are two columns.
const TWO_COLUMNS: usize = 120;
/// In a body with fewer rows, the panes stand in a row.
const MIN_STACKED_ROWS: usize = 10;
/// The memory's header, a row of cells, and the frame.
pub const MIN_STORAGE_ROWS: usize = 2 + FRAME;

/// A box without tabs yet. [`Pane::Trace`] stands for the box that they get to themselves.
fn slot(pane: Pane, area: Rect) -> Slot {
    Slot { area, tabs: vec![pane], shown: pane }
}

pub fn boxes(body: Rect, contents: &Contents) -> Vec<Slot> {
    if usize::from(body.height) < MIN_STACKED_ROWS && usize::from(body.width) >= ROOMY {
        in_a_row(body, contents)
    } else {
        in_columns(body, contents)
    }
}

/// The width that the source keeps when it gives its right part to the tabs.
pub fn kept_source_width(body: Rect) -> usize {
    if usize::from(body.width) >= WIDE { MIN_SOURCE_WIDTH } else { SOURCE_WIDTH }
}

/// The console gets a fifth of the rows at most while the source scrolls, and all that the source leaves.
fn source_and_console(area: Rect, source: &PaneConstraints, console: Option<&PaneConstraints>) -> Vec<Slot> {
    let Some(console) = console else { return vec![slot(Pane::Source, area)] };
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let least = console.rows(width).min(FRAME + (height / 5).max(1));
    let [above, below] = split_below(area, least.max(height.saturating_sub(source.rows(width))));
    vec![slot(Pane::Source, above), slot(Pane::Console, below)]
}

/// The widths of the source and of the third column. The middle one has the rest.
fn column_widths(width: usize, contents: &Contents) -> (usize, usize) {
    let (last, before) = match &contents.storage[..] {
        [stack, memory] => (Some(memory), stack.max_width),
        storage => (storage.first(), 0),
    };
    let storage_min = before + last.map_or(0, |pane| pane.min_width);
    let storage_max = before + last.map_or(0, |pane| pane.max_width);
    let side_max = contents.registers.max_width.max(storage_max).max(storage_min + TABS_WIDTH);
    let mut source_max = contents.source.max_width.max(SOURCE_WIDTH);
    // A wide window must have room for the tabs beside either the storage or the source.
    if source_max + storage_min + TABS_WIDTH > WIDE {
        source_max = source_max.max(MIN_SOURCE_WIDTH + TABS_WIDTH);
    }
    let Some(spare) = width.checked_sub(source_max + side_max) else {
        // The source never takes columns that it would have to give back at `ROOMY`.
        let beside_storage = width.max(ROOMY).saturating_sub(storage_min).max(SOURCE_WIDTH);
        // Half of the columns past 80 go to the registers' names and the grid, before comments get them all.
        let shared = SIDE_WIDTH + width.saturating_sub(SOURCE_WIDTH + SIDE_WIDTH) / 2;
        let side = shared.min(contents.registers.max_width.clamp(FAIR_SIDE_WIDTH, ROOMY - SOURCE_WIDTH));
        return (source_max.min(width - side.min(width * 3 / 5)).min(beside_storage), 0);
    };
    let path = PATH_SIZE.0;
    let third = if width > TWO_COLUMNS && spare >= path { path + ((spare - path) / 2).min(path) } else { 0 };
    (source_max + (spare - third) / 2, third)
}

fn in_columns(body: Rect, contents: &Contents) -> Vec<Slot> {
    let (width, height) = (usize::from(body.width), usize::from(body.height));
    let (source_width, third_width) = column_widths(width, contents);
    let [rest, third] = split_right(body, third_width);
    let [first, side] = split_right(rest, usize::from(rest.width) - source_width);
    let mut slots = source_and_console(first, &contents.source, contents.console.as_ref());

    let side_width = usize::from(side.width);
    let widths = match &contents.storage[..] {
        [_, memory] if width < ROOMY => vec![side_width, memory.min_width],
        [stack, _] => vec![stack.max_width, side_width.saturating_sub(stack.max_width)],
        _ => vec![side_width],
    };
    let storage = contents.storage.iter().zip(&widths).map(|(pane, &width)| pane.rows(width));
    let storage_rows = storage.fold(MIN_STORAGE_ROWS + 1, usize::max);
    // The registers leave rows for the storage, and in a tall window for the tabs to open under it.
    let with_tabs = MIN_STORAGE_ROWS + TABS_ROWS;
    let register_rows = contents.registers.rows(side_width).min(
        (height.saturating_sub(MIN_STORAGE_ROWS + 1).clamp(FRAME + 1, 8))
            .max((height / 2).min(height.saturating_sub(with_tabs)))
            .max(height.saturating_sub(storage_rows.max(with_tabs))),
    );
    let [registers, lower] = split_below(side, height.saturating_sub(register_rows));
    slots.push(slot(Pane::Registers, registers));

    let spare = usize::from(lower.height).saturating_sub(storage_rows);
    let [lower, tabs] = match contents.storage[..] {
        [] => [Rect::ZERO, lower],
        _ => split_below(lower, if spare >= TABS_ROWS { spare } else { 0 }),
    };
    match &contents.storage[..] {
        [stack, memory] if width >= ROOMY => {
            let [left, right] = split_right(lower, widths[1]);
            slots.extend([slot(stack.pane, left), slot(memory.pane, right)]);
        }
        storage => slots.extend(storage.first().map(|first| slot(first.pane, lower))),
    }
    let more = match height.checked_sub(PATH_SIZE.1) {
        Some(_) if !tabs.is_empty() => [(Pane::Trace, tabs), (Pane::Path, third)],
        Some(rest) if rest >= TABS_ROWS => {
            let [path, tabs] = split_below(third, TABS_ROWS + (rest - TABS_ROWS) / 2);
            [(Pane::Path, path), (Pane::Trace, tabs)]
        }
        _ if third.is_empty() => [(Pane::Trace, tabs), (Pane::Path, third)],
        // A third column that is too low for the diagram takes the tabs, and the pane above them grows.
        _ => {
            slots.last_mut().into_iter().for_each(|last| last.area.height += tabs.height);
            [(Pane::Trace, third), (Pane::Path, Rect::ZERO)]
        }
    };
    slots.extend(more.into_iter().filter(|(_, area)| !area.is_empty()).map(|(pane, area)| slot(pane, area)));
    slots
}

/// For a low, wide window, such as an editor's panel. The last pane keeps room for the tabs to open beside it.
fn in_a_row(body: Rect, contents: &Contents) -> Vec<Slot> {
    let width = usize::from(body.width);
    let mut panes = vec![&contents.source, &contents.registers];
    panes.extend(&contents.storage);
    let least = |pane: &PaneConstraints| pane.min_width.clamp(MIN_SOURCE_WIDTH - 4, 30);
    let reserved = if width >= WIDE || contents.storage.is_empty() { TABS_WIDTH } else { 0 };
    let taken = panes.iter().map(|pane| least(pane)).sum::<usize>() + reserved;
    let own_column = contents.console.as_ref().filter(|console| taken + least(console) <= width);
    panes.splice(2..2, own_column);

    let mut widths: Vec<usize> = panes.iter().map(|pane| least(pane)).collect();
    let mut spare = width.saturating_sub(widths.iter().sum::<usize>() + reserved);
    // The first panes, how many of them, and the width that they grow to.
    for (count, most) in [
        (1, SOURCE_WIDTH),
        (2, SIDE_WIDTH),
        (1, usize::MAX),
        (panes.len(), SIDE_WIDTH),
        (panes.len(), usize::MAX),
    ] {
        for (pane, width) in panes.iter().zip(&mut widths).take(count) {
            let given = pane.max_width.min(most).saturating_sub(*width).min(spare);
            (*width, spare) = (*width + given, spare - given);
        }
    }
    let mut rest = body;
    let mut slots = Vec::new();
    for (pane, width) in panes.iter().zip(widths) {
        let [area, right] = split_right(rest, usize::from(rest.width).saturating_sub(width));
        rest = right;
        match pane.pane {
            Pane::Source => {
                let under = contents.console.as_ref().filter(|_| own_column.is_none() && area.height >= 6);
                slots.extend(source_and_console(area, pane, under));
            }
            pane => slots.push(slot(pane, area)),
        }
    }
    match slots.last_mut().filter(|_| !contents.storage.is_empty()) {
        Some(last) => last.area.width += rest.width,
        None => slots.push(slot(Pane::Trace, rest)),
    }
    slots
}
