//! A description's mistakes as diagnostics.

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostic;
use crate::support::printable;
use crate::support::toml::Mistakes;

/// A file's name, as messages give it, and its text.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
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

impl DescriptionError {
    pub fn new(mistakes: Mistakes, files: &[SourceFile]) -> DescriptionError {
        let mistakes = mistakes.into_sorted().into_iter().map(|found| {
            let file = &files[found.site.file];
            let (line, bytes) = found.site.line(&file.text);
            let text = &file.text[bytes.clone()];
            let column = |offset: usize| text.floor_char_boundary(offset.saturating_sub(bytes.start));
            let start = column(found.site.bytes.start);
            let span = Span { line, start, end: column(found.site.bytes.end).max(start) };
            let diagnostic = Diagnostic::error(span, found.cause, found.remedy);
            Mistake { file: file.name.clone(), line: text.into(), diagnostic }
        });
        DescriptionError { mistakes: mistakes.collect() }
    }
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
