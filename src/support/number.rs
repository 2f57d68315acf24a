//! The spellings of a number.

use super::unicode::{composed, is_quote};

/// The hyphen, and what web pages and PDFs put in its place.
pub fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '\u{2010}'..='\u{2014}' | '\u{FE63}' | '\u{FF0D}')
}

/// Whether the word sets out to be a number, well spelled or not.
pub fn looks_numeric(word: &str) -> bool {
    word.starts_with(|first: char| {
        first.is_ascii_digit() || first == '+' || is_minus(first) || is_quote(first)
    })
}

/// Reads `12`, `-3`, `0x1F`, `0b101` or `'H'`. A number too long for any machine saturates.
pub fn parse(word: &str) -> Option<i64> {
    if let Some(inner) = word.strip_prefix(is_quote) {
        return character(&composed(inner.strip_suffix(is_quote)?))
            .map(|character| i64::from(u32::from(character)));
    }
    signed(word, |digits| match digits.get(..2) {
        Some("0x" | "0X") => magnitude(&digits[2..], 16),
        Some("0b" | "0B") => magnitude(&digits[2..], 2),
        _ => magnitude(digits, 10),
    })
}

/// Reads a number as a program's input spells it: `12`, `-3`, `0x1F` or `0b101`.
pub fn parse_input(word: &str) -> Option<i64> {
    parse(word).filter(|_| !word.starts_with(is_quote))
}

pub fn parse_decimal(word: &str) -> Option<i64> {
    signed(word, |digits| magnitude(digits, 10))
}

/// Reads digits of this radix, with or without a sign.
pub fn parse_in(word: &str, radix: u32) -> Option<i64> {
    signed(word, |digits| magnitude(digits, radix))
}

/// What stands between single or double quotes, with its escapes undone.
pub fn text_in_quotes(word: &str) -> Option<String> {
    let is_mark = |character| is_quote(character) || matches!(character, '"' | '“' | '”' | '„');
    let inner = composed(word.strip_prefix(is_mark)?.strip_suffix(is_mark)?);
    let mut characters = inner.chars();
    let next = || match characters.next()? {
        '\\' => Some(characters.next().and_then(unescape)),
        plain => Some(Some(plain)),
    };
    std::iter::from_fn(next).collect()
}

fn signed(word: &str, unsigned: impl Fn(&str) -> Option<i64>) -> Option<i64> {
    match word.strip_prefix(is_minus) {
        Some(digits) => unsigned(digits).map(|value| -value),
        None => unsigned(word.strip_prefix('+').unwrap_or(word)),
    }
}

fn magnitude(digits: &str, radix: u32) -> Option<i64> {
    let append = |value: i64, digit: char| {
        Some(value.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    };
    digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())
}

fn character(inner: &str) -> Option<char> {
    let mut characters = inner.chars();
    match (characters.next()?, characters.next(), characters.next()) {
        (only, None, _) => Some(only),
        ('\\', Some(escaped), None) => unescape(escaped),
        _ => None,
    }
}

/// The character that a backslash and `escaped` stand for.
pub fn unescape(escaped: char) -> Option<char> {
    match escaped {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        '0' => Some('\0'),
        '\\' | '\'' | '"' => Some(escaped),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn spellings() {
        let good = [
            ("010", 10),
            ("0x1F", 31),
            ("0b101", 5),
            ("'H'", 72),
            ("‘H’", 72),
            ("−3", -3),
            ("'\\n'", 10),
            ("'a\u{30A}'", 229),
        ];
        for (word, value) in good {
            assert_eq!(parse(word), Some(value), "{word}");
        }
        for word in ["", "-", "0x", "1.5", "'ab'", "'", "12a", "0b2", "--1", "0æ"] {
            assert_eq!(parse(word), None, "{word}");
        }
        assert_eq!(parse("99999999999999999999999"), Some(i64::MAX));
    }
}
