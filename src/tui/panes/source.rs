//! The source, with breakpoints, the next and last line, and where a jump will lead.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::code::{self, Numbering};
use super::scene::{Footer, Scene};
use crate::backend::{Addressing, Program};
use crate::commands::format::in_prose;
use crate::support::unicode::is_separator;
use crate::support::{counted, printable};
use crate::tui::appearance::theme::Role;
use crate::tui::layout::constraints::PaneConstraints;
use crate::tui::view::{ClickTarget, Pane, View};
use crate::tui::widgets::{columns, put, row};

/// A line in the gutter from the next instruction to its target.
pub struct Arrow {
    from: usize,
    to: usize,
    taken: bool,
}

impl Arrow {
    /// From a file line to an address. It leaves by the bottom where no line has code there.
    pub fn new(program: &Program, from: usize, target: u32, taken: bool) -> Arrow {
        Arrow { from, to: program.line_at(target).unwrap_or(program.lines().len() + 1), taken }
    }

    fn of(scene: &Scene) -> Option<Arrow> {
        let next = scene.next.as_ref().ok()?;
        let jump = next.jump?;
        Some(Arrow::new(scene.program, next.line?, jump.target, jump.taken))
    }

    pub fn at(&self, line: usize) -> &'static str {
        use std::cmp::Ordering::{Equal, Greater, Less};
        match (line.cmp(&self.from), line.cmp(&self.to)) {
            (Equal, Equal) => " ↻",
            (Greater, Equal) => "╰→",
            (Less, Equal) => "╭→",
            (Equal, Less) => "╭─",
            (Equal, Greater) => "╰─",
            (Less, Less) | (Greater, Greater) => "  ",
            _ if self.taken => "│ ",
            _ => "╎ ",
        }
    }
}

/// A count in at most four columns.
fn short_count(count: u64) -> String {
    let units = [(1_000_000_000, "G"), (1_000_000, "M"), (1000, "k")];
    let unit = units.into_iter().find(|&(unit, _)| count >= unit && count > 9999);
    unit.map_or(count.to_string(), |(unit, letter)| format!("{}{letter}", count / unit))
}

/// Closes the gap before a comment, and then all others, where the line does not fit otherwise.
fn squeezed(program: &Program, text: &str, room: usize) -> String {
    let comment = program.machine().split(text, 0).comment;
    let code = text[..comment.span.start].trim_end();
    let fits = |text: &str| code::glyphs(text).last().is_none_or(|last| last.columns.end <= room);
    if fits(text) || code.is_empty() {
        return text.into();
    }
    let code = if fits(code) { code.into() } else { code.split_whitespace().collect::<Vec<_>>().join(" ") };
    format!("{code} {}", comment.text).trim_end().into()
}

/// Marks a line that is part of the open answer to "why".
fn cause_mark(scene: &Scene, view: &View, line: usize) -> Span<'static> {
    let causes = view.tree.iter().flat_map(|tree| &tree.rows).filter(|cause| cause.line == Some(line));
    match causes.map(|cause| cause.wrapped).max() {
        Some(true) => scene.theme.span(Role::Overflow, "▲ "),
        Some(false) => scene.theme.span(Role::Data, "» "),
        None => Span::raw("  "),
    }
}

pub fn constraints(scene: &Scene, view: &View) -> PaneConstraints<'static> {
    let lines = scene.program.lines().len();
    let numbering = Numbering::new(scene.program, lines);
    let gutter = numbering.line_width + 4 + if view.run_counts { 6 } else { 0 };
    let text = (numbering.address_width + 1 + scene.hints.code_width).max(scene.hints.comment_width);
    PaneConstraints::new(Pane::Source, 22, gutter + text, move |_| lines)
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let Scene { program, theme, debugger, .. } = *scene;
    let (numbering, arrow) = (Numbering::new(program, program.lines().len()), Arrow::of(scene));
    let last_line = scene.last.as_ref().and_then(|last| last.line);
    let rows = view.scroll(Pane::Source).fit(program.lines().len(), area.height.into(), 3);
    for (index, line) in (rows.start + 1..=rows.end).enumerate() {
        let (place, is_next) = (row(area, index), debugger.line() == Some(line));
        let enabled =
            debugger.line_breakpoints().filter(|&(at, _)| at == line).map(|(_, point)| point.enabled).max();
        let (marker, role) = match program.diagnostic_on(line) {
            _ if is_next => ("▶", Role::Good),
            _ if last_line == Some(line) => ("·", Role::Changed),
            Some(diagnostic) => code::severity_look(diagnostic.severity),
            None => (" ", Role::Text),
        };
        let mut spans = vec![
            code::breakpoint_mark(theme, enabled),
            theme.span(role, marker),
            numbering.line(theme, line),
        ];
        if view.run_counts {
            let runs = debugger.runs_of_line(line).map(|runs| short_count(runs) + "×").unwrap_or_default();
            spans.push(theme.span(Role::Number, format!("{runs:>6}")));
        }
        spans.push(match &arrow {
            _ if view.tree.is_some() => cause_mark(scene, view, line),
            Some(arrow) => theme.span(if arrow.taken { Role::Control } else { Role::Muted }, arrow.at(line)),
            None => Span::raw("  "),
        });
        let room = usize::from(area.width).saturating_sub(spans.iter().map(Span::width).sum());
        let text = program.line(line);
        let text = &text[..text.floor_char_boundary(4 * room)];
        // A comment has no address, so a long one may use that column.
        let is_comment = text[..program.machine().split(text, line).comment.span.start]
            .trim_matches(is_separator)
            .is_empty();
        if !is_comment
            || text.starts_with(char::is_whitespace) && text.width() + numbering.address_width < room
        {
            spans.push(numbering.address(program, theme, line));
        }
        let gutter: usize = spans.iter().map(Span::width).sum();
        let room = usize::from(area.width).saturating_sub(gutter);
        let is_text = program.text_spans().binary_search_by_key(&line, |span| span.line).is_ok();
        match program.statements_on(line).find_map(|statement| scene.state.rewritten(statement.address)) {
            Some(now) => spans.push(theme.span(Role::Changed, format!("* now {}", printable::line(&now)))),
            None if let Some(&value) = scene.hints.overridden.get(&line) => {
                let note = format!(" [{} instead]", in_prose(value));
                let code = text[..program.machine().split(text, line).comment.span.start].trim_end();
                let room = room.saturating_sub(note.width());
                spans.extend(code::spans(program, theme, &squeezed(program, code, room), line, 0..room));
                spans.push(theme.span(Role::Warning, note));
            }
            None if is_text => spans.extend(code::spans(program, theme, text, line, 0..room)),
            None => spans.extend(code::spans(program, theme, &squeezed(program, text, room), line, 0..room)),
        }
        put(buffer, place, spans);
        if is_next || (view.line() == line && (view.focus == Pane::Source || view.tree.is_some())) {
            buffer.set_style(place, theme.style(if is_next { Role::NextLine } else { Role::CursorLine }));
        }
        if view.line() == line && !is_next {
            buffer.set_style(columns(place, 2, numbering.line_width), theme.style(Role::Selection));
        }
        view.targets.push((place, ClickTarget::Item(Pane::Source, line - 1)));
        view.targets.push((columns(place, 0, numbering.line_width + 4), ClickTarget::Gutter(line)));
    }
    let numbered = program.architecture().addressing == Addressing::InstructionNumbers;
    vec![match program.warnings().len() {
        _ if view.tree.is_some() => scene.muted("» is a cause, ▲ wrapped"),
        0 => scene.muted(if numbered { "line, instruction number" } else { "line, address" }),
        warnings => theme.span(Role::Warning, format!("! {}", counted(warnings, "warning"))),
    }]
}
