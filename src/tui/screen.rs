//! All that is on the screen, apart from any real terminal: first the picker, then a program.

use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::Frame;

use super::app::{self, App};
use super::appearance::config::{Appearance, Environment, SettingsError};
use super::burst::{self, Receiver};
use super::draw;
use super::keymap::Key;
use super::launch::{Launch, Subject};
use super::picker::{self, Picked, Picker};
use super::surface::Surface;
use crate::backend::{Options, Registry, Setup};

/// How often an idle screen looks at its file.
const IDLE_TICK: Duration = Duration::from_millis(250);

enum Stage {
    Picking(Picker),
    Working(Box<App>),
}

pub struct Screen {
    stage: Stage,
    /// The program that the user has left for the picker, and may go back to.
    left: Option<Box<App>>,
    appearance: Appearance,
    environment: Environment,
    registry: Registry,
    /// These two are for the first program alone.
    setup: Setup,
    commands: Vec<String>,
    picker_closed: bool,
}

impl Screen {
    pub fn new(launch: Launch, environment: Environment) -> Result<Screen, SettingsError> {
        let Launch { subject, options, setup, commands, preferences } = launch;
        let appearance = Appearance::new(&preferences, &environment)?;
        let stage = Stage::Picking(Picker::default());
        let registry = options.registry.clone();
        let mut screen = Screen {
            stage,
            left: None,
            appearance,
            environment,
            registry,
            setup,
            commands,
            picker_closed: false,
        };
        match subject {
            Subject::Picker => screen.stage = Stage::Picking(Picker::of_programs(Path::new("."), &options)),
            Subject::NewFile(path) => screen.stage = Stage::Picking(Picker::of_machines(&path, &options)),
            Subject::Program(opened) => screen.open(Picked::Program(*opened)),
            Subject::Unrecognised(opened) => screen.open(Picked::Unrecognised(*opened)),
            Subject::Practice(opened) => {
                screen.open(Picked::Program(*opened));
                if let Stage::Working(app) = &mut screen.stage {
                    app.start_practice();
                }
            }
            Subject::Lesson(prepared) => screen.open(Picked::Lesson(prepared)),
        }
        Ok(screen)
    }

    fn open(&mut self, picked: Picked) {
        self.left = None;
        let (setup, commands) = (std::mem::take(&mut self.setup), std::mem::take(&mut self.commands));
        let mut app = App::new(picked, setup, commands, self.environment.draft_folder.clone());
        if let Some(complaint) = self.appearance.complaint.take() {
            app.complain(format!("your settings are not used: {complaint}"));
        }
        self.stage = Stage::Working(Box::new(app));
    }

    pub fn handle(&mut self, event: Event, surface: &mut dyn Surface) {
        let key = event.as_key_event().map(Key::from);
        let is_free = key.is_some_and(|key| self.appearance.keymap.lookup(key).is_none());
        match &mut self.stage {
            _ if is_free && key == Some(Key::REDRAW) => surface.redraw(),
            // The picker has no line to say why it cannot.
            Stage::Picking(_) if key == Some(Key::SUSPEND) => _ = surface.suspend(),
            Stage::Working(app) if is_free && key == Some(Key::SUSPEND) && !app.is_editing() => {
                if let Err(error) = surface.suspend() {
                    app.complain(error.to_string());
                }
            }
            Stage::Working(app) => {
                app.handle(event, &mut app::Context { appearance: &mut self.appearance, surface });
                if let Some(title) = app.left_for_picker() {
                    let options = Options { registry: self.registry.clone(), ..Options::default() };
                    let mut picker = Picker::of_programs(Path::new("."), &options);
                    picker.return_from(&title);
                    if let Stage::Working(app) = std::mem::replace(&mut self.stage, Stage::Picking(picker)) {
                        self.left = Some(app);
                    }
                }
            }
            Stage::Picking(picker) => match picker.handle(&event) {
                picker::Answer::Undecided => {}
                picker::Answer::Back if let Some(mut app) = self.left.take() => {
                    app.reopen();
                    self.stage = Stage::Working(app);
                }
                picker::Answer::Back | picker::Answer::Quit => self.picker_closed = true,
                picker::Answer::Open(picked) => self.open(*picked),
            },
        }
    }

    /// The events that the start of a burst stands for here, and the rest of it.
    pub fn read_burst<'a>(&self, text: &'a str) -> (Vec<Event>, &'a str) {
        let receiver = match &self.stage {
            Stage::Picking(_) => Receiver::Picker,
            Stage::Working(app) => app.receiver(),
        };
        burst::read(text, receiver, &self.appearance.keymap)
    }

    pub fn follows_background(&self) -> bool {
        self.appearance.follows_background
    }

    pub fn suit_background(&mut self, is_light: bool) {
        if let (Err(error), Stage::Working(app)) =
            (self.appearance.suit_background(is_light), &mut self.stage)
        {
            app.complain(error.to_string());
        }
    }

    /// Does what is due at `now`. Returns whether the screen has changed.
    pub fn tick(&mut self, now: Instant, surface: &mut dyn Surface) -> bool {
        let Stage::Working(app) = &mut self.stage else { return false };
        app.tick(now, &mut app::Context { appearance: &mut self.appearance, surface })
    }

    /// How long to wait for an event before the next tick.
    pub fn poll_timeout(&self) -> Duration {
        let Stage::Working(app) = &self.stage else { return IDLE_TICK };
        app.play_due().map_or(IDLE_TICK, |due| due.saturating_duration_since(Instant::now()).min(IDLE_TICK))
    }

    pub fn is_closed(&self) -> bool {
        self.picker_closed || matches!(&self.stage, Stage::Working(app) if app.is_closed())
    }

    #[cfg(test)]
    pub fn app(&mut self) -> Option<&mut App> {
        match &mut self.stage {
            Stage::Working(app) => Some(app),
            Stage::Picking(_) => None,
        }
    }

    /// Looks at what the next frame would be drawn from.
    #[cfg(test)]
    pub fn inspect(&mut self, look: impl FnOnce(&super::panes::scene::Scene, &super::view::View)) {
        let Stage::Working(app) = &mut self.stage else { panic!("the picker is showing") };
        app.inspect(&self.appearance, look);
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        draw::frame(frame, &self.appearance, |frame| match &mut self.stage {
            Stage::Picking(picker) => picker.draw(frame, &self.appearance.theme),
            Stage::Working(app) => app.draw(frame, &self.appearance),
        });
    }
}
