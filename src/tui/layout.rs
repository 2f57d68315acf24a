//! Where the panes go. Larger terminals show more of them; smaller ones fold them into tabs.

use ratatui::layout::{Constraint, Layout, Rect};

use super::view::{Pane, View};
use crate::machine::architecture::Architecture;
use crate::machine::data_path::GRID;

/// Below this there is only a note.
pub const MIN_SIZE: (u16, u16) = (60, 16);

/// The data path's width and height in its frame, which 32 bits in binary also fit.
const SIDE_WIDTH: u16 = GRID.0 + 2;
const PATH_HEIGHT: u16 = GRID.1 + 2;
const WRAP_HEIGHT: u16 = 10;

/// A frame, and the panes that share it as tabs.
pub struct Slot {
    pub area: Rect,
    pub tabs: Vec<Pane>,
    pub shown: Pane,
}

/// The panes that a machine has, in the order that Tab visits them.
pub fn panes(architecture: &Architecture) -> Vec<Pane> {
    let has = |pane: &Pane| match pane {
        Pane::Stack => architecture.stack.is_some(),
        Pane::Console => architecture.has_output || architecture.input.is_some(),
        _ => true,
    };
    Pane::ALL.into_iter().filter(has).collect()
}

struct Planner<'a> {
    view: &'a View,
    available: Vec<Pane>,
    slots: Vec<Slot>,
}

impl Planner<'_> {
    fn shown(&self, tabs: &[Pane]) -> Option<Pane> {
        let wishes = self.view.forward.iter().chain(self.view.raised.iter().rev()).chain(tabs);
        wishes.copied().find(|pane| tabs.contains(pane) && self.available.contains(pane))
    }

    /// Stacks frames of the given heights. One whose panes the machine lacks takes no room.
    fn column(&mut self, area: Rect, frames: &[(&[Pane], Constraint)]) {
        let frames: Vec<_> =
            frames.iter().filter_map(|&(tabs, height)| Some((tabs, height, self.shown(tabs)?))).collect();
        let areas = Layout::vertical(frames.iter().map(|&(_, height, _)| height)).split(area);
        for (&(tabs, _, shown), &area) in frames.iter().zip(areas.iter()) {
            let tabs = tabs.iter().copied().filter(|pane| self.available.contains(pane)).collect();
            self.slots.push(Slot { area, tabs, shown });
        }
    }
}

/// `registers_height` gives the rows that the registers want in a frame of some width.
pub fn plan(
    body: Rect,
    architecture: &Architecture,
    view: &View,
    registers_height: impl Fn(u16) -> u16,
) -> Vec<Slot> {
    use Constraint::{Fill, Length};
    use Pane::*;
    if view.zoomed {
        return vec![Slot { area: body, tabs: vec![view.focus], shown: view.focus }];
    }
    let mut planner = Planner { view, available: panes(architecture), slots: Vec::new() };
    let registers =
        |area: Rect, most: u16| (&[Registers][..], Length(registers_height(area.width).min(most)));
    let source = if body.width >= 120 && body.height >= PATH_HEIGHT + WRAP_HEIGHT {
        let side = (body.width.min(250) * 8 / 25).max(SIDE_WIDTH);
        let [source, middle, right] =
            Layout::horizontal([Fill(1), Length(side.min(body.width / 3 - 1)), Length(side)]).areas(body);
        let (top, stack, stops) =
            (registers(middle, body.height / 2), (&[Stack][..], Fill(2)), (&[Stops][..], Length(6)));
        let (path, wrap) =
            ((&[Path][..], Length(PATH_HEIGHT + body.height / 40 * 4)), (&[Wrap][..], Length(WRAP_HEIGHT)));
        let bytes = (&[Memory][..], Length(architecture.registers.len() as u16 + 2));
        match (architecture.memory.is_some(), body.height >= 40) {
            (true, true) => {
                planner.column(middle, &[top, stack, (&[Memory], Fill(3)), stops]);
                planner.column(right, &[path, wrap, (&[Trace], Fill(1))]);
            }
            (true, false) => {
                planner.column(middle, &[top, stack, (&[Memory], Fill(3))]);
                planner.column(right, &[path, (&[Trace, Wrap, Stops], Fill(1))]);
            }
            (false, true) => {
                planner.column(middle, &[top, bytes, (&[Trace], Fill(1))]);
                planner.column(right, &[(&[Path], Fill(1)), wrap, stops]);
            }
            (false, false) => {
                planner.column(middle, &[top, bytes, (&[Trace], Fill(1))]);
                planner.column(right, &[path, (&[Wrap, Stops], Fill(1))]);
            }
        }
        source
    } else {
        let side = (body.width.min(170) * 9 / 20).max(SIDE_WIDTH).min(body.width.min(170) * 3 / 5);
        let [source, right] = Layout::horizontal([Fill(1), Length(side)]).areas(body);
        let tabs = [Stack, Memory, Wrap, Path, Trace, Stops];
        let wanted = match planner.shown(&tabs) {
            Some(Path) => PATH_HEIGHT,
            // It can do without its row of carries, where that keeps the last register in view.
            Some(Wrap) if registers_height(side) + WRAP_HEIGHT == body.height + 1 => WRAP_HEIGHT - 1,
            Some(Wrap) => WRAP_HEIGHT,
            _ => body.height / 2 - 1,
        };
        // The diagram shows the registers itself, so it may take their room.
        match body.height.saturating_sub(wanted) {
            ..4 if view.focus != Registers => planner.column(right, &[(&tabs, Fill(1))]),
            room => planner.column(right, &[registers(right, room.max(4)), (&tabs, Fill(1))]),
        }
        source
    };
    planner
        .column(source, &[(&[Source], Fill(1)), (&[Console], Length((body.height.min(40) * 3 / 10).max(4)))]);
    planner.slots
}
