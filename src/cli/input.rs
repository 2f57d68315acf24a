//! Reads a program's input and debugger commands, from a file or from standard input, in any encoding.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use super::output;
use crate::files::disk::{self, FileError};
use crate::support::MAX_FILE_BYTES;
use crate::support::charset::Charset;
use crate::support::document::Document;
use crate::support::encoding::Encoding;
use crate::support::printable::quoted;

/// The file's text, with LF line ends.
pub fn read_file(path: &Path, charset: Option<Charset>) -> Result<String, FileError> {
    let document = disk::read_document(path, charset)?;
    let text = document.text();
    warn_of_encoding(&path.display().to_string(), &text, document.encoding);
    Ok(text)
}

/// Warns of the first word that may have been misread. Returns whether there is one.
fn warn_of_encoding(name: &str, text: &str, encoding: Encoding) -> bool {
    let is_doubtful =
        |next: char| next == char::REPLACEMENT_CHARACTER || (encoding.guessed && !next.is_ascii());
    let Some(word) = text.split_whitespace().find(|word| word.contains(is_doubtful)) else { return false };
    let cause = if encoding.guessed {
        format!("this is not UTF-8, so {} was read as Windows-1252", quoted(word))
    } else {
        format!("some bytes of {} are not {}", quoted(word), encoding.charset.name())
    };
    output::tell(
        "warning",
        &format!("{name}: {cause}; if that is wrong, name its code page with `--encoding`"),
    );
    true
}

/// Standard input, read no further than is asked for.
pub struct Stdin {
    charset: Option<Charset>,
    has_begun: bool,
    has_warned: bool,
    /// Lines that came with an earlier one.
    waiting: VecDeque<String>,
}

impl Stdin {
    /// `charset` applies to what is no Unicode.
    pub fn new(charset: Option<Charset>) -> Stdin {
        Stdin { charset, has_begun: false, has_warned: false, waiting: VecDeque::new() }
    }

    /// The next line, with an LF for its line end if it has one. `None` at the end.
    pub fn read(&mut self) -> io::Result<Option<String>> {
        if self.waiting.is_empty() {
            self.fill()?;
        }
        Ok(self.waiting.pop_front())
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut stdin = io::stdin().lock();
        let is_start = !std::mem::replace(&mut self.has_begun, true) && !stdin.is_terminal();
        let utf16 = if is_start { self.utf16(stdin.fill_buf()?) } else { None };
        let mut bytes = Vec::new();
        let mut limited = stdin.take(MAX_FILE_BYTES as u64);
        match utf16 {
            // UTF-16 cannot be cut at a byte that looks like a line end.
            Some(_) => limited.read_to_end(&mut bytes)?,
            None => limited.read_until(b'\n', &mut bytes)?,
        };
        let encoding = utf16.unwrap_or_else(|| Encoding::detect_bytewise(&bytes, self.charset));
        let text = Document::from_text(&encoding.charset.decode(&bytes)).text();
        self.has_warned = self.has_warned || warn_of_encoding("standard input", &text, encoding);
        self.waiting.extend(text.split_inclusive('\n').map(String::from));
        Ok(())
    }

    /// Without a byte-order mark it takes two zeros to tell, since a program may be given a NUL on purpose.
    fn utf16(&self, start: &[u8]) -> Option<Encoding> {
        let seen = Encoding::detect(start, self.charset);
        let zeros = start.iter().filter(|&&byte| byte == 0).count();
        let is_sure =
            seen.byte_order_mark || (zeros > 1 && zeros * 4 > start.len() && start.len().is_multiple_of(2));
        (seen.charset.is_utf16() && (is_sure || self.charset == Some(seen.charset))).then_some(seen)
    }
}
