//! Gathers keys that arrive together into one message. It runs on a thread of its own, so keys that only
//! pile up behind a busy screen stay single keys.

use std::sync::mpsc::{SendError, Sender};
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent};

use super::message::{Message, MessageSource};
use crate::tui::keyboard::has_alt;
use crate::tui::keymap::Key;

/// Fewer keys than this are always typing.
const MIN_KEYS: usize = 3;
/// Nobody types this many keys at once, so the rest of the paste is worth a longer wait.
const MANY_KEYS: usize = 200;

/// How long to wait for the next key of a burst that has `keys` so far.
fn gap(keys: usize) -> Duration {
    Duration::from_millis(match keys {
        // Windows hands over even a paste one key at a time.
        ..MIN_KEYS if cfg!(windows) => 2,
        ..MIN_KEYS => 0,
        MIN_KEYS..MANY_KEYS => 8,
        MANY_KEYS.. => 100,
    })
}

/// The character that a paste would have had for this key.
fn character(event: KeyEvent) -> Option<char> {
    let key = Key::from(event);
    match (key.code, key.control) {
        _ if has_alt(event) => None,
        (KeyCode::Enter, false) => Some('\r'),
        (KeyCode::Enter | KeyCode::Char('j'), true) => Some('\n'),
        (KeyCode::Tab, false) => Some('\t'),
        (KeyCode::Char(character), false) => Some(character),
        _ => None,
    }
}

fn send(keys: Vec<KeyEvent>, sender: &Sender<Message>) -> Result<(), SendError<Message>> {
    let is_held_key = keys.windows(2).all(|pair| pair[0] == pair[1]);
    if keys.len() < MIN_KEYS || is_held_key {
        return keys.into_iter().try_for_each(|key| sender.send(Message::Event(Event::Key(key))));
    }
    let text: String = keys.into_iter().filter_map(character).collect();
    sender.send(Message::Burst(text.replace("\r\n", "\n").replace('\r', "\n")))
}

/// Passes messages on until the source ends or nobody listens.
pub fn forward(mut source: impl MessageSource, sender: &Sender<Message>) -> Result<(), SendError<Message>> {
    let mut keys = Vec::new();
    loop {
        match source.next((!keys.is_empty()).then(|| gap(keys.len()))) {
            Some(Message::Event(Event::Key(key))) if character(key).is_some() => keys.push(key),
            None if keys.is_empty() => return Ok(()),
            other => {
                send(std::mem::take(&mut keys), sender)?;
                other.map_or(Ok(()), |message| sender.send(message))?;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    /// `|` is a pause, `<` the left arrow, and a line feed Ctrl-J.
    impl MessageSource for std::str::Chars<'_> {
        fn next(&mut self, _: Option<Duration>) -> Option<Message> {
            Some(Message::Event(Event::Key(match Iterator::next(self)? {
                '|' => return None,
                '<' => KeyCode::Left.into(),
                '\r' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '\n' => KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL),
                other => KeyCode::Char(other).into(),
            })))
        }
    }

    fn gathered(keys: &str) -> Vec<String> {
        let (sender, messages) = std::sync::mpsc::channel();
        forward(keys.chars(), &sender).unwrap();
        let show = |message| if let Message::Burst(text) = message { text } else { "key".into() };
        messages.try_iter().map(show).collect()
    }

    #[test]
    fn text_that_arrives_together_is_one_burst_with_plain_line_ends() {
        assert_eq!(gathered("a\r\n\tb\rc\nd"), ["a\n\tb\nc\nd"]);
        assert_eq!(gathered("abc<def|ghi"), ["abc", "key", "def", "ghi"]);
    }

    #[test]
    fn typing_and_held_keys_stay_keys() {
        for keys in ["a|b|c|d", "ab|cd", "<<<<", "ssss", "\t\t\t\t"] {
            assert_eq!(gathered(keys), ["key"; 4], "{keys:?}");
        }
    }
}
