//! A loop as a table: a row for each round, and a column for each value that changes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::scene::{Footer, Scene};
use crate::backend::debugger::rounds::{Round, Rounds};
use crate::commands::reply::Failure;
use crate::support::counted;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::charts::round_at;
use crate::tui::layout::need::{Need, Shape};
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{put, row};

const MAX_NAME: usize = 12;
/// The marks for the present round and for one that wraps, and "round".
const NUMBER_WIDTH: usize = 7;

/// The table changes as the run goes from loop to loop, so the pane does not follow its size.
pub fn need() -> Need {
    Need::fixed(Pane::Rounds, Shape::framed(26, 30)).scrolling(4, 12).best_at(46)
}

enum Line<'a> {
    Before,
    /// Its index among the rounds that the table has.
    Round(usize, &'a Round),
    /// This many rounds are left out.
    Gap(u64),
}

fn lines(rounds: &Rounds) -> Vec<Line<'_>> {
    let mut lines = vec![Line::Before];
    let mut next = 1;
    for (index, round) in rounds.rounds.iter().enumerate() {
        lines.extend((round.number > next).then(|| Line::Gap(round.number - next)));
        lines.push(Line::Round(index, round));
        next = round.number + 1;
    }
    lines
}

struct Table<'a> {
    scene: &'a Scene<'a>,
    rounds: &'a Rounds,
    base: Base,
    number_width: usize,
    /// Of the columns that fit, without the mark before each value.
    widths: Vec<usize>,
}

impl<'a> Table<'a> {
    fn new(scene: &'a Scene<'a>, rounds: &'a Rounds, base: Base, width: usize) -> Table<'a> {
        let number_width = NUMBER_WIDTH.max(rounds.count.to_string().len() + 2);
        let mut table = Table { scene, rounds, base, number_width, widths: Vec::new() };
        let mut used = number_width;
        for column in 0..rounds.columns.len() {
            let values =
                rounds.rounds.iter().map(|round| round.values[column]).chain([rounds.before[column]]);
            let widest = values.map(|value| table.show(column, value).len()).max().unwrap_or(0);
            let widest = widest.max(table.name(column).width().saturating_sub(1));
            used += widest + 2;
            if used > width && column > 0 {
                break;
            }
            table.widths.push(widest);
        }
        table
    }

    fn name(&self, column: usize) -> String {
        clipped(&self.scene.program.place_name(self.rounds.columns[column]), MAX_NAME)
    }

    fn show(&self, column: usize, value: i64) -> String {
        let word = self.scene.program.architecture.word_of(self.rounds.columns[column]);
        self.base.show(word, word.wrap(value))
    }

    fn cell(&self, column: usize, role: Role, text: String) -> [Span<'static>; 2] {
        [
            " ".repeat((self.widths[column] + 2).saturating_sub(text.width())).into(),
            self.scene.theme.span(role, text),
        ]
    }

    fn header(&self) -> Vec<Span<'static>> {
        let names =
            (0..self.widths.len()).flat_map(|column| self.cell(column, Role::Register, self.name(column)));
        [self.scene.muted(format!("{:>1$}", "round", self.number_width))].into_iter().chain(names).collect()
    }

    fn row(&self, line: &Line, is_now: bool) -> Vec<Span<'static>> {
        let (theme, columns) = (self.scene.theme, 0..self.widths.len());
        match *line {
            Line::Gap(count) => {
                vec![self.scene.muted(format!("{:>2$} {}", "…", counted(count, "round"), self.number_width))]
            }
            Line::Before => {
                let before =
                    |column| self.cell(column, Role::Muted, self.show(column, self.rounds.before[column]));
                [self.scene.muted(format!("{:>1$}", "start", self.number_width))]
                    .into_iter()
                    .chain(columns.flat_map(before))
                    .collect()
            }
            Line::Round(_, round) => {
                let value = |column: usize| {
                    let text = self.show(column, round.values[column]);
                    if round.wrapped[column] {
                        self.cell(column, Role::Overflow, format!("▲{text}"))
                    } else {
                        self.cell(column, Role::Text, text)
                    }
                };
                let marks = [
                    theme.span(Role::Good, if is_now { "▶" } else { " " }),
                    theme.span(Role::Overflow, if round.wraps.is_empty() { " " } else { "▲" }),
                    self.scene.muted(format!("{:>1$}", round.number, self.number_width - 2)),
                ];
                marks.into_iter().chain(columns.flat_map(value)).collect()
            }
        }
    }
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let charts = view.charts.clone();
    let rounds = match charts.rounds.as_ref().and_then(|chart| chart.data.as_ref()) {
        Some(Ok(rounds)) if rounds.count > 0 => rounds,
        Some(Ok(_)) => return scene.placeholder(buffer, area, "The loop has not run yet."),
        Some(Err(error)) => return scene.placeholder(buffer, area, &Failure::from(error.clone()).message),
        None => return Vec::new(),
    };
    let (table, lines) = (Table::new(scene, rounds, view.base, area.width.into()), lines(rounds));
    let now = round_at(rounds, scene.debugger.steps());
    let scroll = view.scroll(Pane::Rounds);
    scroll.cursor = scroll.cursor.min(rounds.rounds.len().saturating_sub(1));
    let chosen =
        lines.iter().position(|line| matches!(line, Line::Round(index, _) if *index == scroll.cursor));
    let shown = scroll.show_row(chosen.unwrap_or(0), lines.len(), usize::from(area.height) - 1, 1);
    put(buffer, row(area, 0), table.header());
    for (position, line) in lines[shown.clone()].iter().enumerate() {
        let place = row(area, position + 1);
        let is_now = matches!(line, Line::Round(index, _) if Some(*index) == now);
        put(buffer, place, table.row(line, is_now));
        if is_now {
            buffer.set_style(place, scene.theme.style(Role::NextLine));
        }
        if let Line::Round(index, _) = line {
            scene.item(view, Pane::Rounds, *index, place, buffer);
        }
    }
    let text = match rounds.columns.len() - table.widths.len() {
        0 => format!("{} from {}", counted(rounds.count, "round"), scene.program.location(rounds.head)),
        hidden => format!("{}, {hidden} more →", counted(rounds.count, "round")),
    };
    let more = scene.more(shown.start, lines.len() - shown.end);
    [scene.muted(text + if more.is_empty() { "" } else { " " })].into_iter().chain(more).collect()
}
