//! Takes a line apart: its label, its mnemonic with the operands, and its comment.

use super::lexer::{is_name, token_length, tokens};
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::notation::{DirectiveKind, LabelStyle};
use crate::backend::text::Span;
use crate::backend::text::lexer::{Token, is_fence};
use crate::backend::vm::SourceLine;
use crate::support::unicode::is_separator;

/// The label that `text` starts with in this style, and where the rest of the line starts.
fn marked_label<'a>(style: &LabelStyle, text: &'a str, line: usize) -> Option<(Token<'a>, usize)> {
    let (before, rest) = text.trim_start_matches(is_separator).split_at_checked(style.before.len())?;
    let rest =
        Some(rest.trim_start()).filter(|rest| before.eq_ignore_ascii_case(&style.before) && is_name(rest))?;
    let (name, after) = rest.split_at(token_length(rest));
    let after = after.trim_start().strip_prefix(style.after.trim())?;
    let start = text.len() - rest.len();
    Some((
        Token { text: name, span: Span { line, start, end: start + name.len() } },
        text.len() - after.len(),
    ))
}

pub fn split<'a>(description: &Description, text: &'a str, line: usize) -> SourceLine<'a> {
    let notation = &description.notation;
    let text = if is_fence(text) { "" } else { text };
    let mut styles = notation.labels.iter().filter(|style| !style.is_bare());
    let marked = styles.find_map(|style| marked_label(style, text, line));
    let (mut words, comment) = tokens(notation, text, line, marked.map_or(0, |(_, rest)| rest));
    let is_constant = |word: &Token| {
        notation.directive(word.text).is_some_and(|directive| directive.kind == DirectiveKind::Constant)
    };
    let may_be_bare = notation.has_bare_labels() || words.get(1).is_some_and(is_constant);
    let is_label = |first: &Token| may_be_bare && is_name(first.text) && !description.is_keyword(first.text);
    let label = match marked {
        Some((label, _)) => Some(label),
        None => words.first().is_some_and(is_label).then(|| words.remove(0)),
    };
    SourceLine { label, words, comment }
}
