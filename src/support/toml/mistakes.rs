//! What is wrong with a file, and where.

use std::ops::Range;

use crate::support::MAX_SHOWN;

/// Some bytes of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// 0 for the file itself, 1 for the one that it inherits from, and so on.
    pub file: usize,
    pub bytes: Range<usize>,
}

impl Site {
    /// The number of the line that it starts on, and that line's bytes in `text`.
    pub fn line(&self, text: &str) -> (usize, Range<usize>) {
        let before = &text[..text.floor_char_boundary(self.bytes.start)];
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        (before.matches('\n').count() + 1, start..start + text[start..].lines().next().map_or(0, str::len))
    }
}

#[derive(Clone, Debug)]
pub struct Found {
    pub site: Site,
    pub cause: String,
    /// Empty where the cause has it too.
    pub remedy: String,
}

#[derive(Debug, Default)]
pub struct Mistakes {
    pub(super) found: Vec<Found>,
    /// The lines that are no TOML. Whatever else is wrong with them follows from that.
    pub(super) broken_lines: Vec<Site>,
}

impl Mistakes {
    /// Returns `None`, so that a reader can report and give up in one statement.
    pub fn add<T>(&mut self, site: &Site, cause: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.note(site, cause, remedy);
        None
    }

    /// A site gets one mistake, though its text may be read more than once. An empty site may get several.
    pub fn note(&mut self, site: &Site, cause: impl Into<String>, remedy: impl Into<String>) {
        let cause = cause.into();
        let is_known =
            |found: &Found| found.site == *site && (found.cause == cause || !site.bytes.is_empty());
        let is_broken = |line: &Site| line.file == site.file && line.bytes.contains(&site.bytes.start);
        if self.found.len() < MAX_SHOWN
            && !self.found.iter().any(is_known)
            && !self.broken_lines.iter().any(is_broken)
        {
            self.found.push(Found { site: site.clone(), cause, remedy: remedy.into() });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// In the order of the files and their text.
    pub fn into_sorted(mut self) -> Vec<Found> {
        self.found.sort_by_key(|found| (found.site.file, found.site.bytes.start));
        self.found
    }
}
