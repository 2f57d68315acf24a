//! A line of source in its syntax colours, for the source pane, the editor and the picker.

use std::ops::Range;

use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::backend::{Program, Severity, Syntax};
use crate::support::printable;
use crate::tui::appearance::theme::{Role, Theme};

const TAB_STOP: usize = 4;
/// No more of a line is coloured, so that a huge one costs a frame no more than a long one.
const MAX_COLOURED: usize = 1000;

/// A character as it is shown.
pub struct Glyph {
    /// Its offset in the line, in bytes.
    pub offset: usize,
    pub columns: Range<usize>,
    pub text: String,
}

pub fn glyphs(line: &str) -> impl Iterator<Item = Glyph> {
    line.char_indices().scan(0, |column, (offset, character)| {
        let text = match character {
            '\t' => " ".repeat(TAB_STOP - *column % TAB_STOP),
            _ => printable::line(character.encode_utf8(&mut [0; 4])).into_owned(),
        };
        let columns = *column..*column + text.width();
        *column = columns.end;
        Some(Glyph { offset, columns, text })
    })
}

fn role(syntax: Syntax) -> Role {
    match syntax {
        Syntax::Mnemonic => Role::Mnemonic,
        Syntax::Directive => Role::Directive,
        Syntax::Register => Role::Register,
        Syntax::Number => Role::Number,
        Syntax::Name => Role::Name,
        Syntax::Text => Role::String,
        Syntax::Comment => Role::Comment,
    }
}

/// The part of `text` in `columns`, and one character more where it goes on. `text` is `line` of the
/// program or an edit of it.
pub fn spans(
    program: &Program,
    theme: &Theme,
    text: &str,
    line: usize,
    columns: Range<usize>,
) -> Vec<Span<'static>> {
    let stretches = program.highlight(&text[..text.floor_char_boundary(MAX_COLOURED)], line);
    let mut runs: Vec<(Role, String)> = Vec::new();
    for glyph in glyphs(text)
        .skip_while(|glyph| glyph.columns.end <= columns.start)
        .take_while(|glyph| glyph.columns.start <= columns.end)
    {
        let role = stretches
            .iter()
            .find(|(bytes, _)| bytes.contains(&glyph.offset))
            .map_or(Role::Text, |&(_, syntax)| role(syntax));
        let shown = if glyph.columns.start < columns.start {
            " ".repeat(glyph.columns.end - columns.start)
        } else {
            glyph.text
        };
        match runs.last_mut() {
            Some((last, run)) if *last == role => *run += &shown,
            _ => runs.push((role, shown)),
        }
    }
    runs.into_iter().map(|(role, run)| theme.span(role, run)).collect()
}

/// The two numberings: the file line, and the address or instruction number that jumps use.
pub struct Numbering {
    pub line_width: usize,
    pub address_width: usize,
}

impl Numbering {
    pub fn new(program: &Program, lines: usize) -> Numbering {
        let last = program.statements().last().map_or(0, |statement| statement.address);
        let last = program.data_lines().last().map_or(last, |&(_, address)| address.max(last));
        Numbering {
            line_width: lines.to_string().len().max(2),
            address_width: program.architecture().address_label(last).len().max(2),
        }
    }

    pub fn line(&self, theme: &Theme, line: usize) -> Span<'static> {
        theme.span(Role::Muted, format!("{line:>0$}", self.line_width))
    }

    pub fn address(&self, program: &Program, theme: &Theme, line: usize) -> Span<'static> {
        let label =
            program.address_of_line(line).map(|address| program.architecture().address_label(address));
        theme.span(Role::Code, format!("{:>1$} ", label.unwrap_or_default(), self.address_width))
    }
}

/// The gutter's mark for a breakpoint that is on or off.
pub fn breakpoint_mark(theme: &Theme, enabled: Option<bool>) -> Span<'static> {
    theme.span(Role::Breakpoint, enabled.map_or(" ", |enabled| if enabled { "●" } else { "○" }))
}

pub fn severity_look(severity: Severity) -> (&'static str, Role) {
    if severity == Severity::Error { ("✗", Role::Error) } else { ("!", Role::Warning) }
}
