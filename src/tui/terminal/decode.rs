//! Splits a terminal's bytes into keys, pastes and replies, however they are cut up or delayed on the way.
//!
//! crossterm's own reader takes a late reply for keys, stalls in a long paste and spins after a hang-up.
//! termina's takes Esc and an arrow for typed text, and loses the key after a byte that is no UTF-8.

use std::collections::VecDeque;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::message::Message;
use super::sequences;
use crate::tui::capabilities::LocaleCharset;
use crate::tui::keyboard::plain_key;

const ESC: u8 = 0x1b;
const BELL: u8 = 0x07;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// Anything longer that is no paste is noise.
const MAX_SEQUENCE_BYTES: usize = 4096;

/// What the bytes so far amount to.
enum Parsed {
    Incomplete,
    Complete(Option<Message>),
    /// They end before the last byte, which starts something else.
    CutShort(Option<Message>),
}

fn key(key: impl Into<KeyEvent>) -> Option<Message> {
    Some(Message::Event(Event::Key(key.into())))
}

fn with_alt(byte: u8) -> Option<Message> {
    let plain = plain_key(byte.into());
    key(KeyEvent::new(plain.code, plain.modifiers | KeyModifiers::ALT))
}

/// `body` follows `ESC [` or `ESC O`.
fn control_sequence(body: &[u8]) -> Parsed {
    match *body {
        // The oldest mouse report, and the function keys of the Linux console.
        [b'M', button, column, row] => {
            let [button, column, row] = [button, column, row].map(|byte| u32::from(byte.saturating_sub(32)));
            Parsed::Complete(sequences::mouse(button, column, row, false).map(Message::Event))
        }
        [b'[', letter @ b'A'..=b'E'] => Parsed::Complete(key(KeyCode::F(letter - b'A' + 1))),
        [] | [b'['] | [b'M', ..] => Parsed::Incomplete,
        [b'?', .., b'c'] => Parsed::Complete(Some(Message::Answered)),
        // rxvt ends some shifted keys with `$`.
        [b'0'..=b'9', b'$'] => Parsed::Complete(None),
        [.., 0x20..=0x3f] => Parsed::Incomplete,
        [ref parameters @ .., last @ 0x40..=0x7e] => {
            Parsed::Complete(sequences::event(&String::from_utf8_lossy(parameters), last).map(Message::Event))
        }
        _ => Parsed::CutShort(None),
    }
}

/// `body` follows `ESC ]`, which starts a reply such as `11;rgb:0000/0000/0000`.
fn reply(body: &[u8]) -> Parsed {
    let background = |text: &[u8]| {
        let is_light = sequences::is_light(std::str::from_utf8(text).ok()?.strip_prefix("11;")?)?;
        Some(Message::Background { is_light })
    };
    match body {
        [] | [b'0'..=b'9'] => Parsed::Incomplete,
        [_] => Parsed::CutShort(key(plain_key(']'))),
        [text @ .., BELL] | [text @ .., ESC, b'\\'] => Parsed::Complete(background(text)),
        [.., ESC, _] => Parsed::CutShort(None),
        // Only what a colour is written with, so that a reply without an end does not swallow all keys.
        [.., last] if last.is_ascii_hexdigit() || b"\x1brgi:;/#?".contains(last) => Parsed::Incomplete,
        _ => Parsed::CutShort(None),
    }
}

pub struct Decoder {
    charset: LocaleCharset,
    pending: Vec<u8>,
    /// The last thing decoded was an Esc that nothing followed in time. It may yet prove to start a reply.
    follows_escape: bool,
    /// The last thing decoded was a reply, so an Esc is likely to start the next.
    follows_reply: bool,
    pub messages: VecDeque<Message>,
}

impl Decoder {
    pub fn new(charset: LocaleCharset) -> Decoder {
        Decoder {
            charset,
            pending: Vec::new(),
            follows_escape: false,
            follows_reply: false,
            messages: VecDeque::new(),
        }
    }

    /// Takes the bytes of one read.
    pub fn feed(&mut self, bytes: &[u8]) {
        // Alt and a key always arrive together, so this was Esc.
        if self.pending == [ESC] && !matches!(bytes, [b'[' | b']' | b'O', ..]) {
            self.time_out();
        }
        if std::mem::take(&mut self.follows_escape) && matches!(bytes, [b']', ..] | [b'[', b'?', ..]) {
            self.pending.push(ESC);
        }
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    /// After how much silence to call [`Decoder::time_out`]. The rest of a reply is awaited for good.
    pub fn timeout(&self) -> Option<Duration> {
        match self.pending[..] {
            [ESC] if self.follows_reply => Some(Duration::from_millis(500)),
            [ESC] | [ESC, b'O'] => Some(Duration::from_millis(20)),
            _ => self.pending.starts_with(PASTE_START).then_some(Duration::from_secs(5)),
        }
    }

    /// Makes the best of what has arrived.
    pub fn time_out(&mut self) {
        let pending = std::mem::take(&mut self.pending);
        self.follows_escape = pending == [ESC];
        self.follows_reply = false;
        self.messages.extend(match pending[..] {
            [ESC] => key(KeyCode::Esc),
            [ESC, byte] => with_alt(byte),
            _ => pending.strip_prefix(PASTE_START).map(|text| self.paste(text)),
        });
    }

    fn paste(&self, bytes: &[u8]) -> Message {
        Message::Event(Event::Paste(self.charset.decode(bytes)))
    }

    fn push(&mut self, byte: u8) {
        self.pending.push(byte);
        let (message, is_cut_short) = match self.parse() {
            Parsed::Incomplete => return,
            Parsed::Complete(message) => (message, false),
            Parsed::CutShort(message) => (message, true),
        };
        self.follows_reply = self.pending.starts_with(b"\x1b]");
        self.pending.clear();
        self.messages.extend(message);
        if is_cut_short {
            self.push(byte);
        }
    }

    fn parse(&self) -> Parsed {
        if let Some(text) = self.pending.strip_prefix(PASTE_START) {
            let whole = text.strip_suffix(PASTE_END);
            return whole.map_or(Parsed::Incomplete, |text| Parsed::Complete(Some(self.paste(text))));
        }
        match self.pending[..] {
            _ if self.pending.len() > MAX_SEQUENCE_BYTES => Parsed::Complete(None),
            [ESC] => Parsed::Incomplete,
            [ESC, b'O', b'M'] => Parsed::Complete(key(KeyCode::Enter)),
            [ESC, b'[' | b'O', ref body @ ..] => control_sequence(body),
            [ESC, b']', ref body @ ..] => reply(body),
            [ESC, byte @ 0x20..=0x7f] => Parsed::Complete(with_alt(byte)),
            [ESC, ..] => Parsed::CutShort(key(KeyCode::Esc)),
            _ => self.character(),
        }
    }

    fn character(&self) -> Parsed {
        let first = |text: &str| Parsed::Complete(text.chars().next().map(plain_key).and_then(key));
        match std::str::from_utf8(&self.pending) {
            Ok(text) => first(text),
            Err(_) if !self.charset.is_unicode() => first(&self.charset.decode(&self.pending)),
            Err(error) if error.error_len().is_none() => Parsed::Incomplete,
            Err(_) if self.pending.len() > 1 => Parsed::CutShort(None),
            Err(_) => Parsed::Complete(None),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::backend::testing::for_any;

    /// What the reads decode to, with a long silence after each.
    fn decoded(charset: LocaleCharset, reads: &[&[u8]]) -> String {
        let mut decoder = Decoder::new(charset);
        for read in reads {
            decoder.feed(read);
            if decoder.timeout().is_some_and(|timeout| timeout < Duration::from_millis(400)) {
                decoder.time_out();
            }
        }
        let show = |message: &Message| match message {
            Message::Event(Event::Key(key)) => {
                let held = key.modifiers.iter_names().map(|(name, _)| format!("{name}-"));
                format!("{}{:?}", held.collect::<String>(), key.code)
            }
            Message::Event(Event::Mouse(mouse)) => format!("{:?}@{},{}", mouse.kind, mouse.column, mouse.row),
            Message::Event(event) => format!("{event:?}"),
            other => format!("{other:?}"),
        };
        decoder.messages.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn keys_and_the_mouse_are_read_as_each_terminal_sends_them() {
        let cases = [
            (
                "aÅ日\r\t\x7f\x13",
                "Char('a') SHIFT-Char('Å') Char('日') Enter Tab Backspace CONTROL-Char('s')",
            ),
            ("\x1b[D\x1bOC\x1b[1;2A\x1b[1;5F\x1b[Z", "Left Right SHIFT-Up CONTROL-End SHIFT-BackTab"),
            ("\x1b[1~\x1b[8~\x1b[3;2~\x1b[6~", "Home End SHIFT-Delete PageDown"),
            ("\x1bOP\x1b[1;2R\x1b[[E\x1b[18~\x1b[24~", "F(1) SHIFT-F(3) F(5) F(7) F(12)"),
            ("\x1bb\x1b\x1b[D\x1b\x13\x1b", "ALT-Char('b') Esc Left Esc CONTROL-Char('s') Esc"),
            ("\x1b[122;6u", "SHIFT-CONTROL-Char('z')"),
            ("\x1b[<0;3;4M\x1b[<32;5;4M\x1b[<0;5;4m", "Down(Left)@2,3 Drag(Left)@4,3 Up(Left)@4,3"),
            (
                "\x1b[<35;9;9M\x1b[<65;1;1M\x1b[M`!\"\x1b[32;2;2M",
                "ScrollDown@0,0 ScrollUp@0,1 Down(Left)@1,1",
            ),
            ("\x1b[200~a\x1b[D\rå\x1b[201~q", "Paste(\"a\\u{1b}[D\\rå\") Char('q')"),
            ("\x1b[12;40R\x1b[0n\x1b[>1;2c\x1b[I\x1b[?2026;2$ys", "Char('s')"),
            ("\x1b]11;rgb:00s", "Char('s')"),
        ];
        for (bytes, meaning) in cases {
            assert_eq!(decoded(LocaleCharset::UTF_8, &[bytes.as_bytes()]), meaning);
        }
    }

    #[test]
    fn a_reply_is_no_keys_wherever_it_is_cut_and_delayed() {
        let replies = b"\x1b]10;rgb:0000/0000/0000\x07\x1b]11;rgb:ffff/ffff/dddd\x1b\\\x1b[?62;4c";
        let meaning = "Char('s') Background { is_light: true } Answered Char('c')";
        for cut in 2..replies.len() {
            assert_eq!(
                decoded(LocaleCharset::UTF_8, &[b"s", &replies[..cut], &replies[cut..], b"c"]),
                meaning
            );
        }
        // An Esc before a silence has to count as the key, but the rest is still known for what it is.
        let after_escape = decoded(LocaleCharset::UTF_8, &[b"s\x1b", &replies[1..], b"c"]);
        assert_eq!(after_escape.replace("Esc ", ""), meaning);
    }

    #[test]
    fn letters_are_read_in_the_locales_charset_and_a_bad_byte_costs_no_key() {
        assert_eq!(decoded(LocaleCharset::of_locale("nb_NO.ISO-8859-1"), &[b"\xE5s"]), "Char('å') Char('s')");
        assert_eq!(decoded(LocaleCharset::UTF_8, &[b"\xE5s\xFF\xC3", b"\xA5"]), "Char('s') Char('å')");
    }

    #[test]
    fn keys_work_again_after_any_noise() {
        let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\x1b\x1b\x1b[[]O<;;019M~u"[..])];
        for_any(500, prop::collection::vec(byte, 0..40), |noise| {
            let meaning = decoded(LocaleCharset::UTF_8, &[&noise, b"\r\r\r\r"]);
            assert!(meaning.ends_with("Enter"), "{meaning}");
        });
    }
}
