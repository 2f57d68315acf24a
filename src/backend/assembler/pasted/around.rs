//! Removes the text before and after the program: the rest of a Markdown page, or sentences.

use std::ops::Range;

use super::page::{Decoration, Page};
use super::vocabulary::Vocabulary;
use crate::backend::assembler::misspelling::is_capitalised;
use crate::backend::text::lexer::{is_fence, tokens};
use crate::support::number::looks_numeric;

/// Where the text has code fences, leaves only the block that holds the program.
pub fn keep_fenced_block(page: &mut Page, vocabulary: &Vocabulary) {
    let blocks = fenced_blocks(&page.code);
    let holds_program = |block: &&Range<usize>| vocabulary.is_program(&page.code[(*block).clone()]);
    let programs: Vec<&Range<usize>> = blocks.iter().filter(holds_program).collect();
    let kept = match (&programs[..], &blocks[..]) {
        ([only], _) => (*only).clone(),
        ([], [only]) if !vocabulary.is_program(&page.code) => only.clone(),
        ([], _) => return,
        ([first, second, ..], _) => {
            let fence = second.start - 1;
            let cause =
                format!("this code block and the one from line {} both hold a program", first.start + 1);
            let remedy = "keep the one to run and remove the other, or join them into one block";
            page.problems.error(page.span(fence), cause, remedy);
            (*first).clone()
        }
    };
    let is_unfenced = |row: usize| {
        blocks.get(blocks.partition_point(|block| block.end <= row)).is_none_or(|block| row < block.start)
    };
    let outside = (0..kept.start).chain(kept.end..page.code.len());
    if let Some(row) =
        outside.clone().find(|&row| is_unfenced(row) && vocabulary.is_instruction(&page.code[row]))
    {
        let cause = "this is outside the code fence, so it is not read";
        page.problems.warning(page.span(row), cause, "if it belongs to the program, move it inside");
    }
    outside.for_each(|row| page.blank(row, 0..page.code[row].len(), Decoration::OutsideFence));
}

/// The rows between each pair of fences.
fn fenced_blocks(lines: &[String]) -> Vec<Range<usize>> {
    let fences: Vec<usize> = (0..lines.len()).filter(|&row| is_fence(&lines[row])).collect();
    match fences[..] {
        // The other fence was not copied, so the program may be on either side.
        [only] => vec![0..only, only + 1..lines.len()],
        _ => fences.chunks(2).map(|pair| pair[0] + 1..pair.get(1).copied().unwrap_or(lines.len())).collect(),
    }
}

/// Skips the sentences before the first instruction and after the last. One among the instructions stays,
/// since it may be a mistyped one.
pub fn blank_prose(page: &mut Page, vocabulary: &Vocabulary) {
    let rows = page.rows_with_code();
    let is_list = page.is_item.contains(&true);
    let is_prose = |row: &&usize| {
        let text = &page.code[**row];
        // Next to a list, a title counts as prose too.
        !page.is_item[**row]
            && has_no_code(text, vocabulary)
            && (is_sentence(text) || is_list && is_title(text))
    };
    let before = rows.iter().take_while(is_prose).count();
    let after = rows[before..].iter().rev().take_while(is_prose).count();
    if before < rows.len() {
        rows[..before].iter().chain(&rows[rows.len() - after..]).for_each(|&row| page.skip_as_prose(row));
    }
}

/// The second word counts too, as a label may come first.
fn has_no_code(text: &str, vocabulary: &Vocabulary) -> bool {
    let mut words = tokens(text, 0).map(|word| word.text);
    let starts_as_code = words.next().is_some_and(|first| vocabulary.nearly_has(first))
        || words.next().is_some_and(|second| vocabulary.has(second));
    !starts_as_code && text.contains(char::is_alphabetic) && !text.contains(['{', '}'])
}

fn is_title(text: &str) -> bool {
    tokens(text, 0).next().is_some_and(|first| is_capitalised(first.text))
}

fn is_sentence(text: &str) -> bool {
    let words: Vec<&str> = tokens(text, 0).map(|word| word.text).collect();
    let [first, second, .., last] = words[..] else { return false };
    let may_be_mnemonic = !first.contains(char::is_lowercase) && first.chars().count() > 1;
    !may_be_mnemonic && !looks_numeric(second) && last.ends_with(['.', ':', '!', '?'])
}
