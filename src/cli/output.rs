//! Standard output for results, standard error for everything else.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::sync::LazyLock;

use super::pipe::Pipe;
use crate::support::printable;
use crate::tui::capabilities::TerminalCapabilities;

static CAPABILITIES: LazyLock<TerminalCapabilities> = LazyLock::new(TerminalCapabilities::from_environment);

pub fn stderr_has_colour() -> bool {
    io::stderr().is_terminal() && CAPABILITIES.colour_is_wanted && understands_escape_codes()
}

/// On the classic Windows console, this also turns escape codes on.
fn understands_escape_codes() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}

/// A terminal gets text in its own charset; a file or a pipe always gets UTF-8.
fn encoded(text: &str, is_terminal: bool) -> Cow<'_, [u8]> {
    if is_terminal { CAPABILITIES.charset.encode(text) } else { text.as_bytes().into() }
}

/// Writes to standard error. Where that is closed there is nobody left to tell.
pub fn to_stderr(text: &str) {
    let _ = io::stderr().write_all(&encoded(text, io::stderr().is_terminal()));
}

/// One line such as `note: …` on standard error.
pub fn tell(label: &str, message: &str) {
    let (bold, plain) = if stderr_has_colour() { ("\x1b[1m", "\x1b[0m") } else { ("", "") };
    to_stderr(&format!("{bold}{label}:{plain} {}\n", printable::text(message)));
}

pub struct Stdout {
    writer: BufWriter<Pipe<StdoutLock<'static>>>,
    is_terminal: bool,
    in_mid_line: bool,
}

impl Stdout {
    pub fn new() -> Stdout {
        Stdout {
            writer: BufWriter::new(Pipe::new(io::stdout().lock())),
            is_terminal: io::stdout().is_terminal(),
            in_mid_line: false,
        }
    }

    /// A file or pipe gets the text exactly; a terminal gets no control codes.
    pub fn program_output(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.in_mid_line = !text.ends_with('\n');
        let text = if self.is_terminal { printable::text(text) } else { text.into() };
        self.writer.write_all(&encoded(&text, self.is_terminal))?;
        self.writer.flush()?;
        self.writer.get_mut().count_piece();
        self.check_reader()
    }

    /// Shows a prompt. The user's answer follows on the same line, and ends that line.
    pub fn prompt(&mut self, text: &str) -> io::Result<()> {
        self.program_output(text)?;
        self.in_mid_line = false;
        Ok(())
    }

    /// Fails where nobody has been reading for a good while. Whatever may print without end calls this.
    pub fn check_reader(&self) -> io::Result<()> {
        self.writer.get_ref().check_reader()
    }

    /// Starts on a line of its own, whatever the program printed before.
    pub fn line(&mut self, text: &str) -> io::Result<()> {
        self.end_line()?;
        self.writer.write_all(&encoded(text, self.is_terminal))?;
        writeln!(self.writer)
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        lines.into_iter().try_for_each(|line| self.line(&line))
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.in_mid_line) { writeln!(self.writer) } else { Ok(()) }
    }

    /// Flushes, and leaves a terminal's cursor at the start of a line.
    pub fn finish(&mut self) -> io::Result<()> {
        if self.is_terminal {
            self.end_line()?;
        }
        self.writer.flush()
    }

    pub fn csv_row(&mut self, fields: impl Iterator<Item = impl AsRef<[u8]>>) -> io::Result<()> {
        let mut row = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
        row.write_record(fields)?;
        self.writer.write_all(&row.into_inner().map_err(|error| error.into_error())?)
    }
}

pub fn print_lines(lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    let mut stdout = Stdout::new();
    stdout.lines(lines)?;
    stdout.finish()
}
