//! What every pane draws from.

use std::rc::Rc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use crate::backend::{Debugger, Event, MachineState, Place, Program, Step, Stop, Trigger};
use crate::tui::appearance::config::Appearance;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::layout::hints::LayoutHints;
use crate::tui::status::Status;
use crate::tui::view::{Base, ClickTarget, Pane, View};
use crate::tui::widgets;

/// What a pane writes into the lower edge of its frame.
pub type Footer = Vec<Span<'static>>;

/// The machine at one step, with the steps on either side of it.
pub struct Scene<'a> {
    pub debugger: &'a Debugger,
    pub program: &'a Program,
    pub state: MachineState<'a>,
    pub status: &'a Status,
    pub theme: &'a Theme,
    pub hints: Rc<LayoutHints>,
    pub ascii: bool,
    pub last: Option<Step>,
    /// While the student is asked to predict it, it is hidden as if the program had halted.
    pub next: Result<Step, Stop>,
    /// What the last line changed, and what the user has set since.
    changed: Vec<Place>,
}

impl<'a> Scene<'a> {
    pub fn new(
        debugger: &'a Debugger,
        status: &'a Status,
        appearance: &'a Appearance,
        hints: Rc<LayoutHints>,
    ) -> Scene<'a> {
        let (program, state) = (&**debugger.program(), debugger.state());
        let continues =
            |address| program.statement_at(address).is_some_and(|statement| statement.continues_line);
        // A finished macro counts as one step, as it does for `step`.
        let earlier_parts = debugger
            .recent_steps()
            .take_while(|step| continues(step.address) && !continues(state.address()))
            .count();
        let writes = debugger.recent_steps().take(1 + earlier_parts).flat_map(|step| step.writes);
        let changed = writes
            .filter(|write| write.old != write.new)
            .map(|write| write.place)
            .chain(debugger.edited_places())
            .collect();
        let is_asked = status.practice.as_ref().is_some_and(|practice| practice.question.is_some());
        Scene {
            debugger,
            status,
            program,
            state,
            theme: &appearance.theme,
            hints,
            ascii: appearance.ascii,
            last: debugger.recent_steps().next(),
            next: if is_asked { Err(Stop::Halted) } else { debugger.preview() },
            changed,
        }
    }

    /// Whether the last step caused the event.
    pub fn had(&self, event: Event) -> bool {
        self.last.as_ref().is_some_and(|last| last.had(event))
    }

    pub fn has_changed(&self, place: Place) -> bool {
        self.changed.iter().any(|&changed| self.program.architecture().overlap(changed, place))
    }

    pub fn pattern(&self, place: Place) -> u32 {
        self.state.pattern(place)
    }

    pub fn show(&self, place: Place, base: Base) -> String {
        base.show(self.program.architecture().word_of(place), self.pattern(place))
    }

    fn is_watched(&self, place: Place) -> bool {
        self.debugger.breakpoints().iter().any(|point| match point.trigger {
            Trigger::Change(watched) | Trigger::Read(watched) => {
                point.enabled && self.program.architecture().overlap(watched, place)
            }
            _ => false,
        })
    }

    /// A value's name, in the colour of a breakpoint while it is watched.
    pub fn name(&self, place: Option<Place>, role: Role, name: String) -> Span<'static> {
        let is_watched = place.is_some_and(|place| self.is_watched(place));
        self.theme.span(if is_watched { Role::Breakpoint } else { role }, name)
    }

    /// Tells how many rows are out of view.
    pub fn more(&self, above: usize, below: usize) -> Footer {
        let marks = [("↑", above), ("↓", below)].into_iter().filter(|&(_, rows)| rows > 0);
        let marks: Vec<String> = marks.map(|(arrow, rows)| format!("{arrow} {rows}")).collect();
        (!marks.is_empty()).then(|| self.theme.span(Role::Key, marks.join(" "))).into_iter().collect()
    }

    /// Puts a remark in front of what [`Scene::more`] has made, if both fit the edge of a pane this wide.
    pub fn remark(&self, text: String, more: &Footer, width: usize) -> Option<Footer> {
        let footer = [vec![self.muted(text + if more.is_empty() { "" } else { " " })], more.clone()].concat();
        (footer.iter().map(Span::width).sum::<usize>() + 2 <= width).then_some(footer)
    }

    /// A star where `place` has changed or else a dot where it is watched, and the role for its value.
    pub fn mark(&self, place: Place) -> (Span<'static>, Role) {
        if self.has_changed(place) {
            (self.theme.span(Role::Changed, "*"), Role::Changed)
        } else if self.is_watched(place) {
            (self.theme.span(Role::Breakpoint, "●"), Role::Text)
        } else {
            (Span::raw(" "), Role::Text)
        }
    }

    pub fn muted(&self, text: impl Into<String>) -> Span<'static> {
        self.theme.span(Role::Muted, text)
    }

    /// Says why a pane is empty.
    pub fn placeholder(&self, buffer: &mut Buffer, area: Rect, text: &str) -> Footer {
        widgets::paragraph(buffer, area.inner(Margin::new(1, 0)), self.theme, Role::Muted, text);
        Vec::new()
    }

    /// Makes an item clickable, and marks it where the cursor is on it.
    pub fn item(&self, view: &mut View, pane: Pane, index: usize, area: Rect, buffer: &mut Buffer) {
        view.targets.push((area, ClickTarget::Item(pane, index)));
        if view.focus == pane && view.cursor(pane) == index {
            buffer.set_style(area, self.theme.style(Role::Selection));
        }
    }
}
