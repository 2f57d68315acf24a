//! Reads the sections and blocks. Instructions are left as words, since a name may be spelled like one.

use super::literals::QuotedText;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::{Token, Tokens, tokens};
use crate::support::number::{self, looks_numeric};
use crate::support::printable::quoted;

const SECTIONS: [&str; 3] = ["var", "const", "def"];

pub enum Initial<'a> {
    /// `None` where the value is missing.
    Number(Option<Token<'a>>),
    Text(Token<'a>),
    /// An error has been reported.
    Refused,
}

pub struct Declaration<'a> {
    pub name: Token<'a>,
    /// The function that a static belongs to.
    pub owner: Option<&'a str>,
    pub initial: Initial<'a>,
}

pub struct Function<'a> {
    pub name: Token<'a>,
    pub body: Vec<Token<'a>>,
}

#[derive(Default)]
pub struct Parsed<'a> {
    pub data: Vec<Declaration<'a>>,
    pub functions: Vec<Function<'a>>,
}

/// The words of the whole file.
#[derive(Clone)]
struct Words<'a> {
    line: Tokens<'a>,
    later: std::iter::Zip<std::slice::Iter<'a, String>, std::ops::RangeFrom<usize>>,
}

impl<'a> Iterator for Words<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            if let Some(token) = self.line.next() {
                return Some(token);
            }
            let (text, line) = self.later.next()?;
            self.line = tokens(text, line);
        }
    }
}

struct Parser<'a, 'd> {
    lines: &'a [String],
    words: Words<'a>,
    parsed: Parsed<'a>,
    diagnostics: &'d mut Diagnostics,
}

pub fn parse<'a>(lines: &'a [String], diagnostics: &mut Diagnostics) -> Parsed<'a> {
    let words = Words { line: tokens("", 0), later: lines.iter().zip(1..) };
    let mut parser = Parser { lines, words, parsed: Parsed::default(), diagnostics };
    while let Some(name) = parser.words.next() {
        parser.section(name);
    }
    parser.parsed
}

impl<'a> Parser<'a, '_> {
    fn take_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        let mut ahead = self.words.clone();
        let token = ahead.next().filter(wanted)?;
        self.words = ahead;
        Some(token)
    }

    /// Whether a block of one of these names starts here; of any name, where there are none.
    fn block_ahead(&self, names: &[&str]) -> bool {
        let mut ahead = self.words.clone();
        let named =
            ahead.next().is_some_and(|word| names.is_empty() || names.iter().any(|name| word.is(name)));
        named && ahead.next().is_some_and(|brace| brace.is("{"))
    }

    fn open(&mut self, name: Token) {
        if self.take_if(|brace| brace.is("{")).is_none() {
            let remedy = format!("write {}", quoted(&format!("{} {{", name.text)));
            self.diagnostics.error(name.span, format!("{} needs a `{{` after it", quoted(name.text)), remedy);
        }
    }

    /// The next word inside the block that `name` opened. `escaped` says that the next block has begun.
    fn inside(&mut self, name: Token, escaped: impl Fn(&Self) -> bool) -> Option<Token<'a>> {
        if self.take_if(|brace| brace.is("}")).is_some() {
            return None;
        }
        let word = if escaped(self) { None } else { self.words.next() };
        if word.is_none() {
            let cause = format!("the block {} is never closed", quoted(name.text));
            self.diagnostics.error(name.span, cause, "add a `}` at its end");
        }
        word
    }

    fn section(&mut self, name: Token<'a>) {
        let Some(&section) = SECTIONS.iter().find(|section| name.is(section)) else {
            return self.stray(name);
        };
        self.open(name);
        match section {
            "var" => self.variables(name, None),
            "const" => self.constants(name),
            _ => self.functions(name),
        }
    }

    fn stray(&mut self, word: Token) {
        if word.is("}") {
            return self.diagnostics.error(
                word.span,
                "this `}` closes nothing",
                "remove it, or look for a missing `{`",
            );
        }
        let otherwise = "variables go in `var { }`, texts in `const { }` and functions in `def { }`";
        let remedy = self.diagnostics.suggest(word.text, SECTIONS, otherwise);
        self.diagnostics.error(word.span, format!("{} is no section", quoted(word.text)), remedy);
        while !self.block_ahead(&SECTIONS) && self.words.next().is_some() {}
    }

    fn variables(&mut self, block: Token, owner: Option<&'a str>) {
        while let Some(name) = self.inside(block, |parser| parser.block_ahead(&[])) {
            if let Some(sign) = self.take_if(|sign| sign.is("=")) {
                self.diagnostics.error(sign.span, "a value follows its name without `=`", "remove the `=`");
            }
            let belongs = |value: &Token| {
                !value.is("}") && (value.span.line == name.span.line || looks_numeric(value.text))
            };
            let value = self.take_if(belongs);
            let text = value.filter(|value| number::parse(value.text).is_none());
            let initial = match text.and_then(|value| QuotedText::at(self.lines, value)) {
                Some(text) => {
                    text.report("a variable holds a number, not a text", name.text, self.diagnostics);
                    while self.take_if(|word| text.holds(word)).is_some() {}
                    Initial::Refused
                }
                None => Initial::Number(value),
            };
            self.parsed.data.push(Declaration { name, owner, initial });
        }
    }

    fn constants(&mut self, block: Token) {
        // Any other name before a brace is a constant whose text starts with one.
        while let Some(name) = self.inside(block, |parser| parser.block_ahead(&SECTIONS)) {
            let text = self.words.line.rest();
            self.parsed.data.push(Declaration { name, owner: None, initial: Initial::Text(text) });
            let is_last = self.block_ahead(&SECTIONS) || self.words.clone().next().is_none();
            if is_last && text.text.trim_end().ends_with('}') {
                let cause = "a text takes the rest of its line, so this `}` does not close the block";
                return self.diagnostics.error(text.span, cause, "put the `}` on a line of its own");
            }
        }
    }

    fn functions(&mut self, block: Token) {
        while let Some(name) = self.inside(block, |_| false) {
            self.open(name);
            let mut body = Vec::new();
            let next_function = |parser: &Self| parser.block_ahead(&[]) && !parser.block_ahead(&["static"]);
            while let Some(word) = self.inside(name, next_function) {
                if word.is("static") && self.take_if(|brace| brace.is("{")).is_some() {
                    self.variables(word, Some(name.text));
                } else {
                    body.push(word);
                }
            }
            self.parsed.functions.push(Function { name, body });
        }
    }
}

/// Where to report something that the file lacks.
pub fn start_of(parsed: &Parsed) -> Span {
    parsed.functions.first().map_or(Span { line: 1, ..Span::default() }, |function| function.name.span)
}
