//! Makes text from programs and files safe to show in a terminal.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Control codes, and the marks that reorder the text around them.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with each control code spelled out: `^[` for an escape.
pub fn line(text: &str) -> Cow<'_, str> {
    spell_out(text, |_| false)
}

/// Like [`line`], but line ends and tabs stay.
#[cfg(any(test, feature = "cli"))]
pub fn text(text: &str) -> Cow<'_, str> {
    spell_out(text, |character| matches!(character, '\n' | '\t'))
}

fn spell_out(text: &str, keep: fn(char) -> bool) -> Cow<'_, str> {
    if !text.chars().any(|character| is_unsafe(character) && !keep(character)) {
        return text.into();
    }
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            _ if keep(character) || !is_unsafe(character) => safe.push(character),
            '\n' => safe.push_str("\\n"),
            '\t' => safe.push(' '),
            '\0'..='\x1F' | '\x7F' => safe.extend(['^', char::from(character as u8 ^ 0x40)]),
            _ => safe.push_str(&format!("<{:X}>", u32::from(character))),
        }
    }
    safe.into()
}

/// The text on one line of at most `width` columns, ending in `…` where it was cut.
pub fn clipped(text: &str, width: usize) -> String {
    let end = text.char_indices().nth(width * 4 + 1).map_or(text.len(), |(index, _)| index);
    let safe = line(&text[..end]);
    if safe.width() <= width {
        return safe.into_owned();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used <= width
    };
    safe.chars().take_while(fits).chain((width > 0).then_some('…')).collect()
}

/// A word of the user's, in backticks, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 40))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_are_spelled_out() {
        assert_eq!(line("a\x1b[2J\u{9b}\n"), "a^[[2J<9B>\\n");
        assert_eq!(text("a\r\n\tb"), "a^M\n\tb");
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clipped("日本語です", 6), "日本…");
        assert_eq!(clipped("blåbær", 6), "blåbær");
        assert_eq!(clipped("abc", 0), "");
    }
}
