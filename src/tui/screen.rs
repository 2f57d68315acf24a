//! All that is on the screen, apart from any real terminal: first the picker, then a program.

use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::Frame;

use super::app::{self, App};
use super::appearance::config::{Appearance, Environment, SettingsError};
use super::draw;
use super::keymap::Key;
use super::launch::{Intent, Launch, Subject};
use super::paste::{self, Receiver};
use super::picker::{self, Picker};
use super::surface::Surface;
use crate::backend::Options;
use crate::files::opened::Opened;

/// How often an idle screen looks at its file.
const IDLE_TICK: Duration = Duration::from_millis(250);

pub struct Screen {
    picker: Option<Picker>,
    /// While the picker shows, the program that the user has left and may go back to.
    app: Option<App>,
    appearance: Appearance,
    environment: Environment,
    launch: Launch,
}

impl Screen {
    pub fn new(mut launch: Launch, environment: Environment) -> Result<Screen, SettingsError> {
        let appearance = Appearance::new(&launch.preferences, &environment)?;
        let subject = std::mem::take(&mut launch.subject);
        let mut screen = Screen { picker: None, app: None, appearance, environment, launch };
        let options = &screen.launch.options;
        match subject {
            Subject::Picker => screen.picker = Some(Picker::of_programs(Path::new("."), options)),
            Subject::NewFile(path) => screen.picker = Some(Picker::of_machines(&path, options)),
            Subject::Program(opened, intent) => screen.open(*opened, intent),
        }
        Ok(screen)
    }

    fn open(&mut self, opened: Opened, intent: Intent) {
        self.picker = None;
        let app = self.app.insert(App::new(
            opened,
            intent,
            &mut self.launch,
            self.environment.draft_folder.clone(),
        ));
        if let Some(complaint) = self.appearance.complaint.take() {
            app.complain(format!("your settings are not used: {complaint}"));
        }
    }

    pub fn handle(&mut self, event: Event, surface: &mut dyn Surface) {
        let key = event.as_key_event().map(Key::from);
        let is_free = key.is_some_and(|key| self.appearance.keymap.lookup(key).is_none());
        match (&mut self.picker, &mut self.app) {
            _ if is_free && key == Some(Key::REDRAW) => surface.redraw(),
            // The picker has no line to say why it cannot.
            (Some(_), _) if key == Some(Key::SUSPEND) => _ = surface.suspend(),
            (Some(picker), left) => match picker.handle(&event) {
                picker::Outcome::Undecided => {}
                picker::Outcome::Back => {
                    left.iter_mut().for_each(App::reopen);
                    self.picker = None;
                }
                picker::Outcome::Quit => self.picker = None,
                picker::Outcome::Open(choice) => self.open(choice.opened, choice.intent),
            },
            (None, Some(app)) if is_free && key == Some(Key::SUSPEND) && !app.is_editing() => {
                if let Err(error) = surface.suspend() {
                    app.complain(error.to_string());
                }
            }
            (None, Some(app)) => {
                app.handle(event, &mut app::Context { appearance: &mut self.appearance, surface });
                if let Some(title) = app.left_for_picker() {
                    let options =
                        Options { registry: self.launch.options.registry.clone(), ..Options::default() };
                    self.picker.insert(Picker::of_programs(Path::new("."), &options)).return_from(&title);
                }
            }
            (None, None) => {}
        }
    }

    /// The program, unless the picker covers it.
    fn working(&self) -> Option<&App> {
        self.app.as_ref().filter(|_| self.picker.is_none())
    }

    /// The events that the start of a burst stands for here, and the rest of it.
    pub fn read_burst<'a>(&self, text: &'a str) -> (Vec<Event>, &'a str) {
        let receiver = self.working().map_or(Receiver::Picker, App::receiver);
        paste::read(text, receiver, &self.appearance.keymap)
    }

    pub fn follows_background(&self) -> bool {
        self.appearance.follows_background
    }

    pub fn suit_background(&mut self, is_light: bool) {
        if let (Err(error), Some(app)) = (self.appearance.suit_background(is_light), &mut self.app) {
            app.complain(error.to_string());
        }
    }

    /// Does what is due at `now`. Returns whether the screen has changed.
    pub fn tick(&mut self, now: Instant, surface: &mut dyn Surface) -> bool {
        let (None, Some(app)) = (&self.picker, &mut self.app) else { return false };
        app.tick(now, &mut app::Context { appearance: &mut self.appearance, surface })
    }

    /// How long to wait for an event before the next tick.
    pub fn poll_timeout(&self) -> Duration {
        let due = self.working().and_then(App::play_due);
        due.map_or(IDLE_TICK, |due| due.saturating_duration_since(Instant::now()).min(IDLE_TICK))
    }

    pub fn is_closed(&self) -> bool {
        self.picker.is_none() && self.app.as_ref().is_none_or(App::is_closed)
    }

    #[cfg(test)]
    pub fn app(&mut self) -> Option<&mut App> {
        self.app.as_mut().filter(|_| self.picker.is_none())
    }

    /// Looks at what the next frame would be drawn from.
    #[cfg(test)]
    pub fn inspect(&mut self, look: impl FnOnce(&super::panes::scene::Scene, &super::view::View)) {
        self.app.as_mut().expect("no program is open").inspect(&self.appearance, look);
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        draw::frame(frame, &self.appearance, |frame| match (&mut self.picker, &mut self.app) {
            (Some(picker), _) => picker.draw(frame, &self.appearance.theme),
            (None, Some(app)) => app.draw(frame, &self.appearance),
            (None, None) => {}
        });
    }
}
