//! Makes the key events of a Windows console into what other terminals send.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEvent, MouseEventKind};

/// The accents of dead keys, whose release is reported without their press.
const ACCENTS: &str = "´`¨^~'\"ˇ˘˛¸˙˝°΄";

#[derive(Default)]
pub struct ConsoleKeys {
    /// The characters whose keys are down.
    held: Vec<char>,
}

/// Whether these events are the terminal's answer to the question about its colours, come too late.
fn is_reply(events: &[Event]) -> bool {
    let text: String = events.iter().filter_map(|event| event.as_key_event()?.code.as_char()).collect();
    let attributes = text.strip_prefix("[?").and_then(|text| text.strip_suffix('c'));
    ["]10;rgb:", "]11;rgb:"].iter().any(|start| text.starts_with(start))
        || attributes.is_some_and(|list| list.split(';').all(|number| number.parse::<u16>().is_ok()))
}

impl ConsoleKeys {
    /// Takes the events that arrived together, and returns those that the user meant.
    pub fn filter(&mut self, events: Vec<Event>) -> Vec<Event> {
        let meant = |event| match event {
            Event::Key(key) => self.press(key).map(Event::Key),
            Event::Mouse(MouseEvent { kind: MouseEventKind::Moved, .. }) => None,
            other => Some(other),
        };
        let events: Vec<Event> = events.into_iter().filter_map(meant).collect();
        if is_reply(&events) { Vec::new() } else { events }
    }

    /// An Alt-code comes only as the release of a character that was never pressed.
    fn press(&mut self, key: KeyEvent) -> Option<KeyEvent> {
        let is_release = key.kind == KeyEventKind::Release;
        let Some(character) = key.code.as_char() else { return (!is_release).then_some(key) };
        let position = self.held.iter().position(|&held| held == character);
        if !is_release {
            self.held.extend(position.is_none().then_some(character));
            return Some(key);
        }
        if !self.held.is_empty() {
            // Where Shift was let go first, the release names another character than the press did.
            self.held.remove(position.unwrap_or(0));
            return None;
        }
        let is_alt_code = !ACCENTS.contains(character) && !key.modifiers.contains(KeyModifiers::CONTROL);
        is_alt_code.then(|| KeyCode::Char(character).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each character is a press, or a release where it follows `↑`.
    fn typed(keys: &str) -> String {
        let before = std::iter::once(' ').chain(keys.chars());
        let events = keys.chars().zip(before).filter(|&(key, _)| key != '↑').map(|(key, before)| {
            let kind = if before == '↑' { KeyEventKind::Release } else { KeyEventKind::Press };
            Event::Key(KeyEvent::new_with_kind(KeyCode::Char(key), KeyModifiers::NONE, kind))
        });
        let meant = ConsoleKeys::default().filter(events.collect());
        meant.iter().map(|event| event.as_key_press_event().unwrap().code.as_char().unwrap()).collect()
    }

    #[test]
    fn an_alt_code_is_typed_and_no_other_release_is() {
        assert_eq!(typed("a↑a↑å↑{b↑b"), "aå{b");
        assert_eq!(typed("ab↑a↑bsss↑s"), "absss");
        assert_eq!(typed("!↑1A↑a"), "!A");
        assert_eq!(typed("↑´é↑e↑ø"), "éø");
    }

    #[test]
    fn a_late_reply_is_not_typed() {
        assert_eq!(typed("]10;rgb:cccc/cccc/cccc\\]11;rgb:0c0c/0c0c/0c0c\\[?61;4c"), "");
        assert_eq!(typed("[?61;4c"), "");
        assert_eq!(typed("mem[10] ;c"), "mem[10] ;c");
    }
}
