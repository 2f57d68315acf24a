//! What the escape sequences of keys and the mouse mean. xterm's "Control Sequences" describes them.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::tui::keyboard::plain_key;

/// Bit 0 is Shift, bit 1 Alt and bit 2 Ctrl.
fn modifiers(bits: u32) -> KeyModifiers {
    let all = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL];
    all.into_iter().zip(0..).filter(|(_, bit)| bits >> bit & 1 == 1).map(|(modifier, _)| modifier).collect()
}

fn lettered_key(letter: u8) -> Option<KeyCode> {
    Some(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(letter - b'P' + 1),
        _ => return None,
    })
}

fn numbered_key(number: u32) -> Option<KeyCode> {
    const FUNCTION_KEYS: [u32; 20] =
        [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match number {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        _ => KeyCode::F(FUNCTION_KEYS.iter().position(|&known| known == number)? as u8 + 1),
    })
}

/// `column` and `row` count from 1. Only the left button and the wheel are of use.
pub fn mouse(button: u32, column: u32, row: u32, is_release: bool) -> Option<Event> {
    const MODIFIER_BITS: u32 = 0b1_1100;
    let kind = match (button & !MODIFIER_BITS, is_release) {
        (0, false) => MouseEventKind::Down(MouseButton::Left),
        (0, true) | (3, _) => MouseEventKind::Up(MouseButton::Left),
        (32, _) => MouseEventKind::Drag(MouseButton::Left),
        (64, _) => MouseEventKind::ScrollUp,
        (65, _) => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let index = |number: u32| u16::try_from(number.checked_sub(1)?).ok();
    Some(Event::Mouse(MouseEvent {
        kind,
        column: index(column)?,
        row: index(row)?,
        modifiers: modifiers(button >> 2),
    }))
}

/// The event of `ESC [` or `ESC O`, then `parameters` and `last`.
pub fn event(parameters: &str, last: u8) -> Option<Event> {
    let number = |text: &str| if text.is_empty() { Some(1) } else { text.parse().ok() };
    let numbers: Vec<u32> =
        parameters.trim_start_matches('<').split(';').map(number).collect::<Option<_>>()?;
    let held = modifiers(numbers.get(1).map_or(0, |number| number.saturating_sub(1)));
    let (code, held) = match (&numbers[..], last) {
        (&[button, column, row], b'M' | b'm') if parameters.starts_with('<') => {
            return mouse(button, column, row, last == b'm');
        }
        (&[button, column, row], b'M') => return mouse(button.checked_sub(32)?, column, row, false),
        (&[number, ..], b'~') => (numbered_key(number)?, held),
        (&[number, ..], b'u') => {
            let key = plain_key(char::from_u32(number)?);
            let is_back_tab = key.code == KeyCode::Tab && held.contains(KeyModifiers::SHIFT);
            (if is_back_tab { KeyCode::BackTab } else { key.code }, key.modifiers | held)
        }
        (_, b'Z') => (KeyCode::BackTab, KeyModifiers::SHIFT),
        // With another number first it is a report, such as that of the cursor's position.
        ([1, ..], _) => (lettered_key(last)?, held),
        _ => return None,
    };
    Some(Event::Key(KeyEvent::new(code, held)))
}

/// Whether a colour such as `rgb:ffff/ffff/dddd` is light.
pub fn is_light(colour: &str) -> Option<bool> {
    let channel = |digits: &str| {
        let value = u16::from_str_radix(digits, 16).ok().filter(|_| digits.len() <= 4)?;
        Some(f64::from(value) / f64::from((1_u32 << (4 * digits.len())) - 1))
    };
    let channels: Vec<f64> = colour.split_once(':')?.1.split('/').map(channel).collect::<Option<_>>()?;
    let [red, green, blue, ..] = channels[..] else { return None };
    Some(0.299 * red + 0.587 * green + 0.114 * blue > 0.5)
}
