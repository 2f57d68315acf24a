//! Puts a frame of the debugger together.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::appearance::config::Appearance;
use super::appearance::theme::Role;
use super::layout::constraints::FRAME;
use super::layout::{self, MIN_SIZES, Slot, Wishes};
use super::panes::scene::Scene;
use super::panes::{self, bars, question, story, timeline, why};
use super::status::Status;
use super::tree::Tree;
use super::view::{ClickTarget, Pane, View};
use super::widgets;
use crate::backend::Debugger;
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
pub struct Drawn {
    pub body: Rect,
    pub console: Option<Rect>,
}

/// The screen from top to bottom.
#[derive(Clone, Copy)]
pub struct Areas {
    header: Rect,
    pub body: Rect,
    story: Rect,
    is_framed: bool,
    caption: Rect,
    timeline: Rect,
    hints: Rect,
}

impl Areas {
    pub fn new(scene: &Scene, area: Rect, caption_rows: u16) -> Areas {
        /// Each of the next two rows that a window has gives the story one edge, so the panes never lose any.
        const UNFRAMED_ROWS: u16 = 18;
        let is_practice = scene.status.practice.is_some();
        let rows = area.height.saturating_sub(if caption_rows > 0 { caption_rows + 4 } else { 0 });
        let edges = rows.saturating_sub(UNFRAMED_ROWS).min(2);
        let text = if is_practice { question::rows(area.width) } else { story::rows(scene, area) };
        let mut body = area;
        let mut last = |rows: u16| {
            let rows = rows.min(body.height);
            body.height -= rows;
            Rect { y: body.bottom(), height: rows, ..body }
        };
        let [hints, timeline, caption, story] =
            [1, (!is_practice).into(), caption_rows, text + edges].map(&mut last);
        let (header, body) = (widgets::row(body, 0), widgets::below(body, 1));
        Areas { header, body, story, is_framed: edges == 2, caption, timeline, hints }
    }
}

pub fn debugger(
    buffer: &mut Buffer,
    debugger: &Debugger,
    status: &Status,
    view: &mut View,
    appearance: &Appearance,
) -> Drawn {
    let (area, scene) = (buffer.area, Scene::new(debugger, status, appearance, view.cache.hints(debugger)));
    view.targets.clear();
    view.width = area.width;
    let caption = story::Caption::new(status, area);
    let areas = Areas::new(&scene, area, caption.height());
    let Areas { header, mut body, story: story_area, hints, .. } = areas;
    let practice = status.practice.as_ref();
    let story = practice.is_none().then(|| story::Story::new(&scene, story_area, areas.is_framed));
    bars::header(&scene, view, header, buffer);
    let mut console = None;
    if view.tree.is_some() {
        answer(&scene, view, if practice.is_some() { body } else { body.union(story_area) }, buffer);
    } else {
        view.slots = slots(&scene, view, body);
        // Sentences that are longer than any before take the last rows of the panes above.
        body.height -= story.as_ref().map_or(0, |story| story.area.intersection(body).height);
        for mut slot in view.slots.clone() {
            slot.area = slot.area.intersection(body);
            let inner = tabbed_frame(&scene, view, &slot, buffer);
            let footer = panes::draw(slot.shown, &scene, view, inner, buffer);
            widgets::footer(buffer, slot.area, footer);
            console = console.or((slot.shown == Pane::Console).then_some(inner));
        }
    }
    caption.draw(scene.theme, areas.caption, buffer);
    if let Some(practice) = practice {
        question::draw(&scene, practice, story_area, areas.is_framed, buffer);
        question::hints(&scene, practice, &appearance.keymap, hints, buffer);
    } else {
        if let Some(story) = story.filter(|_| view.tree.is_none()) {
            story.draw(&scene, buffer);
        }
        timeline::draw(&scene, view, areas.timeline, buffer);
        bars::hints(&scene, view, &appearance.keymap, hints, buffer);
    }
    Drawn { body, console }
}

/// Draws the answer to "why", beside the source at the chosen cause's line.
fn answer(scene: &Scene, view: &mut View, body: Rect, buffer: &mut Buffer) {
    let width = panes::source::constraints(scene, view).max_width;
    let available = panes::available(scene.program.architecture(), &view.charts);
    let Some(tree) = &mut view.tree else { return };
    let pane = Some(tree.beside).filter(|pane| available.contains(pane)).unwrap_or(Pane::Source);
    let rows = |tree: &Tree, area: Rect| {
        why::lines(scene, tree, usize::from(area.width).saturating_sub(FRAME)).len()
    };
    let [beside, area] = layout::beside_answer(
        body,
        pane,
        if pane == Pane::Source { width } else { 42 },
        rows(&tree.unfolded(), body),
    );
    if std::mem::take(&mut tree.is_new) && rows(tree, area) + FRAME > area.height.into() {
        tree.fold_to_outline();
    }
    let inner = widgets::frame(buffer, area, scene.theme, "Why", true);
    let footer = why::draw(scene, tree, &mut view.targets, inner, buffer);
    widgets::footer(buffer, area, footer);
    let line = tree.chosen().and_then(|cause| cause.line);
    let own_line = view.line();
    view.go_to_line(line.unwrap_or(own_line));
    let inner = widgets::frame(buffer, beside, scene.theme, &panes::title(pane, scene, view), false);
    let footer = panes::draw(pane, scene, view, inner, buffer);
    widgets::footer(buffer, beside, footer);
    view.go_to_line(own_line);
    view.slots = vec![Slot { area: beside, tabs: vec![pane], shown: pane }];
}

fn slots(scene: &Scene, view: &View, body: Rect) -> Vec<Slot> {
    if view.zoomed {
        return vec![Slot { area: body, tabs: vec![view.focus], shown: view.focus }];
    }
    let wishes = Wishes { focus: view.focus, raised: &view.raised, forward: view.forward };
    layout::plan(body, &panes::contents(scene, view), &wishes)
}

fn tabbed_frame(scene: &Scene, view: &mut View, slot: &Slot, buffer: &mut Buffer) -> Rect {
    let (theme, focused) = (scene.theme, view.focus == slot.shown);
    view.targets.push((slot.area, ClickTarget::Pane(slot.shown)));
    if slot.tabs.len() == 1 {
        let title = Some(panes::title(slot.shown, scene, view))
            .filter(|title| title.len() + 4 <= slot.area.width.into())
            .unwrap_or_else(|| panes::tab(slot.shown, scene));
        return widgets::frame(buffer, slot.area, theme, &title, focused);
    }
    let (inner, edge) = (widgets::frame(buffer, slot.area, theme, "", focused), widgets::top_edge(slot.area));
    let label = |&tab: &Pane| match panes::tab(tab, scene) {
        name if tab != slot.shown => (Some(tab), Role::Muted, format!(" {name}")),
        name => (Some(tab), if focused { Role::Focus } else { Role::Title }, format!(" [{name}]")),
    };
    let mut labels: Vec<_> = slot.tabs.iter().map(label).collect();
    // The last tabs give way to a mark, but never the one that shows.
    let width = |labels: &[(_, _, String)]| labels.iter().map(|(.., label)| label.len()).sum::<usize>();
    let is_cut = width(&labels) >= edge.width.into();
    while is_cut
        && width(&labels) + 3 > edge.width.into()
        && let Some(last) = labels.iter().rposition(|(tab, ..)| *tab != Some(slot.shown))
    {
        labels.remove(last);
    }
    labels.push((None, Role::Muted, if is_cut { " … " } else { " " }.into()));
    let mut start = 0;
    for (tab, role, label) in labels {
        let place = widgets::columns(edge, start, label.chars().count());
        start += usize::from(place.width);
        widgets::blank(buffer, place, theme);
        widgets::put(buffer, place, [theme.span(role, label)]);
        view.targets.extend(tab.map(|tab| (place, ClickTarget::Pane(tab))));
    }
    inner
}
