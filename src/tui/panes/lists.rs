//! The panes that are plain lists: the stack, the trace and the stops.

use std::collections::VecDeque;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::code::breakpoint_mark;
use super::scene::{Footer, Scene};
use crate::backend::{Event, Frame, Step};
use crate::commands::stops;
use crate::support::counted;
use crate::support::layout::padded;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::Role;
use crate::tui::layout::constraints::PaneConstraints;
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{put, row};

/// The room for "back to main, line 28".
const NOTE_WIDTH: usize = 21;
/// The steps that the trace goes back.
const TRACE_STEPS: usize = 64;

/// The width of a stack row's address, and of its value. Few values are wider than six digits.
fn stack_widths(scene: &Scene, view: &View) -> (usize, usize) {
    let architecture = scene.program.architecture();
    let base = view.base(Pane::Stack);
    let value = base.width(architecture.word);
    let address = architecture.address_label(architecture.cells().saturating_sub(1)).len();
    (address, if base == Base::Decimal { value.min(6) } else { value })
}

pub fn stack_constraints(scene: &Scene, view: &View) -> PaneConstraints<'static> {
    let (address, value) = stack_widths(scene, view);
    let (width, rows) = (address + value + 3, scene.hints.stack_depth);
    let notes = if scene.program.architecture().has_calls { NOTE_WIDTH } else { "top".len() };
    PaneConstraints::new(Pane::Stack, width + 3, (width + notes).clamp(22, 35), move |_| rows)
}

pub fn stack(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let Scene { program, theme, .. } = *scene;
    let (words, call_depth) = (scene.state.stack(), scene.state.call_depth());
    let (count, (address_width, value_width)) = (words.clone().count(), stack_widths(scene, view));
    let rows = view.scroll(Pane::Stack).fit(count, area.height.into(), 1);
    let room = usize::from(area.width).saturating_sub(address_width + value_width + 3);
    // A return address is known by its value, since a function may have moved it.
    let mut frames = scene.state.frames().skip(1);
    let mut upcoming: VecDeque<Frame> = VecDeque::new();
    for (index, place) in words.enumerate().take(rows.end) {
        upcoming.extend(frames.by_ref().take(4 - upcoming.len()));
        let nearby = upcoming.iter().position(|frame| frame.return_address == Some(scene.pattern(place)));
        let frame = nearby.and_then(|skipped| upcoming.drain(..=skipped).next_back());
        if index < rows.start {
            continue;
        }
        let note = match frame {
            Some(frame) => {
                let location = program.location(scene.pattern(place));
                let function = frame.function.map(|name| format!("{name}, "));
                let whole = function.unwrap_or_default() + &location;
                let wordings = [format!("back to {whole}"), format!("→ {whole}")];
                wordings.into_iter().find(|note| note.width() <= room).unwrap_or(format!("→ {location}"))
            }
            None => if index == 0 { "top" } else { "" }.into(),
        };
        let ((mark, role), line) = (scene.mark(place), row(area, index - rows.start));
        let address = program.architecture().address_label(place.address().unwrap_or(0));
        let value = scene.show(place, view.base(Pane::Stack));
        let spans = [
            scene.muted(format!("{address:>address_width$}")),
            Span::raw(" ".repeat(value_width.saturating_sub(value.len()))),
            mark,
            theme.span(role, value),
            theme.span(Role::Stack, format!("  {}", printable::line(&note))),
        ];
        put(buffer, line, spans);
        scene.item(view, Pane::Stack, index, line, buffer);
    }
    if count == 0 {
        scene.placeholder(buffer, area, "The stack is empty.");
    }
    let function = program.function_at(scene.state.address()).filter(|_| !scene.state.is_halted());
    let depth = (call_depth > 0).then(|| format!("{} deep", counted(call_depth, "call")));
    let whereabouts: Vec<String> =
        function.map(|name| format!("in {}", clipped(name, 16))).into_iter().chain(depth).collect();
    let more = scene.more(rows.start, count - rows.end);
    let footer = scene.remark(whereabouts.join(", "), &more, area.width.into());
    footer.filter(|_| !whereabouts.is_empty()).unwrap_or(more)
}

/// What a step did, in a few columns.
fn outcome(scene: &Scene, view: &View, step: &Step) -> String {
    let program = scene.program;
    match (step.result(), step.jump) {
        (_, Some(jump)) if jump.taken => format!("→ {}", program.location(jump.target)),
        (Some(write), _) => {
            let name =
                if step.is_stack_cell(write.place) { "top".into() } else { program.place_name(write.place) };
            let word = program.architecture().word_of(write.place);
            format!("{}={}", printable::line(&name), view.base(Pane::Trace).show(word, word.wrap(write.new)))
        }
        _ if step.had(Event::Output) => format!("\"{}\"", clipped(&step.output, 30)),
        (None, Some(_)) => "not taken".into(),
        _ => String::new(),
    }
}

pub fn trace(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let recent: Vec<Step> = scene.debugger.recent_steps().take(TRACE_STEPS).collect();
    let step_width = (scene.debugger.steps() + 1).to_string().len().max(4);
    let statements = scene.program.statements().iter().take(1000);
    let text_width = statements
        .map(|statement| statement.text.len())
        .max()
        .unwrap_or(0)
        .clamp(11, (usize::from(area.width) / 3).max(11));
    let columns = |step: &str, line: &str, text: &str| {
        format!("{step:>step_width$} {line:>4} {} ", padded(&clipped(text, text_width), text_width))
    };
    put(buffer, row(area, 0), [scene.muted(columns("step", "line", "instruction") + " result")]);
    // The cursor counts from the latest step, which stands at the bottom.
    let rows = view.scroll(Pane::Trace).fit(recent.len(), usize::from(area.height) - 1, 0);
    let line_of = |step: &Step| step.line.map(|line| line.to_string()).unwrap_or_default();
    if let Ok(next) = &scene.next {
        put(
            buffer,
            row(area, rows.len() + 1),
            [scene.muted(columns("next", &line_of(next), &next.instruction))],
        );
    }
    for (position, index) in rows.rev().enumerate() {
        let (step, place) = (&recent[index], row(area, position + 1));
        let line = line_of(step);
        let (mark, role) =
            if step.had(Event::Overflow) { ("▲", Role::Overflow) } else { (" ", Role::Register) };
        let result = scene.theme.span(role, format!("{mark}{}", outcome(scene, view, step)));
        put(buffer, place, [Span::raw(columns(&step.number.to_string(), &line, &step.instruction)), result]);
        scene.item(view, Pane::Trace, index, place, buffer);
    }
    Vec::new()
}

pub fn stops(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let points = scene.debugger.breakpoints();
    if points.is_empty() {
        return scene.placeholder(buffer, area, "No stops yet. Press b on a line, a register or a cell.");
    }
    let rows = view.scroll(Pane::Stops).fit(points.len(), area.height.into(), 0);
    for (position, index) in rows.enumerate() {
        let (point, place) = (&points[index], row(area, position));
        let hits = counted(point.hits, "hit");
        let room = usize::from(area.width).saturating_sub(hits.len() + 3);
        let text = stops::description(scene.program, point).replacen("breakpoint", "break", 1);
        let text = Span::raw(format!(" {} ", padded(&clipped(&text, room), room)));
        put(buffer, place, [breakpoint_mark(scene.theme, Some(point.enabled)), text, scene.muted(hits)]);
        scene.item(view, Pane::Stops, index, place, buffer);
    }
    Vec::new()
}
