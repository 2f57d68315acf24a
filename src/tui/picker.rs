//! The first screen without a file: lessons, examples and nearby programs, with a preview. For a new
//! file, the same list offers the machines.

use std::path::{Path, PathBuf};

use crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Span;

use super::appearance::theme::{Role, Theme};
use super::keymap::Key;
use super::panes::code;
use super::view::Scroll;
use super::widgets::{self, put, row};
use crate::files::lesson;
use crate::files::lesson::Prepared;
use crate::files::opened::Opened;
use crate::machines::load::Options;
use crate::source::examples::{LESSONS, PROGRAMS};
use crate::source::printable::{clipped, padded, wrapped};

/// Limits that keep a crowded folder from holding up the first screen.
const MAX_NEARBY_FILES: usize = 200;
const MAX_NEARBY_BYTES: u64 = 256 << 10;

pub enum Picked {
    Program(Opened),
    NewFile(Opened),
    Lesson(Prepared),
}

pub enum Answer {
    Undecided,
    Quit,
    Open(Box<Picked>),
}

struct Choice {
    group: String,
    name: String,
    summary: String,
    picked: Picked,
}

#[derive(Default)]
pub struct Picker {
    heading: String,
    choices: Vec<Choice>,
    chosen: usize,
    scroll: Scroll,
    /// Where each choice was last drawn.
    places: Vec<(Rect, usize)>,
}

fn nearby(folder: &Path, options: Options) -> impl Iterator<Item = Opened> {
    let is_small_file = |path: &PathBuf| {
        path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() <= MAX_NEARBY_BYTES)
    };
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MAX_NEARBY_FILES);
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_small_file).collect();
    paths.sort();
    // A student's file may well have errors, but a text that is mostly errors is no program.
    let is_program = |opened: &Opened| {
        opened.program.diagnostics.all().len() <= opened.program.listing.statements.len().div_ceil(2)
    };
    paths
        .into_iter()
        .filter_map(move |path| Opened::file(path.strip_prefix(".").unwrap_or(&path), options.clone()).ok())
        .filter(is_program)
}

impl Picker {
    pub fn of_programs(folder: &Path, options: Options) -> Picker {
        let mut choices = Vec::new();
        let mut add = |group: &str, name: &str, summary: String, picked| {
            choices.push(Choice { group: group.into(), name: name.into(), summary, picked })
        };
        for opened in nearby(folder, options) {
            let machine = opened.program.machine.clone();
            add(
                "In this folder",
                &opened.name.clone(),
                format!("{}: {}", machine.name(), machine.summary()),
                Picked::Program(opened),
            );
        }
        for (name, prepared) in LESSONS
            .iter()
            .filter_map(|lesson| Some((lesson.short_name(), lesson::prepare(lesson.short_name()).ok()?)))
        {
            add("Lessons", name, prepared.lesson.title.clone(), Picked::Lesson(prepared));
        }
        for (example, opened) in PROGRAMS
            .iter()
            .filter_map(|example| Some((example, Opened::built_in(example, Options::default()).ok()?)))
        {
            let machine = opened.program.machine.clone();
            add(
                &format!("Examples for {}", machine.name()),
                example.short_name(),
                format!("{}: {}", machine.name(), machine.summary()),
                Picked::Program(opened),
            );
        }
        Picker { heading: "runs programs forwards and backwards".into(), choices, ..Picker::default() }
    }

    pub fn of_machines(path: PathBuf, options: Options) -> Picker {
        let name = path.display().to_string();
        let choices = options.registry.built_in().iter().filter_map(|machine| {
            let opened = Opened::from_bytes(
                String::new(),
                Some(path.clone()),
                machine.template().into(),
                Options::default(),
            )
            .ok()?;
            let picked = Picked::NewFile(Opened {
                name: name.clone(),
                options: Options { machine: None, ..options.clone() },
                ..opened
            });
            Some(Choice {
                group: "Which machine is it for?".into(),
                name: machine.name().into(),
                summary: machine.summary().into(),
                picked,
            })
        });
        let wished = options
            .machine
            .as_ref()
            .map(|machine| machine.name())
            .or(path.extension().and_then(|extension| extension.to_str()));
        let chosen = options
            .registry
            .built_in()
            .iter()
            .position(|machine| Some(machine.name()) == wished)
            .unwrap_or(0);
        let state = if path.exists() { "is empty" } else { "does not exist" };
        Picker {
            heading: format!("{} {state}: start a new program?", clipped(&name, 30)),
            choices: choices.collect(),
            chosen,
            ..Picker::default()
        }
    }

    pub fn handle(&mut self, event: &Event) -> Answer {
        let rows = match event {
            Event::Key(key) => match key.code {
                KeyCode::Enter => {
                    return Answer::Open(Box::new(self.choices.swap_remove(self.chosen).picked));
                }
                _ if Key::from(*key).is_cancel() || key.code == KeyCode::Char('q') => return Answer::Quit,
                KeyCode::Up | KeyCode::Char('k') => -1,
                KeyCode::Down | KeyCode::Char('j') => 1,
                KeyCode::PageUp => -10,
                KeyCode::PageDown => 10,
                KeyCode::Home => isize::MIN,
                KeyCode::End => isize::MAX,
                _ => 0,
            },
            Event::Mouse(mouse) => match (
                mouse.kind,
                self.places.iter().find(|(place, _)| place.contains(Position::new(mouse.column, mouse.row))),
            ) {
                (MouseEventKind::ScrollUp, _) => -1,
                (MouseEventKind::ScrollDown, _) => 1,
                (MouseEventKind::Down(MouseButton::Left), Some(&(_, index))) if index == self.chosen => {
                    return self.handle(&Event::Key(KeyCode::Enter.into()));
                }
                (MouseEventKind::Down(MouseButton::Left), Some(&(_, index))) => {
                    index as isize - self.chosen as isize
                }
                _ => 0,
            },
            _ => 0,
        };
        self.chosen = self.chosen.saturating_add_signed(rows).min(self.choices.len() - 1);
        Answer::Undecided
    }

    pub fn draw(&mut self, frame: &mut Frame, theme: &Theme) {
        use Constraint::{Fill, Length};
        let [header, body, hints] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(frame.area());
        let [list, preview] = Layout::horizontal([Length(27), Fill(1)]).areas(body);
        let buffer = frame.buffer_mut();
        widgets::header(buffer, header, theme, "stepback", &format!(" · {}", self.heading), Vec::new());
        let inner = widgets::frame(buffer, list, theme, "Open", true);
        self.draw_list(buffer, inner, theme);
        let Choice { summary, picked, .. } = &self.choices[self.chosen];
        let inner = widgets::frame(buffer, preview, theme, summary, false);
        let width = usize::from(inner.width) - 1;
        let lines: Vec<Vec<Span>> = match picked {
            Picked::Program(Opened { program, .. }) | Picked::NewFile(Opened { program, .. }) => {
                (1..=inner.height.into())
                    .map(|line| code::spans(program, theme, program.line(line), line, 0..width))
                    .collect()
            }
            Picked::Lesson(Prepared { lesson, .. }) => {
                let captions = lesson.slides.iter().zip(1..).flat_map(|(slide, number)| {
                    wrapped(&format!("{number}. {}", slide.caption), width - 1, 3)
                });
                captions.map(|line| vec![Span::raw(line)]).collect()
            }
        };
        for (index, spans) in lines.into_iter().enumerate() {
            put(buffer, widgets::columns(row(inner, index), 1, width), spans);
        }
        widgets::hints(buffer, hints, theme, &[("↑↓", "choose"), ("Enter", "open"), ("q", "quit")]);
    }

    fn draw_list(&mut self, buffer: &mut Buffer, area: Rect, theme: &Theme) {
        // Each row is a choice, or the heading of its group.
        let mut rows: Vec<(usize, bool)> = Vec::new();
        for (index, choice) in self.choices.iter().enumerate() {
            rows.extend(
                (index == 0 || self.choices[index - 1].group != choice.group).then_some((index, true)),
            );
            rows.push((index, false));
        }
        self.scroll.cursor = rows.iter().position(|&row| row == (self.chosen, false)).unwrap_or(0);
        self.places.clear();
        for (position, &(index, is_heading)) in
            rows[self.scroll.fit(rows.len(), 1, area.height.into(), 2)].iter().enumerate()
        {
            let (choice, place) = (&self.choices[index], row(area, position));
            let (text, role) = match (is_heading, index == self.chosen) {
                (true, _) => (choice.group.clone(), Role::Title),
                (false, true) => (format!("▶ {}", choice.name), Role::Selection),
                (false, false) => (format!("  {}", choice.name), Role::Text),
            };
            put(
                buffer,
                place,
                [theme.span(role, padded(&clipped(&text, area.width.into()), area.width.into()))],
            );
            self.places.extend((!is_heading).then_some((place, index)));
        }
    }
}
