//! What the terminal and the system tell the screen.

use std::io;
use std::time::Duration;

use crossterm::event::Event;

#[derive(Debug)]
pub enum Message {
    Event(Event),
    /// Text that arrived all at once: a paste that the terminal did not mark as one, or very fast keys.
    Burst(String),
    /// The terminal's answer about its background.
    Background {
        is_light: bool,
    },
    /// The terminal has answered all that it is going to.
    Answered,
    /// A signal asks the process to end.
    #[cfg(unix)]
    Ended {
        signal: u8,
    },
    /// A signal asks the process to stop until the shell continues it.
    #[cfg(unix)]
    Stop,
    /// The process goes on after a stop, during which others have used the terminal.
    #[cfg(unix)]
    Continued,
    Broken(io::Error),
}

/// Where messages come from, one system's way.
pub trait MessageSource {
    /// The next message, or none within `timeout`. Without a timeout it waits until there is one.
    fn next(&mut self, timeout: Option<Duration>) -> Option<Message>;
}
