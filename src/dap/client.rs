//! The editor at the other end: what it has sent, and the way to answer it.

use std::collections::VecDeque;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::protocol::{Initialize, Request};
use super::wire::{self, Incoming};
use crate::support::printable;

/// Messages that wait to be read. A client that sends more is held up.
const MAX_WAITING: usize = 256;
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

pub struct Client {
    messages: Receiver<Incoming>,
    /// Messages that were looked at, and wait for their turn.
    waiting: VecDeque<Incoming>,
    output: Box<dyn Write>,
    seq: i64,
    is_input_closed: bool,
    is_output_closed: bool,
    pub capabilities: Initialize,
}

impl Client {
    /// Reads on a thread of its own, so that `pause` is heard during a run.
    pub fn new(input: impl BufRead + Send + 'static, output: impl Write + 'static) -> Client {
        let (sender, messages) = mpsc::sync_channel(MAX_WAITING);
        std::thread::spawn(move || wire::read_all(input, |message| sender.send(message).is_ok()));
        Client {
            messages,
            waiting: VecDeque::new(),
            output: Box::new(output),
            seq: 0,
            is_input_closed: false,
            is_output_closed: false,
            capabilities: Initialize::default(),
        }
    }

    /// Waits for the next message; `None` once the client has gone.
    pub fn next(&mut self) -> Option<Incoming> {
        if self.is_output_closed {
            None
        } else {
            self.waiting.pop_front().or_else(|| self.messages.recv().ok())
        }
    }

    /// Whether the client has gone, or has sent a message that `is_urgent` picks.
    pub fn interrupts(&mut self, is_urgent: impl Fn(&Incoming) -> bool) -> bool {
        while self.waiting.len() < MAX_WAITING {
            match self.messages.try_recv() {
                Ok(message) => self.waiting.push_back(message),
                Err(error) => {
                    self.is_input_closed = error == TryRecvError::Disconnected;
                    break;
                }
            }
        }
        self.is_input_closed || self.is_output_closed || self.waiting.iter().any(is_urgent)
    }

    /// Takes a request out of turn, where it comes within `timeout`.
    pub fn take_soon(&mut self, command: &str, timeout: Duration) -> Option<Request> {
        let deadline = Instant::now() + timeout;
        let is_it = |message: &Incoming| message.as_ref().is_ok_and(|request| request.command == command);
        while !self.waiting.iter().any(is_it) && self.waiting.len() < MAX_WAITING {
            self.waiting.push_back(
                self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()?,
            );
        }
        self.waiting.remove(self.waiting.iter().position(is_it)?)?.ok()
    }

    fn send(&mut self, mut message: Value) {
        self.seq += 1;
        message["seq"] = self.seq.into();
        self.is_output_closed |= wire::write(&mut self.output, &message).is_err();
    }

    pub fn respond(&mut self, request: &Request, body: Value) {
        self.send(json!({"type": "response", "request_seq": request.seq, "command": request.command, "success": true, "body": body}));
    }

    pub fn refuse(&mut self, seq: i64, command: &str, message: &str) {
        let message = printable::text(message);
        // In `format`, braces would name variables.
        let error = json!({"id": 1, "format": "{text}", "variables": {"text": message}, "showUser": command == "launch"});
        self.send(json!({
            "type": "response", "request_seq": seq, "command": command, "success": false, "message": message, "body": {"error": error},
        }));
    }

    pub fn event(&mut self, event: &str, body: Value) {
        self.send(json!({"type": "event", "event": event, "body": body}));
    }

    /// An editor's console obeys control codes as a terminal does, so they are spelled out.
    pub fn print(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({"category": category, "output": printable::text(text)}));
        }
    }

    /// A line of the adapter's own, in the console.
    pub fn say(&mut self, text: &str) {
        self.print("console", &format!("{text}\n"));
    }

    /// A file line as the client counts it.
    pub fn line(&self, line: usize) -> usize {
        line.saturating_sub(usize::from(!self.capabilities.lines_start_at1))
    }

    pub fn own_line(&self, line: usize) -> usize {
        line.saturating_add(usize::from(!self.capabilities.lines_start_at1))
    }

    pub fn first_column(&self) -> usize {
        self.capabilities.columns_start_at1.into()
    }

    /// A path as the client spells it.
    pub fn path(&self, path: &Path) -> String {
        let text = path.display().to_string();
        if self.capabilities.path_format != "uri" {
            return text;
        }
        let text = if cfg!(windows) { text.replace('\\', "/") } else { text };
        format!("file:///{}", utf8_percent_encode(text.trim_start_matches('/'), ESCAPED_IN_URI))
    }
}

/// Reads a path or a `file:` URI.
pub fn own_path(text: &str) -> PathBuf {
    let uri_path = text.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" });
    uri_path.map_or(text.into(), |path| percent_decode_str(path).decode_utf8_lossy().into_owned().into())
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_goes_to_a_uri_and_back() {
        let mut client = Client::new(std::io::empty(), std::io::sink());
        client.capabilities.path_format = "uri".into();
        let path = Path::new("/lab 1/blå#50%.r8");
        assert_eq!(client.path(path), "file:///lab%201/bl%C3%A5%2350%25.r8");
        assert_eq!(own_path(&client.path(path)), path);
    }
}
