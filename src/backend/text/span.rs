//! A place in a text.

/// A stretch of one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Span {
    /// The file line, from 1.
    pub line: usize,
    /// The byte offset into the line where the stretch starts.
    pub start: usize,
    /// The byte offset just after it.
    pub end: usize,
}

impl Span {
    /// Reaches to the end of `other`, where that is on the same line.
    pub(in crate::backend) fn to(self, other: Span) -> Span {
        if other.line == self.line { Span { end: other.end, ..self } } else { self }
    }
}
