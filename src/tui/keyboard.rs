//! Keys as keyboards and terminals send them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// Letters of the Russian, Ukrainian and Greek layouts, over the letter that a US keyboard has on that key.
const LAYOUTS: [(&str, &str); 3] = [
    ("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm"),
    ("і", "s"),
    ("ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"),
];

/// The Latin letter on the same key, in the same case. Any other character stays as it is.
pub fn latin(character: char) -> char {
    let lower = character.to_lowercase().next().unwrap_or(character);
    let mut pairs = LAYOUTS.iter().flat_map(|(letters, latin)| letters.chars().zip(latin.chars()));
    match pairs.find(|&(letter, _)| letter == lower) {
        Some((_, latin)) if character.is_uppercase() => latin.to_ascii_uppercase(),
        Some((_, latin)) => latin,
        None => character,
    }
}

/// The key of a character that comes by itself.
pub fn plain_key(character: char) -> KeyEvent {
    let with_control = |base: u8| KeyEvent::new(KeyCode::Char(base.into()), KeyModifiers::CONTROL);
    match character {
        '\r' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1b' => KeyCode::Esc.into(),
        '\x7f' => KeyCode::Backspace.into(),
        '\0' => with_control(b' '),
        '\x01'..='\x1a' => with_control(character as u8 - 0x01 + b'a'),
        '\x1c'..='\x1f' => with_control(character as u8 - 0x1c + b'4'),
        _ if character.is_uppercase() => KeyEvent::new(KeyCode::Char(character), KeyModifiers::SHIFT),
        _ => KeyCode::Char(character).into(),
    }
}

/// Whether Alt is held, as opposed to AltGr, which Windows reports as Ctrl and Alt together.
pub fn has_alt(event: KeyEvent) -> bool {
    event.modifiers & (KeyModifiers::ALT | KeyModifiers::CONTROL) == KeyModifiers::ALT
}
