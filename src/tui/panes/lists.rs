//! The panes that are plain lists: the stack, the trace and the stops.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::{Footer, Scene};
use crate::debugger::Debugger;
use crate::machine::exec::bus::Event;
use crate::machine::exec::effects::Effects;
use crate::machine::state::Place;
use crate::source::counted;
use crate::source::printable::{self, clipped, padded};
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{put, row};

/// The addresses of the words in use, the top first.
fn stack_addresses(debugger: &Debugger) -> Vec<u32> {
    debugger.program().architecture.stack_words(&debugger.now().state).filter_map(Place::address).collect()
}

pub fn stack_address(debugger: &Debugger, index: usize) -> Option<u32> {
    debugger.program().architecture.stack_words(&debugger.now().state).nth(index)?.address()
}

pub fn stack(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let Scene { program, theme, debugger, .. } = *scene;
    let (addresses, calls) = (stack_addresses(debugger), &debugger.now().calls);
    let rows = view.scroll(Pane::Stack).fit(addresses.len(), 1, area.height.into(), 1);
    // A return address is known by its value, since a function may have moved it.
    let mut frames = calls.frames().iter().rev().peekable();
    for (index, address) in addresses.iter().copied().enumerate().take(rows.end) {
        let place = program.word_at(address);
        let nearby = frames.clone().take(4).position(|frame| frame.return_address == scene.pattern(place));
        let frame = nearby.and_then(|skipped| frames.nth(skipped));
        if index < rows.start {
            continue;
        }
        let note = match frame {
            Some(frame) => format!(
                "back to {}, {}",
                program.function_at(frame.call_site).unwrap_or(""),
                program.location(frame.return_address)
            ),
            None => if index == 0 { "top" } else { "" }.into(),
        };
        let ((mark, role), line) = (scene.mark(place), row(area, index - rows.start));
        let value = theme.span(role, format!("{:>6}  ", scene.show(place, view.base)));
        put(
            buffer,
            line,
            [
                scene.muted(format!("{address:>5}")),
                mark,
                value,
                theme.span(Role::Stack, printable::line(&note)),
            ],
        );
        scene.item(view, Pane::Stack, index, line, buffer);
    }
    if addresses.is_empty() {
        scene.placeholder(buffer, area, "The stack is empty. push and call put values here.");
    }
    let function = program.function_at(scene.state.pc).filter(|_| !scene.state.halted);
    let depth =
        if calls.depth() == 0 { String::new() } else { format!(", {} deep", counted(calls.depth(), "call")) };
    function.map(|name| scene.muted(format!("in {}{depth}", clipped(name, 16)))).into_iter().collect()
}

/// What a step did, in a few columns.
fn outcome(scene: &Scene, view: &View, effects: &Effects) -> String {
    let program = scene.program;
    match (effects.result(), effects.jump) {
        (_, Some(jump)) if jump.taken => format!("→ {}", program.location(jump.target)),
        (Some(write), _) => {
            let name = if effects.is_stack_cell(&program.architecture, write.place) {
                "top".into()
            } else {
                program.place_name(write.place)
            };
            format!(
                "{}={}",
                printable::line(&name),
                view.base.show(program.architecture.word_of(write.place), write.new)
            )
        }
        _ if effects.had(Event::Output) => format!("\"{}\"", clipped(&effects.output, 30)),
        _ => String::new(),
    }
}

pub fn trace(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let recent: Vec<&Effects> = scene.debugger.timeline().recent().take(64).collect();
    let Some(latest) = recent.first() else {
        return scene.placeholder(buffer, area, "Each step will add a row here.");
    };
    let step_width = latest.step().to_string().len().max(4);
    let text_width = recent
        .iter()
        .map(|effects| effects.instruction.len())
        .max()
        .unwrap_or(0)
        .clamp(11, (usize::from(area.width) / 3).max(11));
    let columns = |step: &str, line: &str, text: &str| {
        format!("{step:>step_width$} {line:>4} {} ", padded(&clipped(text, text_width), text_width))
    };
    put(buffer, row(area, 0), [scene.muted(columns("step", "line", "instruction") + " result")]);
    // The cursor counts from the latest step, which stands at the bottom.
    let rows = view.scroll(Pane::Trace).fit(recent.len(), 1, usize::from(area.height) - 1, 0);
    for (position, index) in rows.rev().enumerate() {
        let (effects, place) = (recent[index], row(area, position + 1));
        let line = scene.program.line_at(effects.address).map(|line| line.to_string()).unwrap_or_default();
        let (mark, role) =
            if effects.had(Event::Overflow) { ("▲", Role::Overflow) } else { (" ", Role::Register) };
        let result = scene.theme.span(role, format!("{mark}{}", outcome(scene, view, effects)));
        put(
            buffer,
            place,
            [Span::raw(columns(&effects.step().to_string(), &line, &effects.instruction)), result],
        );
        scene.item(view, Pane::Trace, index, place, buffer);
    }
    Vec::new()
}

pub fn stops(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let points = scene.debugger.breakpoints();
    if points.is_empty() {
        return scene.placeholder(buffer, area, "No stops yet. Press b on a line, or type :watch or :catch.");
    }
    let rows = view.scroll(Pane::Stops).fit(points.len(), 1, area.height.into(), 0);
    for (position, index) in rows.enumerate() {
        let (point, place) = (&points[index], row(area, position));
        let hits = counted(point.hits, "hit");
        let room = usize::from(area.width).saturating_sub(hits.len() + 3);
        let text = padded(
            &clipped(
                &crate::commands::stops::description(scene.program, point).replacen("breakpoint", "break", 1),
                room,
            ),
            room,
        );
        put(
            buffer,
            place,
            [
                super::code::breakpoint_mark(scene.theme, Some(point.enabled)),
                Span::raw(format!(" {text} ")),
                scene.muted(hits),
            ],
        );
        scene.item(view, Pane::Stops, index, place, buffer);
    }
    Vec::new()
}
