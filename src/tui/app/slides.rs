//! Shows the slides that the presenter turns to.

use ratatui::layout::Rect;

use super::{App, Context};
use crate::backend::Stop;
use crate::commands::reply::Reply;
use crate::teaching::practice::Question;
use crate::tui::practice::{Practice, Scope};
use crate::tui::presenter::{Presenter, Turn};
use crate::tui::view::Pane;

/// The largest part of `body` that lies to one side of `pane`.
fn beside(body: Rect, pane: Rect) -> Rect {
    /// A reply needs this much for its frame and a few words.
    const MIN_SIZE: (u16, u16) = (16, 3);
    let sides = [
        Rect { width: pane.left() - body.left(), ..body },
        Rect { x: pane.right(), width: body.right() - pane.right(), ..body },
        Rect { height: pane.top() - body.top(), ..body },
        Rect { y: pane.bottom(), height: body.bottom() - pane.bottom(), ..body },
    ];
    let usable = sides.into_iter().filter(|side| side.width >= MIN_SIZE.0 && side.height >= MIN_SIZE.1);
    usable.max_by_key(|side| side.area()).unwrap_or(body)
}

impl App {
    /// Where the last frame has the pane that the slide asked for.
    pub fn slide_pane_area(&self) -> Option<Rect> {
        let pane = self.presenter.as_ref()?.slides().1.pane.filter(|_| !self.editing && !self.view.zoomed)?;
        self.view.slots.iter().find(|slot| slot.shown == pane).map(|slot| slot.area)
    }

    /// Where a sheet may go. In a lesson it leaves the slide's pane and the caption in view.
    pub(super) fn room_for_sheet(&self, screen: Rect, body: Rect) -> Rect {
        match self.slide_pane_area() {
            _ if !self.presenter.as_ref().is_some_and(Presenter::has_started) => {
                Rect { y: 1, height: screen.height - 2, ..screen }
            }
            Some(pane) => beside(body, pane.intersection(body)),
            None => body,
        }
    }

    /// Shows the slide `by` further on.
    pub(super) fn turn_slide(&mut self, by: isize, context: &mut Context) {
        let Some(presenter) = &mut self.presenter else { return };
        let turn = presenter.turn(by, &mut self.debugger);
        let (earlier, slide) = presenter.slides();
        let (pane, asks) = (slide.pane, slide.asks());
        let latest_pane = pane.or(earlier.iter().rev().find_map(|slide| slide.pane));
        let mut commands: Vec<_> = earlier.iter().flat_map(|slide| slide.commands.clone()).collect();
        let first_own = commands.len();
        commands.extend(slide.commands.clone());
        self.practice = None;
        self.view.cache = Default::default();
        self.view.charts = Default::default();
        self.view.displays.clear();
        let mut chart = None;
        self.editor.runs(self.debugger.program());
        let mut shown = ("", Ok(Reply::default()));
        for (index, command) in commands.iter().map(|command| command.text.as_str()).enumerate() {
            let result = self.run_command(command, context);
            let opened = result.as_ref().ok().and_then(|reply| self.open_chart(&reply.kind));
            chart = opened.filter(|_| index >= first_own).or(chart);
            let is_cut_short = result.is_err() || *self.debugger.stop() == Stop::Interrupted;
            if is_cut_short || index >= first_own {
                shown = (command, result);
            }
            if is_cut_short {
                break;
            }
        }
        self.view.scrolls = Default::default();
        self.follow_move();
        latest_pane.into_iter().for_each(|pane| self.open_named_chart(pane));
        let (title, result) = shown;
        self.present(title, result, context);
        self.view.raised = latest_pane.into_iter().chain(chart).chain(pane).collect();
        if let Some(tree) = &mut self.view.tree {
            tree.beside = pane.unwrap_or(Pane::Source);
        }
        self.view.forward = pane.or(chart).or(self.view.forward);
        self.view.focus = Pane::Source;
        self.view.zoomed = false;
        if asks && Question::next(&self.debugger).is_some() {
            self.practice = Some(Practice::new(Scope::Slide));
        }
        match turn {
            Turn::Slide => {}
            Turn::PastEnd => self.view.say(
                "That was the last slide. Explore with the keys; m goes to the list of lessons, and q quits.",
            ),
            Turn::Return if self.editor.is_unsaved() => {
                self.view.say("Back in the lesson, with its own program. Your edits wait in the editor.")
            }
            Turn::Return => self.view.say("Back in the lesson."),
        }
        if let Some(presenter) = &mut self.presenter {
            presenter.arrive(&self.debugger);
        }
    }
}
