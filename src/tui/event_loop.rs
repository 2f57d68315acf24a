//! Joins the screen to the real terminal.

use std::io;
use std::time::{Duration, Instant};

use super::appearance::config::{Environment, SettingsError};
use super::launch::Launch;
use super::screen::Screen;
use super::terminal::{self, Mailbox, Message, Terminal};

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
    let environment = Environment::from_environment();
    let capabilities = environment.capabilities;
    let screen = Screen::new(launch, environment)?;
    Terminal::take_over(mailbox, capabilities, screen.follows_background())
        .and_then(|terminal| run(screen, terminal))
        .or_else(|error| terminal::hang_up().map(Some).ok_or(Error::Terminal(error)))
}

fn run(mut screen: Screen, mut terminal: Terminal) -> io::Result<Option<u8>> {
    let mut changed = true;
    while !screen.is_closed() {
        changed |= screen.tick(Instant::now(), &mut terminal);
        // Keys that are waiting already are handled before the next frame.
        let mut message = terminal.next(Duration::ZERO);
        if message.is_none() {
            if std::mem::take(&mut changed) || terminal.needs_frame() {
                terminal.draw(&mut |frame| screen.draw(frame))?;
            }
            message = terminal.next(screen.poll_timeout());
        }
        let Some(message) = message else { continue };
        changed = true;
        match message {
            Message::Event(event) => screen.handle(event, &mut terminal),
            // Back in the queue, a key of the burst can still pause a run that an earlier one starts.
            Message::Burst(text) => {
                let (events, rest) = screen.read_burst(&text);
                let events = events.into_iter().map(Message::Event);
                terminal.put_back(
                    events.chain((!rest.is_empty()).then(|| Message::Burst(rest.into()))).collect(),
                );
            }
            Message::Background { is_light } => screen.suit_background(is_light),
            Message::Answered => {}
            #[cfg(unix)]
            Message::Ended { signal } => return Ok(Some(signal)),
            #[cfg(unix)]
            Message::Stop => terminal.stop(),
            #[cfg(unix)]
            Message::Continued => terminal.resume(),
            Message::Broken(error) => return Err(error),
        }
    }
    Ok(None)
}
