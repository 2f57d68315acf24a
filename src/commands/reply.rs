//! What a command answers.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::source::printable;
use crate::timeline::search::Cancelled;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub text: String,
    /// The step that the row is about, for the user to travel to.
    pub step: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReplyKind {
    #[default]
    Text,
    /// The rows say where a move ended, which a full screen shows anyway.
    Moved,
    Quit,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reply {
    pub kind: ReplyKind,
    pub rows: Vec<Row>,
    /// Something about a move that the state of the machine does not show.
    pub remark: Option<String>,
}

impl Reply {
    pub fn line(text: impl Into<String>) -> Reply {
        Reply::lines([text.into()])
    }

    pub fn lines(lines: impl IntoIterator<Item = String>) -> Reply {
        Reply { rows: lines.into_iter().map(|text| Row { text, step: None }).collect(), ..Reply::default() }
    }

    /// A table whose rows may each be about a step.
    pub fn table(rows: Vec<(Option<u64>, Vec<String>)>) -> Reply {
        let (steps, cells): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let rows = printable::table(&cells).into_iter().zip(steps).map(|(text, step)| Row { text, step });
        Reply { rows: rows.collect(), ..Reply::default() }
    }

    pub fn titled(mut self, title: String) -> Reply {
        self.rows.insert(0, Row { text: title, step: None });
        self
    }

    /// Each line, safe for a terminal.
    pub fn printable_lines(&self) -> impl Iterator<Item = String> {
        self.remark
            .iter()
            .chain(self.rows.iter().map(|row| &row.text))
            .map(|text| printable::line(text).into_owned())
    }
}

/// Why a command was not carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: String,
    /// The bytes at fault in `text`.
    at: Option<Range<usize>>,
    text: String,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure { message: message.into(), at: None, text: String::new() }
    }

    pub fn at(at: Range<usize>, message: impl Into<String>) -> Failure {
        Failure { at: Some(at), ..Failure::new(message) }
    }

    /// Places a failure in a longer text, where the part that it is about starts at `offset`.
    pub fn within(self, text: &str, offset: usize) -> Failure {
        Failure { at: self.at.map(|at| at.start + offset..at.end + offset), text: text.into(), ..self }
    }

    /// The text at fault, and a line of carets under the place.
    pub fn pointer(&self) -> Option<[String; 2]> {
        const CONTEXT: usize = 50;
        let at = self.at.clone()?;
        let start = self.text.floor_char_boundary(at.start.saturating_sub(CONTEXT));
        let before = printable::line(self.text.get(start..at.start)?).width();
        let marked = printable::line(self.text.get(at)?).width().clamp(1, 20);
        Some([
            printable::clipped(&self.text[start..], 76),
            format!("{}{}", " ".repeat(before), "^".repeat(marked)),
        ])
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Failure {
        Failure::new("cancelled")
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}", printable::line(&self.message))?;
        self.pointer().iter().flatten().try_for_each(|line| write!(formatter, "\n  {line}"))
    }
}
