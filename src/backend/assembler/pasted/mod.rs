//! Finds the program in text as it is pasted: numbered, bulleted, quoted, in braces or among prose.
//!
//! What is not code is blanked out byte for byte in a copy of the lines. The assemblers read the copy, so
//! every span still points into the file as it is shown and saved.

mod around;
mod comments;
mod items;
mod numbers;
mod page;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use numbers::check_numbers;
pub use page::Page;
pub use vocabulary::Vocabulary;

/// `None` if the text has no such decoration.
pub fn unwrap(lines: &[String], vocabulary: &Vocabulary) -> Option<Page> {
    let mut page = Page::new(lines);
    items::blank_quote_marks(&mut page);
    around::keep_fenced_block(&mut page, vocabulary);
    comments::blank_block_comments(&mut page, vocabulary);
    items::blank_list_marks(&mut page);
    items::blank_wrappers(&mut page, vocabulary);
    around::blank_prose(&mut page, vocabulary);
    (page.code != lines || !page.problems.all().is_empty()).then_some(page)
}
