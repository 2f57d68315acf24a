//! Bytes to text, text to tokens, and diagnostics that point into the text.

pub mod ascii;
pub mod charset;
pub mod diagnostic;
pub mod document;
pub mod encoding;
pub mod expression;
pub mod lexer;
#[cfg(feature = "cli")]
pub mod mistakes;
pub mod names;
pub mod number;
pub mod printable;
mod span;
pub mod unicode;

pub use span::Span;

/// The largest program, theme, lesson, spec or input file that is read.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// `1 step`, `2 steps`.
pub fn counted<N: std::fmt::Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}

/// Sorted line numbers as `line 4` or `lines 4–6, 9`, cut after `most` ranges.
pub fn line_ranges(lines: &[usize], most: usize) -> String {
    let mut ranges: Vec<String> = lines
        .chunk_by(|a, b| a + 1 == *b)
        .take(most.saturating_add(1))
        .map(|run| match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run[0].to_string(),
        })
        .collect();
    if let Some(extra) = ranges.get_mut(most) {
        *extra = "…".into();
    }
    format!("line{} {}", if lines.len() == 1 { "" } else { "s" }, ranges.join(", "))
}
