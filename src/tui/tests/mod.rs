//! The whole screen, driven without a terminal.

mod blocks;
mod demonstration;
mod editing;
mod interaction;
mod keys;
mod layout;
mod panes;
mod pasted;
mod picking;
pub mod picture;
mod practice;
mod questions;
mod snapshots;

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::backend::TestBackend;
use ratatui::buffer::{Buffer, Cell};
use ratatui::{Frame, Terminal};

use super::app::App;
use super::appearance::colour::Depth;
use super::appearance::config::Environment;
use super::capabilities::TerminalCapabilities;
use super::keymap::Key;
use super::launch::{Intent, Launch, Preferences, Subject};
use super::screen::Screen;
use super::surface::{NoJobControl, Surface};
use crate::backend::{Options, Setup};
use crate::files::opened::Opened;
use crate::teaching::lesson::Prepared;

/// Interrupts a run that lasts long enough to ask twice. A search leaves the step as it is, and ends by itself.
struct Canvas {
    terminal: Terminal<TestBackend>,
    clipboard: Vec<String>,
    /// The header, with the step in it, when the present work last asked.
    header: Option<Vec<Cell>>,
}

impl Surface for Canvas {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame)) {
        self.terminal.draw(paint).unwrap();
    }

    fn is_interrupted(&mut self) -> bool {
        let buffer = self.terminal.backend().buffer();
        let header = &buffer.content[..buffer.content.len().min(buffer.area.width.into())];
        // A window that is too small has no header.
        let has_moved =
            |before: Vec<Cell>| before != header || header.iter().all(|cell| cell.symbol() != "·");
        self.header.replace(header.to_vec()).is_some_and(has_moved)
    }

    fn redraw(&mut self) {
        self.terminal.clear().unwrap();
    }

    fn suspend(&mut self) -> Result<(), NoJobControl> {
        Err(NoJobControl)
    }

    fn copy(&mut self, text: &str) {
        self.clipboard.push(text.into());
    }
}

pub struct Driver {
    screen: Screen,
    canvas: Canvas,
    clock: Instant,
    /// Holds the config and the drafts.
    pub folder: tempfile::TempDir,
}

impl Driver {
    pub fn launch(subject: Subject, preferences: Preferences, folder: tempfile::TempDir) -> Driver {
        Driver::with_setup(subject, Setup::default(), preferences, folder)
    }

    pub fn with_setup(
        subject: Subject,
        setup: Setup,
        preferences: Preferences,
        folder: tempfile::TempDir,
    ) -> Driver {
        let own = || Some(folder.path().to_path_buf());
        let environment = Environment {
            config_folder: own(),
            draft_folder: own(),
            capabilities: TerminalCapabilities {
                depth: Depth::Full,
                ..TerminalCapabilities::new(|_| String::new())
            },
        };
        let launch =
            Launch { subject, options: Options::default(), setup, commands: Vec::new(), preferences };
        let screen = Screen::new(launch, environment).unwrap();
        let mut driver = Driver {
            screen,
            canvas: Canvas {
                header: None,
                terminal: Terminal::new(TestBackend::new(80, 24)).unwrap(),
                clipboard: Vec::new(),
            },
            clock: Instant::now(),
            folder,
        };
        driver.wait(0);
        driver
    }

    pub fn open(subject: Subject) -> Driver {
        Driver::launch(subject, Preferences::default(), tempfile::tempdir().unwrap())
    }

    pub fn example(name: &str) -> Driver {
        Driver::open(example(name))
    }

    /// `|` stands for a line end.
    pub fn source(text: &str) -> Driver {
        let opened =
            Opened::from_bytes("test".into(), None, text.replace('|', "\n").into(), Options::default())
                .unwrap();
        Driver::open(program(opened))
    }

    pub fn app(&mut self) -> &mut App {
        self.screen.app().expect("the picker is showing")
    }

    pub fn step(&mut self) -> u64 {
        self.app().debugger().steps()
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Driver {
        self.canvas.terminal.backend_mut().resize(width, height);
        self.send(Event::Resize(width, height))
    }

    /// Lets time pass.
    pub fn wait(&mut self, milliseconds: u64) -> &mut Driver {
        self.clock = self.clock.max(Instant::now()) + Duration::from_millis(milliseconds);
        self.canvas.header = None;
        self.screen.tick(self.clock, &mut self.canvas);
        self.canvas.show(&mut |frame| self.screen.draw(frame));
        self
    }

    pub fn send(&mut self, event: Event) -> &mut Driver {
        self.canvas.header = None;
        self.screen.handle(event, &mut self.canvas);
        self.canvas.show(&mut |frame| self.screen.draw(frame));
        self
    }

    /// Keys by their names, between spaces. Any other word is typed, with `_` for a space.
    pub fn keys(&mut self, keys: &str) -> &mut Driver {
        for word in keys.split_whitespace() {
            let shifted =
                word.strip_prefix("Shift-").and_then(Key::named).filter(|key| key.code != KeyCode::Tab);
            if let Some(Key { code, control }) = shifted.or_else(|| Key::named(word)).filter(|_| word != "_")
            {
                let mut modifiers = if control { KeyModifiers::CONTROL } else { KeyModifiers::NONE };
                modifiers.set(KeyModifiers::SHIFT, shifted.is_some());
                self.send(Event::Key(KeyEvent::new(code, modifiers)));
            } else {
                for character in word.replace('_', " ").chars() {
                    self.send(Event::Key(KeyCode::Char(character).into()));
                }
            }
        }
        self
    }

    /// Text that arrives all at once, unmarked.
    pub fn burst(&mut self, mut text: &str) -> &mut Driver {
        while !text.is_empty() {
            let (events, rest) = self.screen.read_burst(text);
            for event in events {
                self.send(event);
            }
            text = rest;
        }
        self
    }

    pub fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Driver {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    pub fn buffer(&self) -> &Buffer {
        self.canvas.terminal.backend().buffer()
    }

    pub fn text(&self) -> String {
        let width = self.buffer().area.width.max(1);
        let rows = self
            .buffer()
            .content
            .chunks(width.into())
            .map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        rows.map(|row| row.trim_end().to_string() + "\n").collect()
    }

    /// The column and row at which `text` starts.
    #[track_caller]
    pub fn find(&self, text: &str) -> (u16, u16) {
        let screen = self.text();
        let found = screen
            .lines()
            .zip(0..)
            .find_map(|(line, row)| Some((line[..line.find(text)?].chars().count() as u16, row)));
        found.unwrap_or_else(|| panic!("`{text}` is not on the screen:\n{screen}"))
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Driver {
        self.find(text);
        self
    }

    #[track_caller]
    pub fn misses(&mut self, text: &str) -> &mut Driver {
        assert!(!self.text().contains(text), "`{text}` is on the screen:\n{}", self.text());
        self
    }
}

pub fn example(name: &str) -> Subject {
    program(crate::teaching::examples::open(name, Options::default()).unwrap())
}

fn program(opened: Opened) -> Subject {
    Subject::Program(Box::new(opened), Intent::Debug)
}

fn slides(prepared: Prepared) -> Subject {
    Subject::Program(Box::new(prepared.opened), Intent::Lesson(Box::new(prepared.lesson)))
}
