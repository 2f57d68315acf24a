//! Where the panes go. Each gets what its content needs, and those that do not fit become tabs.

mod arrange;
pub mod need;
mod share;

use ratatui::layout::Rect;

use crate::teaching::lesson::Pane;
use arrange::{Arrangement, ROOMY_WIDTH, is_chart, is_essential};
use need::{FRAME, Need};

/// The smallest windows, tall and wide. Below both there is only a note.
pub const MIN_SIZES: [(u16, u16); 2] = [(60, 16), (100, 12)];

/// A frame, and the panes that share it as tabs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub area: Rect,
    pub tabs: Vec<Pane>,
    pub shown: Pane,
}

/// What the user and the present step ask of the layout.
pub struct Wishes<'a> {
    pub focus: Pane,
    /// The panes that were asked for, the latest last.
    pub raised: &'a [Pane],
    /// A pane that the present step brings forward, if that moves no frame.
    pub forward: Option<Pane>,
    pub console_is_empty: bool,
}

/// Remembers its arrangement, which takes a search to find.
#[derive(Default)]
pub struct Layout {
    arranged_for: (Vec<Need>, (usize, usize)),
    arrangement: Arrangement,
    /// The frames of the last plan.
    pub slots: Vec<Slot>,
}

impl Layout {
    /// `needs` starts with the source and the registers, and ends with the console if there is one.
    pub fn plan(&mut self, body: Rect, needs: Vec<Need>, wishes: &Wishes) {
        let size = (usize::from(body.width), usize::from(body.height));
        let wanted = (needs, size);
        if self.arranged_for != wanted {
            self.arrangement = arrange::best(&wanted.0, size);
            self.arranged_for = wanted;
        }
        let (needs, Arrangement { host, hidden, .. }) = (&self.arranged_for.0, &self.arrangement);
        let tabs: Vec<Pane> = host.iter().chain(hidden).copied().collect();
        let asked = [&wishes.focus].into_iter().chain(wishes.raised.iter().rev());
        let shown = asked.copied().find(|pane| tabs.contains(pane)).or(*host);
        let columns = self.arrangement.columns(needs, shown, size);
        self.slots.clear();
        let mut area = Rect { width: 0, ..body };
        for (column, width) in columns.iter().zip(share::widths(&columns, size.0, size.1)) {
            area = Rect { x: area.right(), width: width as u16, ..body };
            let kept = make_room(&column.needs, shown, wishes.focus, area);
            self.slots.extend(stack(&kept, area, wishes.console_is_empty));
        }
        if let Some(slot) = self.slots.iter_mut().find(|slot| Some(slot.shown) == shown) {
            let is_wanted = slot.shown == wishes.focus || is_chart(slot.shown);
            let may_give_way = !is_wanted && (size.0 < ROOMY_WIDTH || !is_essential(slot.shown));
            let fits = |need: &&Need| {
                need.min_rows <= slot.area.height.into() && need.min_width() <= slot.area.width.into()
            };
            let forward =
                needs.iter().filter(fits).map(|need| need.pane).find(|&pane| Some(pane) == wishes.forward);
            slot.shown = forward.filter(|pane| may_give_way && tabs.contains(pane)).unwrap_or(slot.shown);
            slot.tabs = needs.iter().map(|need| need.pane).filter(|pane| tabs.contains(pane)).collect();
        }
    }

    #[cfg(test)]
    pub fn needs(&self) -> &[Need] {
        &self.arranged_for.0
    }

    #[cfg(test)]
    pub fn shows(&self, pane: Pane) -> bool {
        self.slots.iter().any(|slot| slot.shown == pane)
    }
}

/// Shares the body between a pane and the answer to "why", which takes `rows` where it has the whole width.
pub fn beside_answer(body: Rect, need: &Need, rows: usize) -> [Rect; 2] {
    const SIDE_BY_SIDE_WIDTH: u16 = 120;
    let (width, height) = (usize::from(body.width), usize::from(body.height));
    if body.width >= SIDE_BY_SIDE_WIDTH || (width >= ROOMY_WIDTH && height < 16) {
        let taken = need.good_width.clamp(38, width * 2 / 5) as u16;
        [Rect { width: taken, ..body }, Rect { x: body.x + taken, width: body.width - taken, ..body }]
    } else {
        let least = need.min_rows.max(height / 3).min(height / 2);
        let taken = height.saturating_sub(rows + FRAME).max(least) as u16;
        [Rect { height: taken, ..body }, Rect { y: body.y + taken, height: body.height - taken, ..body }]
    }
}

/// Leaves out panes, from the bottom up, until the chosen `tab` has the rows that it must have.
fn make_room<'a>(needs: &[&'a Need], tab: Option<Pane>, focus: Pane, area: Rect) -> Vec<&'a Need> {
    let mut kept = needs.to_vec();
    let may_go = |need: &&Need| ![Some(Pane::Source), Some(focus), tab].contains(&Some(need.pane));
    while kept.iter().map(|need| need.least(area.width.into())).sum::<usize>() > area.height.into()
        && let Some(index) = kept.iter().rposition(may_go).filter(|_| kept.len() > 1)
    {
        kept.remove(index);
    }
    kept
}

/// The frames of one column.
fn stack(needs: &[&Need], column: Rect, console_is_empty: bool) -> Vec<Slot> {
    let mut heights = share::heights(needs, column.width.into(), column.height.into());
    // An empty console lends its rows to the pane above, so that only its own edge moves when it opens.
    if let [.., above, console] = &mut heights[..]
        && console_is_empty
        && needs.last().is_some_and(|need| need.pane == Pane::Console)
    {
        let lent = console.saturating_sub(FRAME + 1);
        *above += lent;
        *console -= lent;
    }
    let mut area = Rect { height: 0, ..column };
    let slot = |(need, height): (&&Need, usize)| {
        area = Rect { y: area.bottom(), height: height as u16, ..column };
        Slot { area, tabs: vec![need.pane], shown: need.pane }
    };
    needs.iter().zip(heights).map(slot).collect()
}
