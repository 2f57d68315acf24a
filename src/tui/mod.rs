//! The full screen.

mod app;
pub mod appearance;
mod draw;
mod editor;
pub mod keymap;
pub mod launch;
mod layout;
mod modal;
mod panes;
mod picker;
mod terminal;
#[cfg(test)]
pub mod tests;
mod view;
mod widgets;

use std::time::{Duration, Instant};

use color_eyre::eyre::{Report, WrapErr};
use crossterm::event::Event;
use ratatui::Frame;

use crate::debugger::Setup;
use app::App;
use appearance::config::{Appearance, Environment};
#[cfg(test)]
pub use editor::KEYS as EDITOR_KEYS;
use launch::{Launch, Subject};
use picker::{Picked, Picker};
use terminal::{Mailbox, Message, Terminal};

/// How often an idle screen looks at its file.
const IDLE_TICK: Duration = Duration::from_millis(250);

/// The terminal, as long work sees it.
pub trait Surface {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame));
    /// Whether the user has asked for a pause.
    fn is_interrupted(&mut self) -> bool;
}

enum Stage {
    Picking(Picker),
    Working(Box<App>),
}

/// All that is on the screen, apart from any real terminal.
pub struct Screen {
    stage: Stage,
    appearance: Appearance,
    environment: Environment,
    setup: Setup,
    commands: Vec<String>,
    picker_closed: bool,
}

impl Screen {
    /// `is_light` asks the terminal for its background.
    pub fn new(
        launch: Launch,
        environment: Environment,
        is_light: impl FnOnce() -> bool,
    ) -> Result<Screen, String> {
        let Launch { subject, options, setup, commands, preferences } = launch;
        let appearance = Appearance::new(&preferences, &environment, is_light)?;
        let stage = Stage::Picking(Picker::default());
        let mut screen = Screen { stage, appearance, environment, setup, commands, picker_closed: false };
        match subject {
            Subject::Picker => {
                screen.stage = Stage::Picking(Picker::of_programs(std::path::Path::new("."), options))
            }
            Subject::NewFile(path) => screen.stage = Stage::Picking(Picker::of_machines(path, options)),
            Subject::Program(opened) => screen.open(Picked::Program(*opened)),
            Subject::Lesson(prepared) => screen.open(Picked::Lesson(*prepared)),
        }
        Ok(screen)
    }

    fn open(&mut self, picked: Picked) {
        let (setup, commands) = (self.setup.clone(), self.commands.clone());
        let mut app = App::new(picked, setup, commands, self.environment.draft_folder.clone());
        if let Some(complaint) = self.appearance.complaint.take() {
            app.view.complain(complaint);
        }
        self.stage = Stage::Working(Box::new(app));
    }

    pub fn handle(&mut self, event: Event, surface: &mut dyn Surface) {
        match &mut self.stage {
            Stage::Working(app) => {
                app.handle(event, &mut app::Context { appearance: &mut self.appearance, surface })
            }
            Stage::Picking(picker) => match picker.handle(&event) {
                picker::Answer::Undecided => {}
                picker::Answer::Quit => self.picker_closed = true,
                picker::Answer::Open(picked) => self.open(*picked),
            },
        }
    }

    /// Does what is due at `now`. Returns whether the screen has changed.
    pub fn tick(&mut self, now: Instant, surface: &mut dyn Surface) -> bool {
        let Stage::Working(app) = &mut self.stage else { return false };
        app.tick(now, &mut app::Context { appearance: &mut self.appearance, surface })
    }

    fn poll_timeout(&self) -> Duration {
        let Stage::Working(app) = &self.stage else { return IDLE_TICK };
        app.play_due().map_or(IDLE_TICK, |due| due.saturating_duration_since(Instant::now()).min(IDLE_TICK))
    }

    pub fn is_closed(&self) -> bool {
        self.picker_closed || matches!(&self.stage, Stage::Working(app) if app.closed)
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        draw::frame(frame, &self.appearance, |frame| match &mut self.stage {
            Stage::Picking(picker) => picker.draw(frame, &self.appearance.theme),
            Stage::Working(app) => app.draw(frame, &self.appearance),
        });
    }
}

/// Shows the screen until the user quits or a signal ends it. Returns that signal.
pub fn main(launch: Launch) -> color_eyre::Result<Option<u8>> {
    let mailbox = Mailbox::open().wrap_err("cannot listen for signals")?;
    let screen =
        Screen::new(launch, Environment::from_environment(), terminal::is_light).map_err(Report::msg)?;
    event_loop(screen, mailbox).wrap_err("the terminal stopped working, so try `stepback debug FILE --plain`")
}

fn event_loop(mut screen: Screen, mailbox: Mailbox) -> std::io::Result<Option<u8>> {
    let mut terminal = Terminal::take_over(mailbox)?;
    let mut changed = true;
    while !screen.is_closed() {
        changed |= screen.tick(Instant::now(), &mut terminal);
        // Keys that are waiting already are handled before the next frame.
        let mut message = terminal.next(Duration::ZERO);
        if message.is_none() {
            if std::mem::take(&mut changed) {
                terminal.draw(&mut |frame| screen.draw(frame))?;
            }
            message = terminal.next(screen.poll_timeout());
        }
        match message {
            None => {}
            Some(Message::Event(event)) => {
                screen.handle(event, &mut terminal);
                changed = true;
            }
            Some(Message::Signal(signal)) => return Ok(Some(signal as u8)),
            Some(Message::Broken(error)) => return Err(error),
        }
    }
    Ok(None)
}
