//! Why the debugger refuses a request.

use std::ops::Range;

use crate::backend::text::expression::{ArithmeticError, SyntaxError, SyntaxProblem};
use crate::backend::timeline::search::Cancelled;
use crate::support::printable::quoted;

/// A request that the debugger refused, and that changed nothing. Its message names the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}")]
pub struct Error {
    problem: Box<Problem>,
    span: Option<Range<usize>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text is no expression or assignment.
    Syntax,
    /// The program and its machine have no such name.
    UnknownName,
    /// An expression divides by zero or leaves 64 bits.
    Arithmetic,
    /// A place is needed, and this is none of this program's.
    NotAPlace,
    /// A value or an address does not fit.
    OutOfRange,
    /// There is no instruction at a location.
    NoCode,
    /// There is no breakpoint, watch or catch with that id.
    NoBreakpoint,
    /// The machine or the run has nothing of the kind, such as input or a loop.
    Unavailable,
    /// The monitor ended the work.
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(in crate::backend) enum Problem {
    #[error(transparent)]
    Syntax(SyntaxProblem),
    #[error(transparent)]
    Arithmetic(ArithmeticError),
    #[error("write it as `PLACE = VALUE`")]
    NoAssignment,
    #[error("there is no {}; {}", quoted(.name), or_else(.nearest, format!("this machine has {}", .registers.join(", "))))]
    UnknownName { name: String, nearest: Option<String>, registers: Vec<String> },
    #[error("a cell is written `mem[i]`, and a word `word[i]`")]
    UnknownArray,
    #[error("this machine has no memory; name a register")]
    NoMemory,
    #[error("`&` gives the address of a variable, and this is none")]
    NoAddress,
    #[error("this address is outside the memory, which goes from 0 to {}", .cells - 1)]
    OutsideMemory { cells: u32 },
    #[error(
        "this is a value, not a place; name a register such as `{register}`{}",
        if *.has_memory { ", a variable, or a cell such as `mem[3]`" } else { "" }
    )]
    NotAPlace { register: String, has_memory: bool },
    #[error(
        "this flag is read off the last result, and is no place; use it in a condition, or `catch overflow`"
    )]
    DerivedFlag,
    #[error("this flag is read off the last result, which only the debugger keeps; test a register instead")]
    NoHistory,
    #[error("this place belongs to another program; ask this debugger for it by name")]
    ForeignPlace,
    #[error("{value} does not fit: {name} holds {min} to {max}")]
    DoesNotFit { value: i64, name: String, min: i64, max: i64 },
    #[error("{0} always follows a register; set that register instead")]
    FollowsRegister(String),
    #[error("there is no code from line {line} on; give a line from 1 to {last}")]
    NoLine { line: usize, last: usize },
    #[error("every line of this program is data; ask about a value instead, as with `watch` or `why`")]
    OnlyData,
    #[error("there is no label or function {}; {}", quoted(.name), or_else(.nearest, "give a line number".into()))]
    NoLabel { name: String, nearest: Option<String> },
    #[error("there is no instruction at `*{address}`; they go from `*{first}` to `*{last}`")]
    NoInstruction { address: String, first: String, last: String },
    #[error("there is no stop {0}; `info breakpoints` lists their numbers")]
    NoBreakpoint(u64),
    #[error("this machine reads no input; `set PLACE = EXPR` changes a value")]
    NoInput,
    #[error("there is no earlier run to follow; this works after an edit")]
    NoEarlierRun,
    #[error("nothing has been printed so far; `why line N` tells why a line has not run")]
    NothingPrinted,
    #[error("the output so far has no such piece; `why output` explains the last")]
    NoSuchOutput,
    #[error("the next instruction has no fault; run to one first, or ask `why` of a value")]
    NoFault,
    #[error("this program's instructions show no loop; `rounds WHERE` has a row for each visit to a line")]
    NoLoop,
    #[error("cancelled")]
    Cancelled,
}

fn or_else(nearest: &Option<String>, remedy: String) -> String {
    nearest.as_ref().map_or(remedy, |name| format!("did you mean `{name}`?"))
}

impl Problem {
    pub fn at(self, span: Range<usize>) -> Error {
        Error { problem: Box::new(self), span: Some(span) }
    }
}

impl Error {
    /// What kind of mistake it is.
    pub fn kind(&self) -> ErrorKind {
        use Problem::*;
        match *self.problem {
            Syntax(_) | NoAssignment => ErrorKind::Syntax,
            UnknownName { .. } | UnknownArray | NoLabel { .. } => ErrorKind::UnknownName,
            Arithmetic(_) => ErrorKind::Arithmetic,
            NoAddress | NotAPlace { .. } | DerivedFlag | ForeignPlace | FollowsRegister(_) => {
                ErrorKind::NotAPlace
            }
            OutsideMemory { .. } | DoesNotFit { .. } => ErrorKind::OutOfRange,
            NoLine { .. } | OnlyData | NoInstruction { .. } => ErrorKind::NoCode,
            NoBreakpoint(_) => ErrorKind::NoBreakpoint,
            NoMemory | NoHistory | NoInput | NoEarlierRun | NothingPrinted | NoSuchOutput | NoFault
            | NoLoop => ErrorKind::Unavailable,
            Cancelled => ErrorKind::Cancelled,
        }
    }

    /// The bytes at fault, where the request was a text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// The same error, for a text that has `offset` more bytes in front.
    pub(super) fn shifted(self, offset: usize) -> Error {
        Error { span: self.span.map(|span| span.start + offset..span.end + offset), ..self }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Error {
        Error { problem: Box::new(problem), span: None }
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Error {
        Problem::Syntax(error.problem).at(error.span)
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Error {
        Problem::Cancelled.into()
    }
}
