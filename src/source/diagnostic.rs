//! Errors and warnings: a place, a cause and a remedy.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::span::Span;
use super::{names, printable};

/// Past this many, diagnostics are counted but neither shown nor given a suggestion, which keeps the
/// time for a large broken file in proportion to its size.
pub const MAX_SHOWN: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    pub cause: String,
    pub remedy: String,
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn error(&mut self, span: Span, cause: impl Into<String>, remedy: impl Into<String>) {
        self.0.push(Diagnostic {
            severity: Severity::Error,
            span,
            cause: cause.into(),
            remedy: remedy.into(),
        });
    }

    pub fn warning(&mut self, span: Span, cause: impl Into<String>, remedy: impl Into<String>) {
        self.0.push(Diagnostic {
            severity: Severity::Warning,
            span,
            cause: cause.into(),
            remedy: remedy.into(),
        });
    }

    /// A remedy that names the nearest candidate, where there is one.
    pub fn suggest<'a>(
        &self,
        word: &str,
        among: impl IntoIterator<Item = &'a str>,
        otherwise: &str,
    ) -> String {
        if self.0.len() < MAX_SHOWN { names::suggestion(word, among, otherwise) } else { otherwise.into() }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.0.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Adds `hint` to the remedy of each error on a line that it `applies` to.
    pub fn add_hint(&mut self, hint: &str, applies: impl Fn(usize) -> bool) {
        let errors = self.0.iter_mut().take(MAX_SHOWN).filter(|found| found.severity == Severity::Error);
        errors.filter(|error| applies(error.span.line)).for_each(|error| error.remedy += hint);
    }

    /// Errors first, each kind in file order.
    pub fn sort(&mut self) {
        self.0.sort_by_key(|diagnostic| (diagnostic.severity, diagnostic.span));
    }

    /// The gravest diagnostic on a line, once sorted.
    pub fn on_line(&self, line: usize) -> Option<&Diagnostic> {
        [Severity::Error, Severity::Warning].into_iter().find_map(|severity| {
            let index = self.0.partition_point(|other| (other.severity, other.span.line) < (severity, line));
            self.0.get(index).filter(|found| found.span.line == line)
        })
    }

    pub fn all(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Each with `file:line:column` and its line underlined.
    pub fn render(&self, file: &str, lines: &[String], colour: bool) -> String {
        let shown = self.0.iter().take(MAX_SHOWN);
        let mut text: String =
            shown.map(|diagnostic| diagnostic.render(file, lines, colour) + "\n\n").collect();
        if self.0.len() > MAX_SHOWN {
            text += &format!("… and {} more; mend these first\n", self.0.len() - MAX_SHOWN);
        }
        text
    }
}

impl Diagnostic {
    fn render(&self, file: &str, lines: &[String], colour: bool) -> String {
        let line =
            self.span.line.checked_sub(1).and_then(|index| lines.get(index)).map_or("", String::as_str);
        // One character for one keeps the reported column true.
        let safe = |text: Option<&str>| -> String {
            let visible = |character: char| match character {
                '\t' => ' ',
                _ if character.is_control() => char::REPLACEMENT_CHARACTER,
                _ => character,
            };
            text.unwrap_or("").chars().map(visible).collect()
        };
        let (before, marked) =
            (safe(line.get(..self.span.start)), safe(line.get(self.span.start..self.span.end)));
        let source = format!("{before}{marked}{}", safe(line.get(self.span.end..)));
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let snippet = Snippet::source(source)
            .line_start(self.span.line.max(1))
            .path(printable::line(file))
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
        let report = level
            .primary_title(printable::line(&self.cause))
            .element(snippet)
            .element(Level::HELP.message(printable::line(&self.remedy)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[report])
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "line {}: {}; {}", self.span.line, self.cause, self.remedy)
    }
}

/// A TOML error as `file:line: cause`.
pub fn toml_error(file: &str, text: &str, error: &toml::de::Error) -> String {
    let (offset, cause) = (error.span().map_or(0, |span| span.start), error.message().trim());
    let line_start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or("").trim();
    let remedy = if cause.contains("expected a sequence") && line.starts_with('[') {
        format!("; write it with double brackets, as {}", printable::quoted(&format!("[{line}]")))
    } else if cause.contains("quoted") && line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes (\") in place of the curly ones".into()
    } else {
        String::new()
    };
    at_offset(file, text, offset, &format!("{cause}{remedy}"))
}

/// A message about the byte at `offset`, as `file:line: message`.
pub fn at_offset(file: &str, text: &str, offset: usize, message: &str) -> String {
    let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    format!("{file}:{line}: {message}")
}
