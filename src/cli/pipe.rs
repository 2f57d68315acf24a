//! Output whose reader may leave early, as `head` does.
//!
//! The command then goes on in silence, so that its exit status still says whether something failed. Only a
//! run that may never end gives up, once it has gone on for a good while.

use std::io::{self, ErrorKind, Write};

/// How far a run goes on with nobody reading: in bytes, and in pieces for a program that prints seldom.
const MAX_UNREAD_BYTES: usize = 2 << 20;
const MAX_UNREAD_PIECES: usize = 64;

pub struct Pipe<W> {
    writer: W,
    is_closed: bool,
    unread_bytes: usize,
    unread_pieces: usize,
}

impl<W: Write> Pipe<W> {
    pub fn new(writer: W) -> Pipe<W> {
        Pipe { writer, is_closed: false, unread_bytes: 0, unread_pieces: 0 }
    }

    /// Counts one piece of a program's output.
    pub fn count_piece(&mut self) {
        self.unread_pieces += usize::from(self.is_closed);
    }

    /// Fails where a run has gone on for long enough since the reader left.
    pub fn check_reader(&self) -> io::Result<()> {
        let is_over_limit = self.unread_bytes > MAX_UNREAD_BYTES || self.unread_pieces > MAX_UNREAD_PIECES;
        if is_over_limit { Err(ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }

    /// `None` where the reader has left, now or earlier.
    fn unless_closed<T>(&mut self, act: impl FnOnce(&mut W) -> io::Result<T>) -> Option<io::Result<T>> {
        if self.is_closed {
            return None;
        }
        let outcome = act(&mut self.writer);
        self.is_closed = outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
        (!self.is_closed).then_some(outcome)
    }
}

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(|writer| writer.write(bytes)).unwrap_or_else(|| {
            self.unread_bytes = self.unread_bytes.saturating_add(bytes.len());
            Ok(bytes.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed(W::flush).unwrap_or(Ok(()))
    }
}
