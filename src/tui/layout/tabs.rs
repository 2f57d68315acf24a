//! Where the panes without a box of their own go. Opening one takes room from a neighbour, and moves nothing.

use ratatui::layout::Rect;

use super::arrange::{MIN_STORAGE_ROWS, kept_source_width};
use super::constraints::{Contents, FRAME};
use super::slot::{PATH_SIZE, Slot, TABS_ROWS, TABS_WIDTH, WIDE, split_below, split_right};
use crate::teaching::lesson::Pane;

/// The Wrap pane down to its carries and the words for what fell off.
const MIN_WRAP_ROWS: usize = 5 + FRAME;
const MAX_TABS_WIDTH: usize = 60;

/// What the user and the present step ask of the layout.
pub struct Wishes<'a> {
    pub focus: Pane,
    /// A pane that the present step brings forward.
    pub forward: Option<Pane>,
    /// The panes that were asked for, the latest last.
    pub raised: &'a [Pane],
}

impl Wishes<'_> {
    fn among(&self, tabs: &[Pane]) -> Option<Pane> {
        let asked = [self.focus].into_iter().chain(self.forward).chain(self.raised.iter().rev().copied());
        asked.into_iter().find(|pane| tabs.contains(pane))
    }
}

fn is_storage(slot: &Slot, contents: &Contents) -> bool {
    contents.storage.iter().any(|pane| pane.pane == slot.shown)
}

/// Gives every pane a box or a tab, and shows the tab that is wished for.
pub fn open(slots: &mut Vec<Slot>, body: Rect, contents: &Contents, wishes: &Wishes) {
    let tabs_with = |slots: &[Slot], is_host: &dyn Fn(&Slot) -> bool| -> Vec<Pane> {
        let is_tab = |pane: &Pane| slots.iter().all(|slot| slot.shown != *pane || is_host(slot));
        contents.all.iter().copied().filter(is_tab).collect()
    };
    if let Some(own) = slots.iter().position(|slot| slot.shown == Pane::Trace) {
        let tabs = tabs_with(slots, &|slot| slot.shown == Pane::Trace);
        let area = slots.remove(own).area;
        return show(slots, Slot { area, shown: wishes.among(&tabs).unwrap_or(Pane::Trace), tabs });
    }
    let tabs = tabs_with(slots, &|_| false);
    let wished = wishes.among(&tabs);
    if let Some(shown) = wished
        && let Some(area) = take_room(slots, body, contents, shown)
    {
        return show(slots, Slot { area, tabs, shown });
    }
    // There is no room for another box, so the tabs share the storage's.
    let shared = tabs_with(slots, &|slot| is_storage(slot, contents));
    if let Some(shown) = wishes.among(&shared).filter(|pane| tabs.contains(pane)) {
        let area =
            slots.extract_if(.., |slot| is_storage(slot, contents)).map(|slot| slot.area).reduce(Rect::union);
        show(slots, Slot { area: area.unwrap_or_default(), tabs: shared, shown });
    } else if let Some(last) = slots.len().checked_sub(1) {
        let host = slots[last].shown;
        slots[last].tabs = tabs_with(slots, &|slot| slot.shown == host);
    }
}

/// Cuts a box off the storage's lower edge, the source's right edge, or the window's right edge.
fn take_room(slots: &mut [Slot], body: Rect, contents: &Contents, pane: Pane) -> Option<Rect> {
    let (last, storage) = (slots.last()?.area, contents.storage.last()?);
    let (least_width, rows) = if pane == Pane::Path { PATH_SIZE } else { (TABS_WIDTH, TABS_ROWS) };
    let cut = |slots: &mut [Slot], is_cut: &dyn Fn(&Slot) -> bool, split: &dyn Fn(Rect) -> [Rect; 2]| {
        let taken = slots.iter_mut().filter(|slot| is_cut(slot)).map(|slot| {
            let [kept, taken] = split(slot.area);
            slot.area = kept;
            taken
        });
        taken.reduce(Rect::union)
    };
    let spare_width = |area: Rect, kept: usize| {
        let spare = usize::from(area.width).checked_sub(kept + least_width)?;
        Some((least_width + spare / 2).min(MAX_TABS_WIDTH))
    };
    let height = usize::from(last.height);
    if height >= MIN_STORAGE_ROWS + rows {
        let whole = contents.storage.iter().map(|pane| pane.rows(last.width.into())).max().unwrap_or(0);
        let rows = rows.max(height.saturating_sub(whole));
        cut(slots, &|slot| is_storage(slot, contents), &|area| split_below(area, rows))
    } else if let Some(width) = spare_width(slots[0].area, kept_source_width(body)) {
        cut(slots, &|slot| slot.area.x == body.x, &|area| split_right(area, width))
    } else {
        // The diagram would else hide the registers as well as the storage.
        let is_worth_it = usize::from(body.width) >= WIDE || pane == Pane::Path;
        let width = spare_width(last, storage.min_width).filter(|_| is_worth_it)?;
        // The registers give way too only where the storage alone is too low.
        let is_cut = |slot: &Slot| slot.area == last || (height < rows && slot.area.right() == last.right());
        cut(slots, &is_cut, &|area| split_right(area, width))
    }
}

/// Adds the box of tabs. A picture that needs more rows than it has takes them from the panes above.
fn show(slots: &mut Vec<Slot>, mut tabs: Slot) {
    let rows = match tabs.shown {
        Pane::Path => PATH_SIZE.1,
        Pane::Wrap => MIN_WRAP_ROWS,
        _ => 0,
    };
    let (ceiling, bottom) = (slots[0].area.y, tabs.area.bottom());
    let mut top = tabs.area.y.min(bottom.saturating_sub(rows as u16).max(ceiling));
    let wanted = Rect { y: top, height: bottom - top, ..tabs.area };
    slots.retain_mut(|Slot { area, .. }| {
        let is_left = !area.intersects(wanted) || wanted.y > area.y + FRAME as u16;
        if !is_left {
            top = top.min(area.y);
        } else if area.intersects(wanted) {
            area.height = wanted.y - area.y;
        }
        is_left
    });
    tabs.area = Rect { y: top, height: bottom - top, ..wanted };
    slots.push(tabs);
}
