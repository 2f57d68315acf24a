//! Errors and warnings: a place, a cause and a remedy.

use super::span::Span;
use crate::support::{MAX_SHOWN, names};

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot run.
    Error,
    /// The program runs, but is unlikely to do what was meant.
    Warning,
}

/// Something wrong with a program's source. It displays as `line 3: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether the program can run all the same.
    pub severity: Severity,
    /// The words that it is about.
    pub span: Span,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
    /// The span is a word that stands in place of a mnemonic, and is none.
    pub(in crate::backend) is_unknown_mnemonic: bool,
}

impl Diagnostic {
    pub(in crate::backend) fn error(
        span: Span,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Diagnostic {
        let (cause, remedy) = (cause.into(), remedy.into());
        Diagnostic { severity: Severity::Error, span, cause, remedy, is_unknown_mnemonic: false }
    }

    pub(in crate::backend) fn warning(
        span: Span,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, cause, remedy) }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub fn error(&mut self, span: Span, cause: impl Into<String>, remedy: impl Into<String>) {
        self.push(Diagnostic::error(span, cause, remedy));
    }

    pub fn warning(&mut self, span: Span, cause: impl Into<String>, remedy: impl Into<String>) {
        self.push(Diagnostic::warning(span, cause, remedy));
    }

    pub fn retain(&mut self, keep: impl Fn(&Diagnostic) -> bool) {
        self.0.retain(keep);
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

    /// Those that will be shown, for their remedies to be improved.
    pub fn unknown_mnemonics(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.0.iter_mut().take(MAX_SHOWN).filter(|found| found.is_unknown_mnemonic)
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
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "line {}: {}; {}", self.span.line, self.cause, self.remedy)
    }
}
