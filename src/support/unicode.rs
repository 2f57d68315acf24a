//! Classes of characters, and one spelling for letters that Unicode can spell in two ways.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The text with each letter and its accents as one character (NFC). macOS, and text copied from a PDF,
/// often spell `å` as `a` and a ring.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// Whether the character is an accent or another mark that belongs to the letter before it.
pub fn is_mark(character: char) -> bool {
    unicode_normalization::char::is_combining_mark(character)
}

/// Spaces of every kind, commas, and the invisible marks that pasting and old editors leave.
pub fn is_separator(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, ',' | '\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}' | '\x1A')
}

/// The apostrophe, and what word processors put in its place.
pub fn is_quote(character: char) -> bool {
    matches!(character, '\'' | '‘' | '’' | '‚' | '′' | '´')
}
