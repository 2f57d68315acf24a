//! Splits a line into tokens: the scanner that every syntax uses, and the syntax of the machines in Rust.

use super::span::Span;
use crate::support::unicode::{is_mark, is_quote, is_separator};

/// A word or a comment in a line of source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// Its text.
    pub text: &'a str,
    /// Where it stands.
    pub span: Span,
}

impl Token<'_> {
    /// Whether it is this word, in any letter case.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }
}

fn starts_comment(text: &str) -> bool {
    text.starts_with([';', '#']) || text.starts_with("//")
}

/// The length of the character literal that `text` starts with, which may hold a comment mark or a space.
fn character_literal(text: &str) -> Option<usize> {
    let inner = text.strip_prefix(is_quote)?;
    let closed_after = |count| {
        let (index, close) = inner.char_indices().skip(count).find(|&(_, next)| !is_mark(next))?;
        is_quote(close).then(|| text.len() - inner.len() + index + close.len_utf8())
    };
    inner.starts_with('\\').then(|| closed_after(2)).flatten().or_else(|| closed_after(1))
}

/// Whether a name in an expression, or on a described machine, may hold the character.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || is_mark(character) || matches!(character, '_' | '.' | '$')
}

/// The length of the token that `text` starts with: a character literal, or else what `length` finds there,
/// or else one character.
pub fn token_length(text: &str, length: impl FnOnce(&str) -> usize) -> usize {
    character_literal(text).unwrap_or_else(|| length(text).max(text.ceil_char_boundary(1)))
}

/// Cuts tokens off the front of a line. Each syntax says what separates them, and how long each is.
#[derive(Clone)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub line: usize,
    pub offset: usize,
}

impl<'a> Scanner<'a> {
    /// Moves past any separators, and returns what follows them.
    pub fn skip(&mut self, is_separator: fn(char) -> bool) -> &'a str {
        let rest = self.text[self.offset..].trim_start_matches(is_separator);
        self.offset = self.text.len() - rest.len();
        rest
    }

    pub fn take(&mut self, length: usize) -> Token<'a> {
        let span = Span { line: self.line, start: self.offset, end: self.offset + length };
        self.offset = span.end;
        Token { text: &self.text[span.start..span.end], span }
    }

    pub fn take_rest(&mut self) -> Token<'a> {
        self.take(self.text.len() - self.offset)
    }
}

/// The words of one line, up to its comment. A brace is a word by itself.
#[derive(Clone)]
pub struct Tokens<'a>(Scanner<'a>);

/// Whether the line opens or closes a code block in Markdown.
pub fn is_fence(text: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| text.trim_start_matches(is_separator).starts_with(fence))
}

pub fn tokens(text: &str, line: usize) -> Tokens<'_> {
    Tokens(Scanner { text: if is_fence(text) { "" } else { text }, line, offset: 0 })
}

/// The words of each line, numbered from 1.
pub fn tokenize(lines: &[String]) -> impl Iterator<Item = Tokens<'_>> {
    lines.iter().zip(1..).map(|(text, line)| tokens(text, line))
}

impl<'a> Tokens<'a> {
    /// Takes the rest of the line after one separator, comment marks included.
    pub fn rest(&mut self) -> Token<'a> {
        let next = self.0.text[self.0.offset..].chars().next();
        self.0.take(next.filter(|&next| is_separator(next)).map_or(0, char::len_utf8));
        self.0.take_rest()
    }

    /// The line's comment with its mark; empty where there is none.
    pub fn comment(mut self) -> Token<'a> {
        self.by_ref().for_each(drop);
        self.0.take_rest()
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest =
            Some(self.0.skip(is_separator)).filter(|rest| !rest.is_empty() && !starts_comment(rest))?;
        let ends_word = |&(index, character): &(usize, char)| {
            is_separator(character) || matches!(character, '{' | '}') || starts_comment(&rest[index..])
        };
        let word = |rest: &str| rest.char_indices().find(ends_word).map_or(rest.len(), |(index, _)| index);
        Some(self.0.take(token_length(rest, word)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<&str> {
        tokens(text, 1).map(|token| token.text).collect()
    }

    #[test]
    fn separators_and_comments() {
        assert_eq!(words("\tMOV\u{A0}A,B// c"), ["MOV", "A", "B"]);
        assert_eq!(words("SETT ';' # mark"), ["SETT", "';'"]);
        assert_eq!(words("SETT ' '"), ["SETT", "' '"]);
        assert_eq!(words("def{main{}}"), ["def", "{", "main", "{", "}", "}"]);
        assert_eq!(words("```asm"), [""; 0]);
        assert_eq!(tokens("SETT '#' ; why", 1).comment().text, "; why");
    }
}
