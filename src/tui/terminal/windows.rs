//! Reads a Windows console, which has neither signals nor job control.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::Sender;
use std::time::Duration;

use crossterm::event::{self, Event};
use terminal_colorsaurus::{QueryOptions, ThemeMode};

use super::bursts;
use super::console_keys::ConsoleKeys;
use super::message::{Message, MessageSource};
use crate::tui::capabilities::LocaleCharset;

#[derive(Default)]
struct Input {
    keys: ConsoleKeys,
    events: VecDeque<Event>,
    is_broken: bool,
}

impl Input {
    fn read(&mut self, timeout: Option<Duration>) -> io::Result<Option<Event>> {
        while self.events.is_empty() && timeout.map_or(Ok(true), event::poll)? {
            let mut together = vec![event::read()?];
            while event::poll(Duration::ZERO)? {
                together.push(event::read()?);
            }
            self.events = self.keys.filter(together).into();
        }
        Ok(self.events.pop_front())
    }
}

impl MessageSource for Input {
    fn next(&mut self, timeout: Option<Duration>) -> Option<Message> {
        if self.is_broken {
            return None;
        }
        let read = self.read(timeout);
        self.is_broken = read.is_err();
        read.map_or_else(|error| Some(Message::Broken(error)), |event| event.map(Message::Event))
    }
}

pub fn forward_signals(_: Sender<Message>) -> io::Result<()> {
    Ok(())
}

pub fn forward_input(sender: Sender<Message>, _: LocaleCharset, asks_background: bool) -> io::Result<()> {
    let mut options = QueryOptions::default();
    options.timeout = Duration::from_millis(200);
    let mode = asks_background.then(|| terminal_colorsaurus::theme_mode(options).ok()).flatten();
    std::thread::spawn(move || {
        if let Some(mode) = mode {
            sender.send(Message::Background { is_light: mode == ThemeMode::Light })?;
        }
        sender.send(Message::Answered)?;
        bursts::forward(Input::default(), &sender)
    });
    Ok(())
}

pub fn is_in_background() -> bool {
    false
}
