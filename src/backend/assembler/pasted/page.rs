//! A pasted text while its decorations are taken off.

use std::ops::Range;

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostic;
use crate::backend::text::lexer::tokens;
use crate::support::line_ranges;
use crate::support::unicode::is_separator;

/// A kind of decoration, in the order in which a note names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Numbers,
    Bullets,
    QuoteMarks,
    Quotes,
    Braces,
    BlockComments,
    OutsideFence,
}

/// A number in front of a line.
#[derive(Clone, Copy, Debug)]
pub struct LineNumber {
    pub span: Span,
    pub value: i64,
}

pub struct Page {
    /// The lines with spaces in place of what is not code. A line may be cut short, but nothing in it moves.
    pub code: Vec<String>,
    pub numbers: Vec<LineNumber>,
    /// What is too unclear to be read, and what is skipped though it looks like code.
    pub problems: Vec<Diagnostic>,
    forms: Vec<Form>,
    /// The lines that are skipped as prose, from 1.
    prose: Vec<usize>,
    /// For each row, whether it is an item of a list or of an array.
    pub(super) is_item: Vec<bool>,
}

impl Page {
    pub(super) fn new(lines: &[String]) -> Page {
        Page {
            code: lines.to_vec(),
            numbers: Vec::new(),
            problems: Vec::new(),
            forms: Vec::new(),
            prose: Vec::new(),
            is_item: vec![false; lines.len()],
        }
    }

    /// The indices of the lines that still hold more than a comment.
    pub(super) fn rows_with_code(&self) -> Vec<usize> {
        // On some machines a single slash starts a comment.
        let has_code = |text: &str| tokens(text, 0).next().is_some_and(|first| !first.text.starts_with('/'));
        (0..self.code.len()).filter(|&row| has_code(&self.code[row])).collect()
    }

    /// The line without its indentation, and the offset where that ends.
    pub(super) fn unindented(&self, row: usize) -> (usize, &str) {
        let text = self.code[row].trim_start_matches(is_separator);
        (self.code[row].len() - text.len(), text)
    }

    /// The span of the whole line, without its indentation.
    pub(super) fn span(&self, row: usize) -> Span {
        Span { line: row + 1, start: self.unindented(row).0, end: self.code[row].len() }
    }

    pub(super) fn blank(&mut self, row: usize, bytes: Range<usize>, form: Form) {
        let text = &mut self.code[row];
        if bytes.end == text.len() {
            // Spaces here would become part of a text constant, which takes the rest of its line.
            text.truncate(bytes.start);
        } else {
            text.replace_range(bytes.clone(), &" ".repeat(bytes.len()));
        }
        if !self.forms.contains(&form) {
            self.forms.push(form);
            self.forms.sort();
        }
    }

    pub(super) fn blank_line(&mut self, row: usize, form: Form) {
        self.blank(row, 0..self.code[row].len(), form);
    }

    pub(super) fn skip_as_prose(&mut self, row: usize) {
        self.code[row].clear();
        self.prose.push(row + 1);
    }

    /// Tells the user what was left out. `None` where nothing was.
    pub fn note(&self) -> Option<String> {
        let name = |form: &Form| match form {
            Form::Numbers => "the line numbers",
            Form::Bullets => "the bullets",
            Form::QuoteMarks => "the `>` marks",
            Form::Quotes => "the quotes",
            Form::Braces => "the braces",
            Form::BlockComments => "the `/* */` comments",
            Form::OutsideFence => "the text outside the code fence",
        };
        let mut parts: Vec<String> = self.forms.iter().map(name).map(String::from).collect();
        if !self.prose.is_empty() {
            let mut lines = self.prose.clone();
            lines.sort_unstable();
            parts.push(format!("the text on {}", line_ranges(&lines, 3)));
        }
        let last = parts.pop()?;
        let list = if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) };
        Some(format!("the program is read without {list}"))
    }
}
