//! The status line at the top, and the key hints at the bottom.

use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scene::Scene;
use crate::backend::{Dialect, Event, Stop};
use crate::commands::stops;
use crate::support::printable;
use crate::tui::appearance::theme::Role;
use crate::tui::keymap::{GO_TO_LINE, Keymap};
use crate::tui::view::{ClickTarget, Pane, View};
use crate::tui::widgets;

fn reason(scene: &Scene, view: &View) -> Option<(Role, String)> {
    let (role, text) = match scene.debugger.stop() {
        _ if view.progress.is_some() => (Role::Good, "working"),
        _ if let Some(playing) = &scene.status.playing => (Role::Good, playing.as_str()),
        Stop::Hit(hits) => {
            return Some((Role::Breakpoint, printable::line(&stops::hits(scene.program, hits)).into()));
        }
        _ if scene.state.is_halted() => (Role::Good, "halted"),
        Stop::Fault(_) => (Role::Error, "fault"),
        Stop::NeedsInput => (Role::Warning, "needs input"),
        Stop::EndlessLoop(_) => (Role::Error, "endless loop"),
        Stop::Interrupted => (Role::Warning, "paused"),
        _ if scene.had(Event::Overflow) => (Role::Overflow, "overflow"),
        _ if scene.had(Event::ZeroDivision) => (Role::Overflow, "divided by zero"),
        _ if scene.debugger.steps() == 0 => (Role::Text, "at the start"),
        _ => return None,
    };
    Some((role, text.into()))
}

pub fn header(scene: &Scene, view: &View, area: Rect, buffer: &mut Buffer) {
    let (program, debugger) = (scene.program, scene.debugger);
    let of = match &scene.status.practice {
        // The length of the run would tell of its future.
        Some(practice) => practice.score.as_ref().map(|score| format!(" · {score}")),
        None => debugger.final_step().map(|end| format!(" of {end}")),
    };
    let mut status = vec![
        scene.theme.span(Role::Title, format!("step {}", debugger.steps())),
        Span::raw(of.unwrap_or_default()),
    ];
    if let Some((role, text)) = reason(scene, view) {
        status.extend([Span::raw(" · "), scene.theme.span(role, text)]);
    }
    let unsaved = if scene.status.unsaved { " (unsaved)" } else { "" };
    let dialect = if program.dialect() == Dialect::Original { ", original" } else { "" };
    let overrides =
        scene.debugger.setup().overrides.iter().map(|text| format!(" · override {}", printable::line(text)));
    let detail = format!("{unsaved} · {}{dialect}{}", program.machine_name(), overrides.collect::<String>());
    widgets::header(buffer, area, scene.theme, &scene.status.title, &detail, status);
}

/// The names and labels of what is worth doing now, the most useful first.
fn offers(scene: &Scene, view: &View) -> Vec<(&'static str, &'static str)> {
    if view.progress.is_some() {
        return vec![("cancel", "stop")];
    } else if scene.status.playing.is_some() {
        return vec![
            ("play", "pause"),
            ("faster", "faster"),
            ("slower", "slower"),
            ("step", "forwards"),
            ("back", "backwards"),
        ];
    }
    let mut offers = Vec::new();
    if scene.status.caption.is_some() {
        offers.extend([("page-down", "next slide"), ("page-up", "previous")]);
    }
    offers.extend(view.offers_retrace.then_some(("retrace", "run to where you were")));
    offers.extend(view.zoomed.then_some(("zoom", "unzoom")));
    offers.extend((!scene.state.is_halted()).then_some(("step", "step")));
    offers.push(("back", "back"));
    let is_at_read = matches!(&scene.next, Ok(next) if next.had(Event::Input));
    offers.extend((is_at_read && view.focus == Pane::Source).then_some(("choose", "another answer")));
    let is_at_fault = matches!(scene.next, Err(Stop::Fault(_)));
    offers.extend((is_at_fault && view.focus == Pane::Source).then_some(("ask-why", "why the fault")));
    offers.extend_from_slice(match view.focus {
        Pane::Source if scene.state.is_halted() => {
            &[("goto start", "start"), ("ask-why", "why"), ("overflow", "overflow")]
        }
        Pane::Source => &[("continue", "run"), ("toggle-breakpoint", "breakpoint"), ("ask-why", "why")],
        Pane::Registers => &[
            ("ask-why", "why"),
            ("toggle-breakpoint", "watch"),
            ("choose", "set"),
            ("base", "base"),
            ("zoom", "big"),
        ][..if view.zoomed { 4 } else { 5 }],
        Pane::Memory => &[
            ("ask-why", "why"),
            ("toggle-breakpoint", "watch"),
            ("ask-step", "go to"),
            ("choose", "set"),
            ("left", "left"),
            ("right", "right"),
            ("base", "base"),
        ],
        Pane::Stack => &[("next", "over"), ("finish", "out"), ("ask-why", "why"), ("choose", "set")],
        Pane::Rounds => {
            &[("choose", "go there"), ("up", "earlier"), ("down", "later"), ("remove-stop", "close")]
        }
        Pane::Plot => &[("play", "play"), ("choose", "another"), ("zoom", "zoom"), ("remove-stop", "close")],
        Pane::Trace => &[("choose", "go there"), ("up", "earlier")],
        Pane::Stops => &[("choose", "on/off"), ("remove-stop", "delete")],
        Pane::Wrap => &[("overflow", "next overflow"), ("zoom", "big"), ("remove-stop", "close")],
        Pane::Path => &[("play", "play"), ("zoom", "zoom")][..if view.zoomed { 1 } else { 2 }],
        Pane::Console if view.output_cursor.read_at.is_some() => {
            &[("choose", "another answer"), ("up", "earlier")]
        }
        Pane::Console => &[("ask-why", "why"), ("up", "earlier"), ("left", "left"), ("right", "right")],
    });
    offers.extend([
        ("next-pane", "pane"),
        ("edit", "edit"),
        ("quit", "quit"),
        ("overflow", "overflow"),
        (GO_TO_LINE, "go to line"),
        ("play", "play"),
        ("ask-rounds", "rounds"),
        ("ask-plot", "plot"),
        ("prompt", "command"),
        ("practise", "practise"),
        ("theme", "theme"),
        ("keys", "help"),
    ]);
    let mut offered = HashSet::new();
    offers.retain(|&(name, _)| offered.insert(name));
    // One key for overflows, where there is one to go to: the next, or else the one before.
    let (so_far, total) =
        (scene.debugger.state().counters().overflows, scene.debugger.known_counters().overflows);
    let earlier = so_far.saturating_sub(scene.had(Event::Overflow).into());
    offers.retain_mut(|offer| {
        if offer.0 == "overflow" && total <= so_far {
            *offer = ("reverse-overflow", "last overflow");
            return earlier > 0;
        }
        true
    });
    offers
}

pub fn hints(scene: &Scene, view: &mut View, keymap: &Keymap, area: Rect, buffer: &mut Buffer) {
    if view.tree.is_some() && view.progress.is_none() {
        let why = keymap.keys_for("ask-why").next().map(|key| (key, "ask on"));
        let slide = scene.status.caption.as_ref().map(|_| ("PgDn", "next slide"));
        let own = [("↑↓", "choose"), ("→←", "unfold, fold"), ("Enter", "go there")];
        let hints: Vec<_> =
            slide.into_iter().chain(own).chain(why).chain([("+", "all"), ("Esc", "close")]).collect();
        widgets::hints(buffer, area, scene.theme, &hints);
        return;
    }
    let bound = offers(scene, view).into_iter().filter_map(|(name, label)| {
        Some((name, (if name == GO_TO_LINE { "1-9" } else { keymap.keys_for(name).next()? }, label)))
    });
    let (names, hints): (Vec<_>, Vec<_>) = bound.unzip();
    let places = widgets::hints(buffer, area, scene.theme, &hints);
    view.targets.extend(places.into_iter().zip(names.into_iter().map(ClickTarget::Hint)));
    if let Some(progress) = view.progress {
        widgets::put(buffer, widgets::columns(area, 12, usize::MAX), [Span::raw(progress.to_string())]);
    }
}
