//! Messages as bytes: a `Content-Length` header, a blank line, and that much JSON.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

use super::protocol::Request;

pub const MAX_MESSAGE_BYTES: u64 = 8 << 20;
const MAX_HEADER_BYTES: u64 = 4 << 10;

/// A message that is no request. The `seq` and `command` that it has, if any, let the client match the answer.
#[derive(Debug)]
pub struct Malformed {
    pub seq: i64,
    pub command: String,
    pub problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("a message has no length; start it with `Content-Length: N` and a blank line")]
    NoLength,
    #[error("a message of {0} bytes is too long; send at most {MAX_MESSAGE_BYTES}")]
    TooLong(u64),
    #[error("a message is no request ({0}); send a JSON object with `seq`, `type` and `command`")]
    NoRequest(serde_json::Error),
}

pub type Incoming = Result<Request, Malformed>;

fn malformed(problem: Problem) -> Incoming {
    Err(Malformed { seq: 0, command: String::new(), problem })
}

/// The length that the next header announces; `None` where it has none. Fails at the end of the input.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    const NAME: &str = "content-length:";
    let mut length = None;
    let mut has_begun = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_begun {
            return Ok(length);
        }
        has_begun |= !line.trim().is_empty();
        // After a message of the wrong length, the header shares its line with what is left of that.
        if let Some((_, value)) = line.rsplit_once(NAME) {
            length = value.trim().parse().ok();
        }
    }
}

/// Hands each message to `deliver`, until the input ends or that returns false.
pub fn read_all(mut input: impl BufRead, mut deliver: impl FnMut(Incoming) -> bool) -> io::Result<()> {
    let mut goes_on = true;
    while goes_on {
        goes_on = match read_header(&mut input)? {
            None => deliver(malformed(Problem::NoLength)),
            Some(length) if length > MAX_MESSAGE_BYTES => {
                // The client hears of it at once, even if it never sends that much.
                let goes_on = deliver(malformed(Problem::TooLong(length)));
                io::copy(&mut input.by_ref().take(length), &mut io::sink())?;
                goes_on
            }
            Some(length) => {
                let mut body = vec![0; length as usize];
                input.read_exact(&mut body)?;
                parse(&body).is_none_or(&mut deliver)
            }
        };
    }
    Ok(())
}

/// `None` for a response or an event, which the adapter never asks for.
fn parse(body: &[u8]) -> Option<Incoming> {
    let message: Value = match serde_json::from_slice(body) {
        Ok(message) => message,
        Err(error) => return Some(malformed(Problem::NoRequest(error))),
    };
    if matches!(message["type"].as_str(), Some("response" | "event")) {
        return None;
    }
    let seq = message["seq"].as_i64().unwrap_or(0);
    let command = message["command"].as_str().unwrap_or("").into();
    Some(serde_json::from_value(message).map_err(|error| Malformed {
        seq,
        command,
        problem: Problem::NoRequest(error),
    }))
}

pub fn write(output: &mut dyn Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
