//! Texts and numbers that are written where only a name will do.

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::support::printable::clipped;
use crate::support::unicode::is_quote;

fn is_any_quote(character: char) -> bool {
    is_quote(character) || matches!(character, '"' | '“' | '”' | '„' | '«' | '»')
}

/// A text in quotes, which may hold spaces and comment marks.
pub struct QuotedText<'a> {
    text: &'a str,
    /// With the quotes.
    span: Span,
}

impl<'a> QuotedText<'a> {
    /// The text that starts at `word`, if that opens a quote. It ends with its line at the latest.
    pub fn at(lines: &'a [String], word: Token) -> Option<QuotedText<'a>> {
        let line = &lines[word.span.line - 1];
        let inner = line[word.span.start..].strip_prefix(is_any_quote)?;
        let is_single = word.text.starts_with(is_quote);
        let closing = inner.match_indices(|next| is_any_quote(next) && is_quote(next) == is_single).next();
        let (length, quote) = closing.unwrap_or((inner.len(), ""));
        let end = line.len() - inner.len() + length + quote.len();
        Some(QuotedText { text: &inner[..length], span: Span { end, ..word.span } })
    }

    pub fn holds(&self, word: &Token) -> bool {
        word.span.line == self.span.line && word.span.start < self.span.end
    }

    /// `name` is what the constant might be called.
    pub fn report(&self, cause: &str, name: &str, diagnostics: &mut Diagnostics) {
        let text = clipped(self.text, 40);
        let remedy =
            format!("put the line `{name} {text}` in a `const {{ }}` block, and write `printconst {name}`");
        diagnostics.error(self.span, cause, remedy);
    }
}

pub fn declare_variable(number: &str) -> String {
    format!("operands are names: declare a variable with the value {number} in `var {{ }}`, and use its name")
}

#[cfg(test)]
mod tests {
    use crate::backend::machines::testing::check_diagnostics;

    #[test]
    fn a_text_in_quotes_is_sent_to_const() {
        let remedy = |text: &str| {
            format!("put the line `message {text}` in a `const {{ }}` block, and write `printconst message`")
        };
        check_diagnostics(
            "vnvm",
            &[
                ("def { main { print \"hi\" exit } }", &[&remedy("hi")]),
                ("def { main {|printconst “add it; then exit”|exit } }", &[&remedy("add it; then exit")]),
                ("def { main {|print 'a b'|print \"it's|exit } }", &[&remedy("a b"), &remedy("it's")]),
                ("var { message \"hi there\" x 1 } def { main { exit } }", &[&remedy("hi there")]),
            ],
        );
    }
}
