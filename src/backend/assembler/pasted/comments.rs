//! Removes `/* … */` comments, which no machine has but students know from C.

use super::page::{Decoration, Page};
use super::vocabulary::Vocabulary;
use crate::backend::text::Span;
use crate::backend::text::lexer::tokens;
use crate::support::number::looks_numeric;

pub fn blank_block_comments(page: &mut Page, vocabulary: &Vocabulary) {
    // Each round blanks what it finds, so a line of many comments would be read over and over.
    const MAX_ON_A_LINE: usize = 8;
    for row in 0..page.code.len() {
        for _ in 0..MAX_ON_A_LINE {
            let Some(start) = opening(&page.code[row], vocabulary) else { break };
            let Some((last_row, end)) = closing(&page.code, row, start + 2) else {
                let span = Span { line: row + 1, start, end: start + 2 };
                page.problems.error(span, "this comment is never closed", "add `*/` at its end");
                return page.blank(row, start..page.code[row].len(), Decoration::BlockComments);
            };
            for inside in row..=last_row {
                let from = if inside == row { start } else { 0 };
                let to = if inside == last_row { end } else { page.code[inside].len() };
                page.blank(inside, from..to, Decoration::BlockComments);
            }
        }
    }
}

/// Where a comment starts. After a name and more words, `/*` may be part of a text constant.
fn opening(text: &str, vocabulary: &Vocabulary) -> Option<usize> {
    let start = text.find("/*").filter(|&start| start < tokens(text, 0).comment().span.start)?;
    let before: Vec<&str> = tokens(&text[..start], 0).map(|word| word.text).collect();
    let follows_code = match before[..] {
        [] => true,
        // On some machines a single slash starts a comment.
        _ if before.iter().any(|word| word.starts_with('/')) => false,
        [_, value] if looks_numeric(value) => true,
        [first, ..] if vocabulary.has(first) || !first.starts_with(char::is_alphabetic) => true,
        // A block that opens, or a label before an instruction.
        [_, second, ..] => second == "{" || (vocabulary.has(second) && before.len() <= 3),
        [_] => false,
    };
    follows_code.then_some(start)
}

/// The row of the next `*/`, and the offset after it.
fn closing(lines: &[String], row: usize, offset: usize) -> Option<(usize, usize)> {
    let starts = std::iter::once(offset).chain(std::iter::repeat(0));
    (row..lines.len())
        .zip(starts)
        .find_map(|(row, start)| Some((row, start + lines[row][start..].find("*/")? + 2)))
}
