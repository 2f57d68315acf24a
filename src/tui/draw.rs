//! Puts a frame of the debugger together.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

use super::appearance::config::Appearance;
use super::appearance::theme::Role;
use super::layout::need::FRAME;
use super::layout::{self, MIN_SIZES, Slot, Wishes};
use super::panes::scene::Scene;
use super::panes::{self, bars, question, story, timeline, why};
use super::status::Status;
use super::tree::Tree;
use super::view::{Pane, Target, View};
use super::widgets;
use crate::backend::debugger::Debugger;
use crate::support::ascii::stand_in;

/// What every frame has: the theme's ground, a note where the terminal is too small, and ASCII on request.
pub fn frame(frame: &mut Frame, appearance: &Appearance, content: impl FnOnce(&mut Frame)) {
    let area = frame.area();
    frame.buffer_mut().set_style(area, appearance.theme.style(Role::Text));
    if MIN_SIZES.iter().all(|&(width, height)| area.width < width || area.height < height) {
        let [tall, wide] = MIN_SIZES.map(|(width, height)| format!("{width}×{height}"));
        let note = format!(
            "Please make this window larger: it is {}×{}, and stepback needs {tall} or {wide}.",
            area.width, area.height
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
    let (area, scene) = (buffer.area, Scene::new(debugger, status, appearance, view.cache.survey(debugger)));
    view.targets.clear();
    view.width = area.width;
    let caption = story::Caption::new(status, area);
    let framed = area.height >= 30 || (caption.height() == 0 && area.height >= 20 && !view.zoomed);
    let story = story::Story::new(&scene, area.width, framed);
    let practice = status.practice.as_ref();
    let [header, body, story_area, caption_area, timeline, hints] = Layout::vertical([
        Length(1),
        Fill(1),
        Length(if practice.is_some() { question::height(area.width, framed) } else { story.height() }),
        Length(caption.height()),
        Length(practice.is_none().into()),
        Length(1),
    ])
    .areas(area);
    bars::header(&scene, view, header, buffer);
    let mut console = None;
    if view.tree.is_some() {
        answer(&scene, view, if practice.is_some() { body } else { body.union(story_area) }, buffer);
    } else {
        for slot in &slots(&scene, view, body) {
            let inner = tabbed_frame(&scene, view, slot, buffer);
            let footer = panes::draw(slot.shown, &scene, view, inner, buffer);
            widgets::footer(buffer, slot.area, footer);
            console = console.or((slot.shown == Pane::Console).then_some(inner));
        }
    }
    caption.draw(scene.theme, caption_area, buffer);
    if let Some(practice) = practice {
        question::draw(&scene, practice, story_area, framed, buffer);
        question::hints(&scene, practice, &appearance.keymap, hints, buffer);
    } else {
        if view.tree.is_none() {
            story.draw(&scene, story_area, buffer);
        }
        timeline::draw(&scene, view, timeline, buffer);
        bars::hints(&scene, view, &appearance.keymap, hints, buffer);
    }
    Areas { body, console }
}

/// Draws the answer to "why", beside the source at the chosen cause's line.
fn answer(scene: &Scene, view: &mut View, body: Rect, buffer: &mut Buffer) {
    let mut needs = panes::needs(scene, view);
    let Some(tree) = &mut view.tree else { return };
    let need = needs.swap_remove(needs.iter().position(|need| need.pane == tree.beside).unwrap_or(0));
    let rows = |tree: &Tree, area: Rect| {
        why::lines(scene, tree, usize::from(area.width).saturating_sub(FRAME)).len()
    };
    let [beside, area] = layout::beside_answer(body, &need, rows(&tree.unfolded(), body));
    if std::mem::take(&mut tree.is_new) && rows(tree, area) + FRAME > area.height.into() {
        tree.fold_to_outline();
    }
    let inner = widgets::frame(buffer, area, scene.theme, "Why", true);
    let footer = why::draw(scene, tree, &mut view.targets, inner, buffer);
    widgets::footer(buffer, area, footer);
    let line = tree.chosen().and_then(|cause| cause.line);
    let own_line = view.line();
    view.go_to_line(line.unwrap_or(own_line));
    let inner = widgets::frame(buffer, beside, scene.theme, &panes::title(need.pane, scene, view), false);
    let footer = panes::draw(need.pane, scene, view, inner, buffer);
    widgets::footer(buffer, beside, footer);
    view.go_to_line(own_line);
    view.layout.slots = vec![Slot { area: beside, tabs: vec![need.pane], shown: need.pane }];
}

fn slots(scene: &Scene, view: &mut View, body: Rect) -> Vec<Slot> {
    if view.zoomed {
        return vec![Slot { area: body, tabs: vec![view.focus], shown: view.focus }];
    }
    let needs = panes::needs(scene, view);
    let wishes = Wishes {
        focus: view.focus,
        raised: &view.raised,
        forward: view.forward,
        console_is_empty: panes::console_is_empty(scene),
    };
    view.layout.plan(body, needs, &wishes);
    view.layout.slots.clone()
}

fn tabbed_frame(scene: &Scene, view: &mut View, slot: &Slot, buffer: &mut Buffer) -> Rect {
    let (theme, focused) = (scene.theme, view.focus == slot.shown);
    view.targets.push((slot.area, Target::Pane(slot.shown)));
    if slot.tabs.len() == 1 {
        let title = Some(panes::title(slot.shown, scene, view))
            .filter(|title| title.len() + 4 <= slot.area.width.into());
        return widgets::frame(
            buffer,
            slot.area,
            theme,
            &title.unwrap_or_else(|| panes::tab(slot.shown, scene)),
            focused,
        );
    }
    let (inner, edge) = (widgets::frame(buffer, slot.area, theme, "", focused), widgets::top_edge(slot.area));
    let mut start = 0;
    let is_tight =
        slot.tabs.iter().map(|tab| panes::tab(*tab, scene).len() + 1).sum::<usize>() + 3 > edge.width.into();
    for &tab in &slot.tabs {
        let name = panes::tab(tab, scene);
        let (label, role) = match (tab == slot.shown, focused) {
            (true, true) => (format!(" [{name}]"), Role::Focus),
            (true, false) => (format!(" [{name}]"), Role::Title),
            (false, _) if is_tight => (format!(" {name:.3}"), Role::Muted),
            (false, _) => (format!(" {name}"), Role::Muted),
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
