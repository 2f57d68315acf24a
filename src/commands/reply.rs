//! What a command answers.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::backend::{Cancelled, Error, Location, SetupError};
use crate::support::{layout, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub text: String,
    /// The step that the row is about, for the user to travel to.
    pub step: Option<u64>,
    /// The column at which the row goes on where it must be wrapped.
    pub indent: usize,
}

/// A row of an answer to `why`, for a front end that draws the tree itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WhyRow {
    /// `None` for a note.
    pub step: Option<u64>,
    pub line: Option<usize>,
    /// "line 12", or an address.
    pub location: String,
    /// The rows of greater depth that follow it explain it.
    pub depth: usize,
    /// The lines of the tree that stand before the text.
    pub branches: String,
    pub text: String,
    pub wrapped: bool,
    /// It belongs to the trails that follow the story of the last write and the branches.
    pub is_detail: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ReplyKind {
    #[default]
    Text,
    /// The rows say where a move ended, which a full screen shows anyway.
    Moved,
    /// The row is JSON, and must reach its reader exactly.
    Json,
    /// The rows show the memory from this address on, perhaps in a format that the user has named.
    Examined {
        address: u32,
        is_formatted: bool,
    },
    /// The rows after the title tell these causes.
    Why(Vec<WhyRow>),
    /// The rows show the rounds of the loop there, or of the nearest.
    Rounds(Option<Location>),
    /// The rows draw this expression over the run.
    Plot(String),
    /// The front end is to write `text` to the file, and show the rows if it could.
    Save {
        path: String,
        text: String,
    },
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
        let mut reply = Reply::default();
        reply.add_lines(lines);
        reply
    }

    pub fn add_lines(&mut self, lines: impl IntoIterator<Item = String>) {
        self.rows.extend(lines.into_iter().map(|text| Row { text, step: None, indent: 0 }));
    }

    /// A table whose rows are about no step.
    pub fn columns(rows: impl IntoIterator<Item = Vec<String>>) -> Reply {
        Reply::table(rows.into_iter().map(|cells| (None, cells)).collect())
    }

    /// A table whose rows may each be about a step.
    pub fn table(rows: Vec<(Option<u64>, Vec<String>)>) -> Reply {
        let (steps, cells): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let row = |((text, step), cells): ((String, Option<u64>), &Vec<String>)| {
            let last = cells.iter().rfind(|cell| !cell.is_empty()).map_or(0, |cell| cell.trim_end().width());
            Row { indent: text.width().saturating_sub(last) + 2, text, step }
        };
        let rows = layout::table(&cells).into_iter().zip(steps).zip(&cells).map(row);
        Reply { rows: rows.collect(), ..Reply::default() }
    }

    pub fn titled(mut self, title: String) -> Reply {
        self.rows.insert(0, Row { text: title, step: None, indent: 0 });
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

    /// A failure that points at some bytes of a text.
    pub fn at(text: &str, bytes: Range<usize>, message: impl Into<String>) -> Failure {
        Failure { message: message.into(), at: Some(bytes), text: text.into() }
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

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::new(error.to_string())
    }
}

impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Failure {
        Error::from(cancelled).into()
    }
}

impl From<SetupError> for Failure {
    fn from(SetupError { text, error, .. }: SetupError) -> Failure {
        Failure { at: error.span(), text, ..error.into() }
    }
}

impl std::error::Error for Failure {}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}", printable::line(&self.message))?;
        self.pointer().iter().flatten().try_for_each(|line| write!(formatter, "\n  {line}"))
    }
}
