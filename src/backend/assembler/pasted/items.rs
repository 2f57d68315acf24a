//! Removes the number, bullet, quotes or braces from each line of a list or an array.
//!
//! A decoration counts only if most lines have it. A few may lack it, so that the editor can add a line.

use std::ops::Range;

use super::page::{Decoration, LineNumber, Page};
use super::vocabulary::Vocabulary;
use crate::backend::text::Span;
use crate::backend::text::lexer::tokens;
use crate::support::number;
use crate::support::unicode::is_separator;

/// The last two are what Word's own bullets turn into in plain text.
const BULLETS: &str = "•◦▪▫‣⁃●○■□·∙*+\u{F0B7}\u{F0A7}";

/// The rows of code for which `find` finds something, if that is most of them.
fn on_most_rows<T>(page: &Page, find: impl Fn(&str) -> Option<T>) -> Vec<(usize, T)> {
    let rows = page.rows_with_code();
    let found: Vec<(usize, T)> =
        rows.iter().filter_map(|&row| Some((row, find(page.unindented(row).1)?))).collect();
    if found.len() * 2 > rows.len() { found } else { Vec::new() }
}

/// The `>` that a reply or a Markdown quotation puts before each line.
pub fn blank_quote_marks(page: &mut Page) {
    let marks =
        |text: &str| text.starts_with('>').then(|| text.len() - text.trim_start_matches(['>', ' ']).len());
    for (row, length) in on_most_rows(page, marks) {
        page.blank_mark(row, length, Decoration::QuoteMarks);
    }
}

pub fn blank_list_marks(page: &mut Page) {
    for (row, (length, value)) in on_most_rows(page, line_number) {
        let start = page.unindented(row).0;
        page.numbers.push(LineNumber { span: Span { line: row + 1, start, end: start + length }, value });
        page.blank_mark(row, length, Decoration::Numbers);
    }
    for (row, length) in on_most_rows(page, bullet) {
        page.blank_mark(row, length, Decoration::Bullets);
    }
}

/// The length and value of a leading `1.`, `0:`, `2)`, `(3)`, `[4]`, `5 |`, `0x06:` or bare `7`.
fn line_number(text: &str) -> Option<(usize, i64)> {
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let rest = inner.trim_start_matches(|next: char| next.is_ascii_alphanumeric());
    let value = number::parse(&inner[..inner.len() - rest.len()])?;
    let after_mark = rest.trim_start_matches([' ', '\t']).strip_prefix(['.', ':', ')', ']', '|', '│']);
    let rest = match after_mark {
        Some(rest) if !rest.starts_with(|next: char| next.is_ascii_digit()) => rest,
        None if rest.is_empty() || rest.starts_with(char::is_whitespace) => rest,
        _ => return None,
    };
    Some((text.len() - rest.len(), value))
}

/// The length of a leading bullet.
fn bullet(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(|first| BULLETS.contains(first) || number::is_minus(first))?;
    (rest.is_empty() || rest.starts_with(char::is_whitespace) || text.starts_with('•'))
        .then_some(text.len() - rest.len())
}

/// Quotes or braces around an instruction, by offsets into its unindented line.
struct Wrapper {
    decoration: Decoration,
    inside: Range<usize>,
    /// Where the line goes on after the closing mark and its comma.
    end: usize,
}

/// Reads `"MOV A 2",` and `{ipsh, 2},`, as an array in C or Python holds a program.
pub fn blank_wrappers(page: &mut Page, vocabulary: &Vocabulary) {
    let find = |text: &str| wrapper(text, vocabulary);
    keep_array(page, |text| find(text).is_some());
    for (row, Wrapper { decoration, inside, end }) in on_most_rows(page, find) {
        let start = page.unindented(row).0;
        let rest = &page.code[row][start + end..];
        let rest = rest.trim_start_matches(is_separator);
        if find(rest).is_some() {
            let span = page.span(row);
            let span = Span { start: span.end - rest.len(), ..span };
            page.problems.error(
                span,
                "this is a second instruction on the line",
                "put each on a line of its own",
            );
            page.blank(row, start + end..span.end, decoration);
        }
        page.blank(row, start + inside.end..start + end, decoration);
        page.blank_mark(row, inside.start, decoration);
    }
}

fn wrapper(text: &str, vocabulary: &Vocabulary) -> Option<Wrapper> {
    let opening = text.chars().next()?;
    let (decoration, closers): (Decoration, &[char]) = match opening {
        '{' => (Decoration::Braces, &['}']),
        '"' | '“' | '„' | '”' => (Decoration::Quotes, &['"', '”', '“']),
        '\'' | '‘' => (Decoration::Quotes, &['\'', '’']),
        '`' => (Decoration::Quotes, &['`']),
        _ => return None,
    };
    let start = opening.len_utf8();
    // A closing mark in mid-line belongs to a character, as in `"SETT '"'",`.
    let ends_item = |&(offset, mark): &(usize, &str)| {
        let rest = text[offset + mark.len()..].trim_start();
        offset >= start && (rest.is_empty() || rest.starts_with([',', ';', '#', '/', '}', ']', ')']))
    };
    let (close, mark) = text.match_indices(closers).find(ends_item)?;
    // The array's closing bracket may follow its last item.
    let is_tail = |next: char| next.is_whitespace() || matches!(next, ',' | '}' | ']' | ')');
    let end = text.len() - text[close + mark.len()..].trim_start_matches(is_tail).len();
    let inside = text[start..close].strip_suffix("\\n").unwrap_or(&text[start..close]);
    let length =
        if decoration == Decoration::Braces { without_filler(inside, vocabulary)? } else { inside.len() };
    Some(Wrapper { decoration, inside: start..start + length, end })
}

/// The length of an instruction without the 0 that fills the place of an operand, as in `{ihlt, 0}`.
/// `None` for a block of the program's own, as `vnvm` has.
fn without_filler(inside: &str, vocabulary: &Vocabulary) -> Option<usize> {
    let words: Vec<_> = tokens(inside, 0).take(4).collect();
    match words[..] {
        [head, filler] if filler.is("0") && vocabulary.operand_counts(head.text).first() == Some(&0) => {
            Some(head.span.end)
        }
        [_] => Some(inside.len()),
        [head, ..] if inside[head.span.end..].trim_start().starts_with(',') => Some(inside.len()),
        _ => None,
    }
}

/// If the items are the lines of one array, skips its declaration and the C or Python around it.
fn keep_array(page: &mut Page, is_item: impl Fn(&str) -> bool) {
    let rows = page.rows_with_code();
    let text = |index: usize| page.unindented(rows[index]).1;
    let opens = |index: usize| {
        let code = &text(index)[..tokens(text(index), 0).comment().span.start];
        code.contains('=') && code.trim_end().ends_with(['{', '[', '('])
    };
    let mut arrays = (1..rows.len()).filter(|&index| opens(index - 1) && is_item(text(index)));
    let Some(first) = arrays.next() else { return };
    let second = arrays.next();
    let last_item =
        (first..second.unwrap_or(rows.len())).rfind(|&index| is_item(text(index))).unwrap_or(first);
    let closing = (first..rows.len()).find(|&index| text(index).starts_with(['}', ']', ')']));
    let end = closing.unwrap_or(last_item + 1);
    if let Some(second) = second {
        let cause = format!("this array and the one on line {} both hold a program", rows[first - 1] + 1);
        page.problems.error(page.span(rows[second - 1]), cause, "keep the one to run, and remove the other");
    }
    rows[..first].iter().chain(&rows[end..]).for_each(|&row| page.skip_as_prose(row));
}
