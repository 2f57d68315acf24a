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
mod player;
mod presenter;
mod screen;
mod status;
mod surface;
mod terminal;
#[cfg(test)]
pub mod tests;
mod view;
mod widgets;

use std::io;
use std::time::{Duration, Instant};

use appearance::config::{Environment, SettingsError};
#[cfg(test)]
pub use editor::keys::BINDINGS as EDITOR_KEYS;
use launch::Launch;
use screen::Screen;
use terminal::{Mailbox, Message, Terminal};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error("cannot listen for signals: {0}")]
    Signals(io::Error),
    #[error("the terminal stopped working, so try `stepback debug FILE --plain`: {0}")]
    Terminal(io::Error),
}

/// Shows the screen until the user quits or a signal ends it. Returns that signal.
pub fn main(launch: Launch) -> Result<Option<u8>, Error> {
    let mailbox = Mailbox::open().map_err(Error::Signals)?;
    let screen = Screen::new(launch, Environment::from_environment(), terminal::is_light)?;
    event_loop(screen, mailbox).map_err(Error::Terminal)
}

fn event_loop(mut screen: Screen, mailbox: Mailbox) -> io::Result<Option<u8>> {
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
