//! In practice, the question and the last answer. They take the place of all that tells of the future: the
//! sentence for the next step, and the timeline.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::scene::Scene;
use super::story::{LABEL_WIDTH, label};
use crate::backend::Stop;
use crate::commands::explain;
use crate::support::layout::wrapped;
use crate::support::printable;
use crate::teaching::practice::{Question, wording};
use crate::tui::appearance::theme::Role;
use crate::tui::keymap::Keymap;
use crate::tui::practice::{PracticeStatus, Scope};
use crate::tui::widgets::{self, put, row};

/// From this width the last step fits one row.
const WIDE: u16 = 120;

/// The same for every step, so that the panes above stay where they are.
pub fn rows(width: u16) -> u16 {
    if width < WIDE { 4 } else { 3 }
}

pub fn draw(scene: &Scene, practice: &PracticeStatus, area: Rect, framed: bool, buffer: &mut Buffer) {
    let inner =
        if framed { widgets::frame(buffer, area, scene.theme, "Predict, then see", false) } else { area };
    let room = usize::from(inner.width).saturating_sub(LABEL_WIDTH + 1);
    let last_rows = usize::from(inner.height).saturating_sub(2);
    let mut rows = last_step(scene, practice, room, last_rows);
    let next_row = rows.len();
    match &practice.question {
        Some(question) => rows.extend(ask(scene, question, &practice.typed)),
        None => {
            let lines = wrapped(&explain::next(scene.debugger), room, 0);
            rows.extend(lines.into_iter().map(|line| vec![Span::raw(line)]));
        }
    }
    for (index, spans) in rows.into_iter().enumerate() {
        let name = [(0, "last"), (next_row, "next")].into_iter().rfind(|&(at, _)| at == index);
        put(
            buffer,
            row(inner, index),
            [label(scene, name.map_or("", |(_, name)| name))].into_iter().chain(spans),
        );
    }
}

/// The verdict and the explanation, in exactly `count` rows.
fn last_step(scene: &Scene, practice: &PracticeStatus, room: usize, count: usize) -> Vec<Vec<Span<'static>>> {
    let verdict = practice.attempt.as_ref().map(|attempt| {
        scene
            .theme
            .span(if attempt.is_right() { Role::Good } else { Role::Error }, wording::verdict(attempt) + " ")
    });
    let explanation = explain::last(scene.debugger);
    let mut rows = match verdict {
        Some(verdict) if count > 1 && explanation.width() <= room => {
            vec![vec![verdict], vec![Span::raw(explanation)]]
        }
        verdict => {
            let verdict = verdict.unwrap_or_default();
            let first = wrapped(&explanation, room.saturating_sub(verdict.width()), 0).swap_remove(0);
            let rest = printable::line(&explanation)[first.len()..].trim_start().to_string();
            if count > 1 {
                vec![vec![verdict, Span::raw(first)], vec![Span::raw(rest)]]
            } else {
                vec![vec![verdict, Span::raw(format!("{first} {rest}"))]]
            }
        }
    };
    rows.resize(count, Vec::new());
    rows
}

fn ask(scene: &Scene, question: &Question, typed: &str) -> [Vec<Span<'static>>; 2] {
    let (program, theme) = (scene.program, scene.theme);
    let mut step = wording::instruction(program, &question.step);
    let cells = question.cells_read();
    // Of a step that only copies, that would be the answer.
    if !cells.is_empty() && question.step.calculation.is_some() {
        step += &format!(", with {}", wording::values(scene.debugger, cells));
    }
    let mut asking =
        vec![theme.span(Role::Title, printable::line(&wording::question(program, question)).into_owned())];
    if question.is_yes_or_no() {
        asking.push(theme.span(Role::Key, " y or n"));
    }
    asking.extend([theme.span(Role::Key, " ▶ "), Span::raw(typed.to_string()), theme.span(Role::Key, "█")]);
    [vec![Span::raw(printable::line(&step).into_owned())], asking]
}

pub fn hints(scene: &Scene, practice: &PracticeStatus, keymap: &Keymap, area: Rect, buffer: &mut Buffer) {
    let bound = |name: &'static str, label: &'static str| Some((keymap.keys_for(name).next()?, label));
    let mut hints = match &practice.question {
        Some(question) if question.is_yes_or_no() => {
            vec![Some(("y", "yes")), Some(("n", "no")), bound("step", "show me")]
        }
        Some(_) => vec![Some(("0-9 Enter", "answer")), bound("step", "show me")],
        None if matches!(scene.next, Err(Stop::Halted | Stop::Fault(_))) => {
            vec![bound("choose", "see how you did")]
        }
        None => vec![bound("choose", "go on")],
    };
    hints.extend([bound("next-pane", "pane"), bound("base", "base")]);
    hints.push(match practice.scope {
        Scope::Run => bound("cancel", "end the practice"),
        Scope::Slide => bound("page-down", "next slide"),
    });
    widgets::hints(buffer, area, scene.theme, &hints.into_iter().flatten().collect::<Vec<_>>());
}
