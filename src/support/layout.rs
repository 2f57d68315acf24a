//! Wraps text, and lines it up in columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::printable::line;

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
    fn wrapping_prefers_spaces() {
        assert_eq!(wrapped("one two three", 7, 2), ["one two", "  three"]);
        assert_eq!(wrapped("abcdefgh", 3, 0), ["abc", "def", "gh"]);
        assert_eq!(wrapped("", 0, 0), [""]);
    }
}
