//! Puts a frame of the debugger together.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

use super::appearance::config::Appearance;
use super::appearance::theme::Role;
use super::layout::{self, MIN_SIZE, Slot};
use super::panes::{self, Scene, bars, story, timeline};
use super::status::Status;
use super::view::{Pane, Target, View};
use super::widgets;
use crate::debugger::Debugger;
use crate::source::ascii::stand_in;

/// What every frame has: the theme's ground, a note where the terminal is too small, and ASCII on request.
pub fn frame(frame: &mut Frame, appearance: &Appearance, content: impl FnOnce(&mut Frame)) {
    let area = frame.area();
    frame.buffer_mut().set_style(area, appearance.theme.style(Role::Text));
    if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 {
        let note = format!(
            "Please make this window larger: it is {}×{}, and stepback needs {}×{}.",
            area.width, area.height, MIN_SIZE.0, MIN_SIZE.1
        );
        widgets::paragraph(frame.buffer_mut(), area, &appearance.theme, Role::Text, &note);
    } else {
        content(frame);
    }
    if appearance.ascii {
        for cell in frame.buffer_mut().content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
            cell.set_symbol(&cell.symbol().chars().map(stand_in).collect::<String>());
        }
    }
}

/// The parts of a frame that other things are drawn on.
pub struct Areas {
    pub body: Rect,
    pub console: Option<Rect>,
}

pub fn debugger(
    buffer: &mut Buffer,
    debugger: &Debugger,
    status: &Status,
    view: &mut View,
    appearance: &Appearance,
) -> Areas {
    use Constraint::{Fill, Length};
    let (area, scene) = (buffer.area, Scene::new(debugger, status, appearance));
    view.targets.clear();
    view.width = area.width;
    let caption = story::Caption::new(status, area.width);
    let story = story::Story::new(
        &scene,
        area.width,
        area.height >= 30 || (caption.height() == 0 && area.height >= 20 && !view.zoomed),
    );
    let [header, body, story_area, caption_area, timeline, hints] = Layout::vertical([
        Length(1),
        Fill(1),
        Length(story.height()),
        Length(caption.height().min(area.height / 4)),
        Length(1),
        Length(1),
    ])
    .areas(area);
    bars::header(&scene, view, header, buffer);
    let slots = layout::plan(body, &scene.program.architecture, view, |width| {
        panes::registers::height(&scene, view, width)
    });
    let mut console = None;
    for slot in &slots {
        let inner = tabbed_frame(&scene, view, slot, buffer);
        let footer = panes::draw(slot.shown, &scene, view, inner, buffer);
        widgets::footer(buffer, slot.area, footer);
        console = console.or((slot.shown == Pane::Console).then_some(inner));
    }
    story.draw(&scene, story_area, buffer);
    caption.draw(scene.theme, caption_area, buffer);
    timeline::draw(&scene, view, timeline, buffer);
    bars::hints(&scene, view, &appearance.keymap, hints, buffer);
    Areas { body, console }
}

fn tabbed_frame(scene: &Scene, view: &mut View, slot: &Slot, buffer: &mut Buffer) -> Rect {
    let (theme, focused) = (scene.theme, view.focus == slot.shown);
    view.targets.push((slot.area, Target::Pane(slot.shown)));
    if slot.tabs.len() == 1 {
        return widgets::frame(buffer, slot.area, theme, &panes::title(slot.shown, scene, view), focused);
    }
    let (inner, edge) = (widgets::frame(buffer, slot.area, theme, "", focused), widgets::top_edge(slot.area));
    let mut start = 0;
    let is_tight =
        slot.tabs.iter().map(|tab| format!(" {tab:?}").len()).sum::<usize>() + 3 > edge.width.into();
    for &tab in &slot.tabs {
        let (label, role) = match (tab == slot.shown, focused) {
            (true, true) => (format!(" [{tab:?}]"), Role::Focus),
            (true, false) => (format!(" [{tab:?}]"), Role::Title),
            (false, _) if is_tight => (format!(" {:.3}", format!("{tab:?}")), Role::Muted),
            (false, _) => (format!(" {tab:?}"), Role::Muted),
        };
        let label = if slot.tabs.last() == Some(&tab) { label + " " } else { label };
        let place = widgets::columns(edge, start, label.len());
        start += label.len();
        widgets::blank(buffer, place, theme);
        widgets::put(buffer, place, [theme.span(role, label)]);
        view.targets.push((place, Target::Pane(tab)));
    }
    inner
}
