//! Sends each frame in one piece, in the codes and the charset that the terminal knows.

use std::io::{self, Write};

use crate::tui::appearance::colour::Depth;
use crate::tui::capabilities::TerminalCapabilities;

pub struct FrameWriter {
    capabilities: TerminalCapabilities,
    frame: Vec<u8>,
}

impl FrameWriter {
    pub fn new(capabilities: TerminalCapabilities) -> FrameWriter {
        FrameWriter { capabilities, frame: Vec::new() }
    }
}

impl Write for FrameWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = std::mem::take(&mut self.frame);
        let mut text = String::from_utf8_lossy(&frame);
        if self.capabilities.depth == Depth::Sixteen {
            text = with_basic_colours(&text).into();
        }
        let mut stdout = io::stdout().lock();
        stdout.write_all(&self.capabilities.charset.encode(&text))?;
        stdout.flush()
    }
}

/// crossterm writes even the first sixteen colours as `38;5;n`, which only terminals with 256 know.
fn with_basic_colours(frame: &str) -> String {
    let rewritten = |sequence: &str| {
        let (parameters, rest) = sequence.split_once('m')?;
        let numbers: Vec<u8> =
            parameters.split(';').map(|number| number.parse::<u8>().ok()).collect::<Option<_>>()?;
        let mut left = &numbers[..];
        let mut codes = Vec::new();
        while let Some(&first) = left.first() {
            let (code, length) = match *left {
                [layer @ (38 | 48), 5, colour @ 0..8, ..] => (layer - 8 + colour, 3),
                [layer @ (38 | 48), 5, colour @ 8..16, ..] => (layer + 52 + colour - 8, 3),
                _ => (first, 1),
            };
            codes.push(code.to_string());
            left = &left[length..];
        }
        Some(format!("{}m{rest}", codes.join(";")))
    };
    let pieces = frame.split("\x1b[").enumerate().map(|(index, piece)| {
        (index > 0).then(|| rewritten(piece)).flatten().unwrap_or_else(|| piece.into())
    });
    pieces.collect::<Vec<_>>().join("\x1b[")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_colour_codes_are_rewritten() {
        assert_eq!(
            with_basic_colours("38;5;1m\x1b[38;5;15;48;5;0m38;5;1m\x1b[38;5;1Hm\x1b[1m\x1b[38;5;2;48;5;9m"),
            "38;5;1m\x1b[97;40m38;5;1m\x1b[38;5;1Hm\x1b[1m\x1b[32;101m"
        );
    }
}
