//! Shows diagnostics the way a compiler does: each with `file:line:column`, and its line underlined.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::backend::{Diagnostic, OptionError, Program, Severity};
use crate::support::{MAX_SHOWN, printable};

/// All the diagnostics of the program in `file`.
pub fn render(file: &str, program: &Program, colour: bool) -> String {
    let all = program.diagnostics();
    let one = |found: &Diagnostic| render_one(found, file, program.line(found.span.line), colour) + "\n\n";
    let mut text: String = all.iter().take(MAX_SHOWN).map(one).collect();
    if all.len() > MAX_SHOWN {
        text += &format!("… and {} more; mend these first\n", all.len() - MAX_SHOWN);
    }
    text
}

/// All the mistakes in a machine's description.
pub fn render_description(error: &OptionError, colour: bool) -> String {
    error
        .mistakes()
        .iter()
        .map(|mistake| render_one(&mistake.diagnostic, &mistake.file, &mistake.line, colour) + "\n\n")
        .collect()
}

fn render_one(diagnostic: &Diagnostic, file: &str, line: &str, colour: bool) -> String {
    let Diagnostic { severity, span, cause, remedy, .. } = diagnostic;
    let before = without_controls(line.get(..span.start));
    let marked = without_controls(line.get(span.start..span.end));
    let after = without_controls(line.get(span.end..));
    let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let snippet = Snippet::source(format!("{before}{marked}{after}"))
        .line_start(span.line.max(1))
        .path(printable::line(file))
        .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
    let report = level
        .primary_title(printable::line(cause))
        .element(snippet)
        .element(Level::HELP.message(printable::line(remedy)));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[report])
}

/// Each control code becomes exactly one character, so that the reported column stays true.
fn without_controls(text: Option<&str>) -> String {
    let visible = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.unwrap_or("").chars().map(visible).collect()
}
