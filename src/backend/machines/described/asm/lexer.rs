//! Splits a line into words and marks, by a description's notation.

use crate::backend::machines::described::model::notation::Notation;
use crate::backend::text::lexer::{self, Scanner, Token, is_word_character};
use crate::support::unicode::is_separator;

/// Tokens past this many on one line are read as one, so that a huge line costs no more than its length.
const MAX_TOKENS: usize = 4096;

/// Whether the text is a single word, as a mnemonic must be.
pub fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| is_word_character(first) && !first.is_numeric())
        && token_length(text) == text.len()
}

/// Whether the token could be a label.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '.'))
}

/// The length of the word, the quoted text or the single mark that `text` starts with.
pub fn token_length(text: &str) -> usize {
    if let Some(inner) = text.strip_prefix(['"', '“', '„']) {
        let mut is_escaped = false;
        let closes = |character: char| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = character == '\\' && !was_escaped;
            !was_escaped && matches!(character, '"' | '”' | '“')
        };
        return inner.split_once(closes).map_or(text.len(), |(_, rest)| text.len() - rest.len());
    }
    // A hyphen between letters is part of a name, as in `loop-end`.
    let ends = |&(offset, character): &(usize, char)| {
        let joins = character == '-' && is_name(text) && text[offset + 1..].starts_with(char::is_alphabetic);
        !is_word_character(character) && !joins
    };
    lexer::token_length(text, |text| text.char_indices().find(ends).map_or(text.len(), |(offset, _)| offset))
}

/// The tokens of `text` from the byte `start` on, and its comment. Commas count as spaces.
pub fn tokens<'a>(
    notation: &Notation,
    text: &'a str,
    line: usize,
    start: usize,
) -> (Vec<Token<'a>>, Token<'a>) {
    let mut scanner = Scanner { text, line, offset: start };
    let mut found = Vec::new();
    loop {
        let rest = scanner.skip(is_separator);
        if rest.is_empty() || notation.comment_marks.iter().any(|mark| rest.starts_with(mark)) {
            return (found, scanner.take_rest());
        }
        let length = if found.len() == MAX_TOKENS { rest.len() } else { token_length(rest) };
        // A comment mark such as `.` or `$` ends a word that it could be part of.
        let marks = notation.comment_marks.iter().filter(|mark| mark.starts_with(is_word_character));
        let marks = marks.filter(|_| rest.starts_with(is_word_character));
        found.push(scanner.take(marks.filter_map(|mark| rest[..length].find(mark)).min().unwrap_or(length)));
    }
}
