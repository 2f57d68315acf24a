//! What is wrong with a description, and where.

use std::ops::Range;

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostic;
use crate::support::{MAX_SHOWN, printable};

/// Some bytes of one of a description's files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// 0 for the description itself, 1 for the one that it inherits from, and so on.
    pub file: usize,
    pub bytes: Range<usize>,
}

/// A file's name, as messages give it, and its text.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Found {
    site: Site,
    cause: String,
    remedy: String,
}

#[derive(Debug, Default)]
pub struct Mistakes(Vec<Found>);

impl Mistakes {
    /// Returns `None`, so that a reader can report and give up in one statement.
    pub fn add<T>(&mut self, site: &Site, cause: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.note(site, cause, remedy);
        None
    }

    /// A place gets one mistake, though its text may be read once for each form of an operand.
    pub fn note(&mut self, site: &Site, cause: impl Into<String>, remedy: impl Into<String>) {
        let cause = cause.into();
        let is_known = self
            .0
            .iter()
            .any(|found| found.site == *site && (found.cause == cause || !site.bytes.is_empty()));
        if !is_known && self.0.len() < MAX_SHOWN {
            self.0.push(Found { site: site.clone(), cause, remedy: remedy.into() });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_error(mut self, files: &[SourceFile]) -> DescriptionError {
        self.0.sort_by_key(|found| (found.site.file, found.site.bytes.start));
        let locate = |Found { site, cause, remedy }: Found| {
            let file = &files[site.file];
            let start = file.text.floor_char_boundary(site.bytes.start);
            let line_start = file.text[..start].rfind('\n').map_or(0, |end| end + 1);
            let text = file.text[line_start..].lines().next().unwrap_or("");
            let column = |offset: usize| text.floor_char_boundary(offset.max(start) - line_start);
            let line = file.text[..start].matches('\n').count() + 1;
            let span = Span { line, start: column(start), end: column(site.bytes.end) };
            let diagnostic = Diagnostic::error(span, cause, remedy);
            Mistake { file: file.name.clone(), line: text.into(), diagnostic }
        };
        DescriptionError { mistakes: self.0.into_iter().map(locate).collect() }
    }
}

/// A mistake in a machine's description.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The name of the file, which may be one that the description inherits from.
    pub file: String,
    /// The text of the line that the diagnostic is about.
    pub line: String,
    /// Where it is, its cause and its remedy.
    pub diagnostic: Diagnostic,
}

/// A description's mistakes, of which there is at least one. It displays the first.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct DescriptionError {
    pub mistakes: Vec<Mistake>,
}

impl std::fmt::Display for DescriptionError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Some(Mistake { file, diagnostic, .. }) = self.mistakes.first() else { return Ok(()) };
        let Diagnostic { span, cause, remedy, .. } = diagnostic;
        formatter.write_str(&printable::line(&format!("{file}:{}: {cause}; {remedy}", span.line)))?;
        match self.mistakes.len() {
            1 => Ok(()),
            count => write!(formatter, " (the first of {count} mistakes, which `stepback check` lists)"),
        }
    }
}
