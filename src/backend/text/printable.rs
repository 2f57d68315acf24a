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

/// The text in lines of at most `width` columns, broken at spaces where it has any. All but the first
/// start with `indent` spaces.
pub fn wrapped(text: &str, width: usize, indent: usize) -> Vec<String> {
    let (text, indent) = (line(text), indent.min(width / 2));
    let (mut lines, mut rest) = (Vec::new(), text.as_ref());
    loop {
        let margin = if lines.is_empty() { 0 } else { indent };
        let mut used = margin;
        let overflow = rest.char_indices().find(|&(index, character)| {
            used += character.width().unwrap_or(0);
            used > width && index > 0
        });
        let at_space = |end: usize| {
            if rest[end..].starts_with(' ') {
                end
            } else {
                rest[..end].rfind(' ').filter(|&space| space > 0).unwrap_or(end)
            }
        };
        let (head, tail) = rest.split_at(overflow.map_or(rest.len(), |(end, _)| at_space(end)));
        lines.push(format!("{:margin$}{head}", ""));
        rest = tail.trim_start_matches(' ');
        if rest.is_empty() {
            return lines;
        }
    }
}

/// A word of the user's, in backticks, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 40))
}

/// Rows as columns that line up, two spaces apart.
pub fn table(rows: &[Vec<String>]) -> Vec<String> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widest =
        |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max();
    let widths: Vec<usize> = (0..columns).map(|column| widest(column).unwrap_or(0)).collect();
    let render = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| padded(cell, width + 2));
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(render).collect()
}

/// The text with spaces after it, up to `width` columns.
pub fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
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
    fn wrapping_prefers_spaces() {
        assert_eq!(wrapped("one two three", 7, 2), ["one two", "  three"]);
        assert_eq!(wrapped("abcdefgh", 3, 0), ["abc", "def", "gh"]);
        assert_eq!(wrapped("", 0, 0), [""]);
    }

    #[test]
    fn clipping_counts_columns() {
        assert_eq!(clipped("日本語です", 6), "日本…");
        assert_eq!(clipped("blåbær", 6), "blåbær");
        assert_eq!(clipped("abc", 0), "");
    }
}
