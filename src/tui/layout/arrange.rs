//! Chooses which panes show, and in which column.
//!
//! The panes keep one order: down each column right of the source, and then under the source. Every way to
//! leave some out and to cut that order into columns is scored by how much it shows.

use super::need::Need;
use super::share::{self, Column};
use crate::teaching::lesson::Pane;

/// The frame with the tabs has room for the widest of them, the data path.
const HOST_WIDTH: usize = 42;
/// In a short window it has room for their names.
const SHORT_HOST_WIDTH: usize = 30;
/// A body with fewer rows cannot stack its panes, so it may have more columns.
const SHORT_ROWS: usize = 12;
/// In a body this wide, no part of the machine gives way to a pane that the user has not asked for.
pub const ROOMY_WIDTH: usize = 100;
/// The source does not get narrower than this for a further column.
const SOURCE_WIDTH: usize = 36;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arrangement {
    /// The first starts with the source.
    pub columns: Vec<Vec<Pane>>,
    /// The pane whose frame the `hidden` ones share as tabs.
    pub host: Option<Pane>,
    pub hidden: Vec<Pane>,
}

/// Whether a pane is part of the machine, and not a view of the run.
pub fn is_essential(pane: Pane) -> bool {
    matches!(pane, Pane::Source | Pane::Registers | Pane::Stack | Pane::Memory | Pane::Console)
}

/// Whether a pane is there because the user has opened it.
pub fn is_chart(pane: Pane) -> bool {
    matches!(pane, Pane::Rounds | Pane::Plot)
}

struct Worth {
    in_view: isize,
    /// What is lost with each row short of the pane's fair rows, and each column short of its good width.
    row: isize,
    column: isize,
}

fn worth(pane: Pane) -> Worth {
    let (in_view, row, column) = match pane {
        Pane::Source => (0, 8, 12),
        Pane::Registers => (0, 100, 2),
        Pane::Stack => (4000, 14, 1),
        Pane::Memory => (3000, 12, 2),
        Pane::Console => (2000, 10, 1),
        Pane::Rounds | Pane::Plot => (400, 14, 2),
        Pane::Trace => (90, 8, 2),
        Pane::Path => (100, 0, 0),
        Pane::Wrap => (50, 12, 4),
        Pane::Stops => (20, 0, 1),
    };
    Worth { in_view, row, column }
}

impl Arrangement {
    fn new(columns: Vec<Vec<Pane>>, hidden: Vec<Pane>) -> Arrangement {
        let from_last =
            || columns[1..].iter().rev().chain(&columns[..1]).flat_map(|column| column.iter().rev());
        let can_host = |pane: &&Pane| matches!(pane, Pane::Stack | Pane::Memory);
        let is_spare = |pane: &&Pane| !is_essential(**pane) && !is_chart(**pane);
        let host = from_last()
            .find(is_spare)
            .or_else(|| from_last().find(|pane| is_chart(**pane)))
            .or_else(|| from_last().find(can_host));
        Arrangement { host: host.copied().filter(|_| !hidden.is_empty()), columns, hidden }
    }

    /// The columns with their panes' needs, where `shown` is the tab in the host's frame.
    pub fn columns<'a>(
        &self,
        needs: &'a [Need],
        shown: Option<Pane>,
        size: (usize, usize),
    ) -> Vec<Column<'a>> {
        let (width, height) = size;
        let host_width =
            if height < SHORT_ROWS && width >= ROOMY_WIDTH { SHORT_HOST_WIDTH } else { HOST_WIDTH };
        let need = |&pane: &Pane| {
            let pane = shown.filter(|_| Some(pane) == self.host).unwrap_or(pane);
            needs.iter().find(|need| need.pane == pane)
        };
        let column = |panes: &Vec<Pane>| {
            let mut column = Column::new(panes.iter().filter_map(need).collect());
            if self.host.is_some_and(|host| panes.contains(&host)) {
                column.min_width = column.min_width.max(host_width);
            }
            column.min_width = column.min_width.min(width * 3 / 5);
            column
        };
        self.columns.iter().map(column).collect()
    }

    /// `None` where it does not fit.
    fn score(&self, needs: &[Need], (width, height): (usize, usize)) -> Option<isize> {
        let columns = self.columns(needs, None, (width, height));
        let beside: usize = columns[1..].iter().map(|column| column.min_width).sum();
        let source = columns[0].min_width.max(if columns.len() > 2 { SOURCE_WIDTH } else { 0 });
        if source + beside > width || (self.host.is_none() && !self.hidden.is_empty()) {
            return None;
        }
        let wrap = needs.iter().find(|need| need.pane == Pane::Wrap && self.hidden.contains(&need.pane));
        let is_roomy = width >= ROOMY_WIDTH;
        let crowds_source =
            |pane: &Pane| !(matches!(pane, Pane::Source | Pane::Console) || is_roomy && is_essential(*pane));
        let is_crowded = self.columns[0].iter().any(crowds_source);
        let mut score = 0;
        for (column, width) in columns.iter().zip(share::widths(&columns, width, height)) {
            // Blank columns and rows are best spread thin.
            score -= (width.saturating_sub(column.good_width()) as isize).pow(2) / 32;
            for (need, rows) in column.needs.iter().zip(share::heights(&column.needs, width, height)) {
                let short_of = |wanted: usize| wanted.min(3 * height).saturating_sub(rows) as isize;
                if rows < need.least(width)
                    || (need.pane == Pane::Source && is_crowded && rows < need.rows(width))
                {
                    return None;
                }
                // In a small window a chart is better off as a tab than as a few rows.
                if !is_roomy && is_chart(need.pane) && rows < need.fair(width) {
                    return None;
                }
                let worth = worth(need.pane);
                score += worth.in_view - worth.row * short_of(need.fair(width));
                // In a narrow window a very long comment is cut in any case, and is not worth squeezing the rest.
                let cut = need.good_width.saturating_sub(width).min(if is_roomy { usize::MAX } else { 10 });
                score -= worth.column * cut as isize;
                score -= (rows.saturating_sub(need.rows(width)) as isize).pow(2) / 16;
                score -= 60 * isize::from(need.pane == Pane::Source && width < need.good_width);
                if need.pane != Pane::Trace {
                    score -= 2 * short_of(need.rows(width));
                }
                // At an overflow the calculation comes forward in the host's frame, if it may.
                if let Some(wrap) = wrap.filter(|_| Some(need.pane) == self.host) {
                    score -= match is_roomy {
                        true if is_essential(need.pane) => 40,
                        false if rows < wrap.min_rows => self::worth(Pane::Memory).in_view,
                        _ => 4 * short_of(wrap.rows(width)),
                    };
                }
            }
        }
        let is_console_apart = self.columns[1..].iter().flatten().any(|&pane| pane == Pane::Console);
        let is_state_apart = self.columns[0].iter().any(|pane| matches!(pane, Pane::Stack | Pane::Memory));
        let is_console_alone = self.columns.iter().any(|column| column == &[Pane::Console]);
        Some(
            score
                - 60 * isize::from(is_console_alone)
                - 12 * isize::from(is_console_apart)
                - 40 * isize::from(is_state_apart),
        )
    }
}

/// Every way to cut `panes` into at most `most` columns.
fn cuts(panes: &[Pane], most: usize) -> impl Iterator<Item = Vec<Vec<Pane>>> {
    let gaps = (0..1_u32 << (panes.len() - 1)).filter(move |gaps| (gaps.count_ones() as usize) < most);
    gaps.map(|gaps| {
        let mut columns = vec![Vec::new()];
        for (index, &pane) in panes.iter().enumerate() {
            columns.last_mut().into_iter().for_each(|column| column.push(pane));
            columns.extend((gaps >> index & 1 == 1).then(Vec::new));
        }
        columns
    })
}

/// Every way to place the `shown` panes, of which the first is the source and the second the registers.
fn placings(shown: &[Pane], most_beside: usize) -> Vec<Vec<Vec<Pane>>> {
    let console = shown.last().copied().filter(|&pane| pane == Pane::Console);
    let others = &shown[1..shown.len() - usize::from(console.is_some())];
    let mut placings = Vec::new();
    for under in 0..others.len().min(3) {
        let (beside, under) = others.split_at(others.len() - under);
        let first = [&[Pane::Source], under].concat();
        for columns in cuts(beside, most_beside).map(|rest| [vec![first.clone()], rest].concat()) {
            let Some(console) = console else {
                placings.push(columns);
                continue;
            };
            // The console goes at the bottom of any column, or gets one of its own.
            for index in 0..(columns.len() + 1).min(most_beside + 1) {
                let mut columns = columns.clone();
                columns.resize(columns.len().max(index + 1), Vec::new());
                columns[index].push(console);
                placings.push(columns);
            }
        }
    }
    placings
}

/// `needs` is in the panes' order.
pub fn best(needs: &[Need], size: (usize, usize)) -> Arrangement {
    let (width, height) = size;
    let most_beside = if height < SHORT_ROWS {
        (width / 28).clamp(1, 5)
    } else {
        (width.saturating_sub(20) / 50).clamp(1, 3)
    };
    let optional: Vec<&Need> = needs[2..].iter().filter(|need| !need.is_minor).collect();
    let all_but = |shown: &[Pane]| -> Vec<Pane> {
        needs.iter().map(|need| need.pane).filter(|pane| !shown.contains(pane)).collect()
    };
    let mut best: Option<(isize, Arrangement)> = None;
    // From all panes down to none, so that most choices are soon known to be worth too little.
    for choice in (0..1_u32 << optional.len()).rev() {
        let chosen = optional.iter().enumerate().filter(|(index, _)| choice >> index & 1 == 1);
        let shown: Vec<Pane> =
            [Pane::Source, Pane::Registers].into_iter().chain(chosen.map(|(_, need)| need.pane)).collect();
        let at_most: isize = shown.iter().map(|&pane| worth(pane).in_view).sum();
        let is_beaten = best.as_ref().is_some_and(|(score, _)| *score >= at_most);
        // The list of stops is mostly empty, so it comes only after everything else.
        if is_beaten || (shown.contains(&Pane::Stops) && shown.len() < optional.len() + 2) {
            continue;
        }
        // The data path is tall, and may fit better before the calculation than after it.
        let swapped = shown.windows(2).position(|pair| pair == [Pane::Wrap, Pane::Path]).map(|index| {
            let mut swapped = shown.clone();
            swapped.swap(index, index + 1);
            swapped
        });
        for columns in [&shown].into_iter().chain(&swapped).flat_map(|order| placings(order, most_beside)) {
            let arrangement = Arrangement::new(columns, all_but(&shown));
            if let Some(score) = arrangement.score(needs, size)
                && best.as_ref().is_none_or(|(best, _)| score > *best)
            {
                best = Some((score, arrangement));
            }
        }
    }
    let cramped = || {
        let shown = [Pane::Source, Pane::Registers, Pane::Trace];
        Arrangement::new(vec![shown[..1].to_vec(), shown[1..].to_vec()], all_but(&shown))
    };
    best.map_or_else(cramped, |(_, arrangement)| arrangement)
}
