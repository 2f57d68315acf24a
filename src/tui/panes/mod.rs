//! The panes. Each draws from a [`Scene`], and none asks which machine it shows.

pub mod bars;
pub mod code;
mod console;
mod lists;
pub mod memory;
mod path;
pub mod registers;
pub mod source;
pub mod story;
pub mod timeline;
mod wrap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::appearance::config::Appearance;
use super::appearance::theme::{Role, Theme};
use super::status::Status;
use super::view::{Base, Pane, Target, View};
use super::widgets;
use crate::debugger::Debugger;
use crate::machine::exec::effects::Effects;
use crate::machine::fault::Blocked;
use crate::machine::program::Program;
use crate::machine::state::{Place, State};
pub use lists::stack_address;

/// What a pane writes into the lower edge of its frame.
pub type Footer = Vec<Span<'static>>;

/// The machine at one step, with the steps on either side of it.
pub struct Scene<'a> {
    pub debugger: &'a Debugger,
    pub program: &'a Program,
    pub state: &'a State,
    pub status: &'a Status,
    pub theme: &'a Theme,
    pub ascii: bool,
    pub last: Option<&'a Effects>,
    pub next: Result<Option<Effects>, Blocked>,
    /// What the last line changed, and what the user has set since.
    changed: Vec<Place>,
}

impl<'a> Scene<'a> {
    pub fn new(debugger: &'a Debugger, status: &'a Status, appearance: &'a Appearance) -> Scene<'a> {
        let (program, timeline) = (&**debugger.program(), debugger.timeline());
        let continues =
            |address| program.statement_at(address).is_some_and(|statement| statement.continues_line);
        // A finished macro counts as one step, as it does for `step`.
        let earlier_parts = timeline
            .recent()
            .take_while(|effects| continues(effects.address) && !continues(timeline.now().state.pc))
            .count();
        let writes = timeline.recent().take(1 + earlier_parts).flat_map(|effects| &effects.writes);
        let edits = timeline.history().edits().iter().filter(|edit| edit.step == timeline.now().step());
        let changed = writes
            .filter(|write| write.old != write.new)
            .map(|write| write.place)
            .chain(edits.flat_map(|edit| edit.places()))
            .collect();
        let (state, last) = (&timeline.now().state, timeline.recent().next());
        Scene {
            debugger,
            status,
            program,
            state,
            theme: &appearance.theme,
            ascii: appearance.ascii,
            last,
            next: timeline.preview(),
            changed,
        }
    }

    pub fn has_changed(&self, place: Place) -> bool {
        self.changed.iter().any(|&changed| self.program.architecture.overlap(changed, place))
    }

    pub fn pattern(&self, place: Place) -> u32 {
        self.program.architecture.read(self.state, place)
    }

    pub fn show(&self, place: Place, base: Base) -> String {
        base.show(self.program.architecture.word_of(place), self.pattern(place))
    }

    /// A star where `place` has changed, and the role for its value.
    pub fn mark(&self, place: Place) -> (Span<'static>, Role) {
        let (mark, role) = if self.has_changed(place) { ("*", Role::Changed) } else { (" ", Role::Text) };
        (self.theme.span(role, mark), role)
    }

    fn muted(&self, text: impl Into<String>) -> Span<'static> {
        self.theme.span(Role::Muted, text)
    }

    /// Says why a pane is empty.
    fn placeholder(&self, buffer: &mut Buffer, area: Rect, text: &str) -> Footer {
        widgets::paragraph(
            buffer,
            widgets::columns(area, 1, usize::from(area.width).saturating_sub(2)),
            self.theme,
            Role::Muted,
            text,
        );
        Vec::new()
    }

    /// Makes an item clickable, and marks it where the cursor is on it.
    fn item(&self, view: &mut View, pane: Pane, index: usize, area: Rect, buffer: &mut Buffer) {
        view.targets.push((area, Target::Item(pane, index)));
        if view.focus == pane && view.cursor(pane) == index {
            buffer.set_style(area, self.theme.style(Role::Selection));
        }
    }
}

/// The title of a pane that has a frame to itself.
pub fn title(pane: Pane, scene: &Scene, view: &View) -> String {
    match pane {
        Pane::Source if scene.program.from_machine_code => "Disassembly".into(),
        Pane::Registers => registers::title(scene, view),
        Pane::Wrap => "Wrap-around".into(),
        Pane::Path => "Data path".into(),
        _ => format!("{pane:?}"),
    }
}

pub fn draw(pane: Pane, scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let draw = match pane {
        Pane::Source => source::draw,
        Pane::Registers => registers::draw,
        Pane::Stack => lists::stack,
        Pane::Memory => memory::draw,
        Pane::Wrap => wrap::draw,
        Pane::Path => path::draw,
        Pane::Trace => lists::trace,
        Pane::Stops => lists::stops,
        Pane::Console => console::draw,
    };
    if area.is_empty() { Vec::new() } else { draw(scene, view, area, buffer) }
}
