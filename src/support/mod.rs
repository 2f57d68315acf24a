//! General helpers for text, which know nothing of machines.

#[cfg(feature = "cli")]
pub mod ascii;
pub mod bounded;
pub mod charset;
#[cfg(feature = "cli")]
pub mod completion;
pub mod document;
pub mod encoding;
#[cfg(feature = "cli")]
pub mod layout;
pub mod names;
pub mod number;
pub mod printable;
pub mod toml;
pub mod unicode;

/// The largest program, theme, lesson, spec or input file that is read.
pub const MAX_FILE_BYTES: usize = 4 << 20;

/// Past this many, diagnostics are counted but neither shown nor given a suggestion, which keeps the
/// time for a large broken file in proportion to its size.
pub const MAX_SHOWN: usize = 100;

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
