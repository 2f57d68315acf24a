//! A pasted text, and the decorations that have been removed from it so far.

use std::ops::Range;

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::tokens;
use crate::support::line_ranges;
use crate::support::unicode::is_separator;

/// A kind of decoration, in the order in which a note names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decoration {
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
    /// Reports of ambiguous text, and of skipped lines that look like code.
    pub problems: Diagnostics,
    decorations: Vec<Decoration>,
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
            problems: Diagnostics::default(),
            decorations: Vec::new(),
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

    pub(super) fn blank(&mut self, row: usize, bytes: Range<usize>, decoration: Decoration) {
        let text = &mut self.code[row];
        if bytes.end == text.len() {
            // Spaces here would become part of a text constant, which takes the rest of its line.
            text.truncate(bytes.start);
        } else {
            text.replace_range(bytes.clone(), &" ".repeat(bytes.len()));
        }
        if !self.decorations.contains(&decoration) {
            self.decorations.push(decoration);
            self.decorations.sort();
        }
    }

    /// Blanks the first `length` bytes after the indentation, which make the line an item of a list.
    pub(super) fn blank_mark(&mut self, row: usize, length: usize, decoration: Decoration) {
        let start = self.unindented(row).0;
        self.blank(row, start..start + length, decoration);
        self.is_item[row] = true;
    }

    pub(super) fn skip_as_prose(&mut self, row: usize) {
        self.code[row].clear();
        self.prose.push(row + 1);
    }

    /// Tells the user what was left out. `None` where nothing was.
    pub fn note(&self) -> Option<String> {
        let name = |decoration: &Decoration| match decoration {
            Decoration::Numbers => "the line numbers",
            Decoration::Bullets => "the bullets",
            Decoration::QuoteMarks => "the `>` marks",
            Decoration::Quotes => "the quotes",
            Decoration::Braces => "the braces",
            Decoration::BlockComments => "the `/* */` comments",
            Decoration::OutsideFence => "the text outside the code fence",
        };
        let mut parts: Vec<String> = self.decorations.iter().map(name).map(String::from).collect();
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
