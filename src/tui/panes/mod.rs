//! The panes. Each draws from a [`Scene`], and none asks which machine it shows.

pub mod bars;
mod bytes;
pub mod code;
mod console;
mod flags;
mod lists;
pub mod memory;
mod path;
mod plot;
pub mod question;
pub mod registers;
mod rounds;
pub mod scene;
pub mod source;
pub mod story;
pub mod timeline;
mod transfers;
pub mod why;
mod wrap;
mod wrap_picture;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::charts::Charts;
use super::layout::constraints::Contents;
use super::view::{Pane, View};
use crate::backend::Architecture;
use scene::{Footer, Scene};

/// The panes that a machine has and the charts that are open, in the order that Tab visits them.
pub fn available(architecture: &Architecture, charts: &Charts) -> Vec<Pane> {
    let has = |pane: &Pane| match pane {
        Pane::Stack => architecture.has_stack(),
        Pane::Console => architecture.has_output || architecture.input.is_some(),
        Pane::Rounds => charts.rounds.is_some(),
        Pane::Plot => charts.plot.is_some(),
        _ => true,
    };
    Pane::ALL.into_iter().filter(has).collect()
}

pub fn contents<'a>(scene: &'a Scene, view: &'a View) -> Contents<'a> {
    let architecture = scene.program.architecture();
    let stack = architecture.has_stack().then(|| lists::stack_constraints(scene, view));
    let memory = architecture.memory.map(|memory| memory::constraints(scene, view, memory));
    Contents {
        source: source::constraints(scene, view),
        registers: registers::constraints(scene, view),
        storage: stack.into_iter().chain(memory).collect(),
        console: console::constraints(scene),
        all: available(architecture, &view.charts),
    }
}

/// A pane's name among tabs.
pub fn tab(pane: Pane, scene: &Scene) -> String {
    match pane {
        Pane::Memory if scene.program.architecture().memory.is_none() => "Bytes".into(),
        _ => format!("{pane:?}"),
    }
}

/// The title of a pane that has a frame to itself.
pub fn title(pane: Pane, scene: &Scene, view: &View) -> String {
    match pane {
        Pane::Source if scene.program.is_disassembly() => "Disassembly".into(),
        Pane::Registers => registers::title(scene, view),
        Pane::Wrap => "Wrap-around".into(),
        Pane::Path => "Data path".into(),
        _ => tab(pane, scene),
    }
}

pub fn draw(pane: Pane, scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    if area.is_empty() {
        return Vec::new();
    }
    let draw = match (pane, scene.program.architecture().memory) {
        (Pane::Source, _) => source::draw,
        (Pane::Registers, _) => registers::draw,
        (Pane::Stack, _) => lists::stack,
        (Pane::Memory, Some(memory)) => return memory::draw(scene, view, memory, area, buffer),
        (Pane::Memory, None) => bytes::draw,
        (Pane::Rounds, _) => rounds::draw,
        (Pane::Plot, _) => plot::draw,
        (Pane::Wrap, _) => wrap::draw,
        (Pane::Path, _) => path::draw,
        (Pane::Trace, _) => lists::trace,
        (Pane::Stops, _) => lists::stops,
        (Pane::Console, _) => console::draw,
    };
    draw(scene, view, area, buffer)
}
