//! Writes commands that mean the same in sh, cmd and PowerShell.
//!
//! The three agree only on bare words, and on double quotes around text without `$`, `%`, `\` and a few more.
//! A command that needs any of those has [`ESCAPED`] after its subcommand, and spells them as `~` and two
//! hex digits for each byte.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::support::printable;

const ESCAPED: &str = "--escaped";

/// PowerShell takes curly quotes for straight ones. A `;` would be changed in CSV, where it may end a cell.
const UNQUOTABLE: &str = "\"$`\\%!;“”„\u{2028}\u{2029}";

pub struct Command {
    subcommand: &'static str,
    /// The file, and then each flag and its value.
    words: Vec<(Option<&'static str>, OsString)>,
}

impl Command {
    pub fn new(subcommand: &'static str, file: &Path) -> Command {
        Command { subcommand, words: vec![(None, path_word(file))] }
    }

    pub fn option(&mut self, flag: &'static str, value: impl Into<OsString>) {
        self.words.push((Some(flag), value.into()));
    }

    pub fn text(&self) -> String {
        let is_plain = |value: &OsString| value.to_str().is_some_and(|text| text.chars().all(is_quotable));
        let needs_escapes = !self.words.iter().all(|(_, value)| is_plain(value));
        let mut words = vec!["stepback".into(), self.subcommand.to_string()];
        words.extend(needs_escapes.then(|| ESCAPED.into()));
        for (flag, value) in &self.words {
            words.extend(flag.map(String::from));
            words.push(if needs_escapes {
                quoted(&escaped(value))
            } else {
                quoted(&value.to_string_lossy())
            });
        }
        words.join(" ")
    }
}

/// A path that no system takes for a flag. Windows accepts `/` as well, which needs no escape.
pub fn path_word(path: &Path) -> OsString {
    let path =
        if path.as_os_str().as_encoded_bytes().starts_with(b"-") { &Path::new(".").join(path) } else { path };
    match path.to_str() {
        Some(text) if cfg!(windows) => text.replace('\\', "/").into(),
        _ => path.into(),
    }
}

fn is_quotable(character: char) -> bool {
    let mut buffer = [0; 4];
    let text = &*character.encode_utf8(&mut buffer);
    !UNQUOTABLE.contains(character) && printable::line(text) == text
}

fn quoted(word: &str) -> String {
    let is_bare = |character: char| character.is_alphanumeric() || "_-./=:".contains(character);
    if !word.is_empty() && !word.starts_with(['-', '=']) && word.chars().all(is_bare) {
        word.into()
    } else {
        format!("\"{word}\"")
    }
}

fn escaped(word: &OsStr) -> String {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("~{byte:02X}")).collect::<String>();
    let mut text = String::new();
    for chunk in word.as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_quotable(character) && character != '~' {
                text.push(character);
            } else {
                text += &hex(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        text += &hex(chunk.invalid());
    }
    text
}

fn unescaped(word: &OsStr) -> OsString {
    let mut bytes = Vec::new();
    let mut rest = word.as_encoded_bytes();
    while let [first, after @ ..] = rest {
        let digits =
            after.get(..2).filter(|digits| *first == b'~' && digits.iter().all(u8::is_ascii_hexdigit));
        let byte = digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(byte.unwrap_or(*first));
        rest = &after[if byte.is_some() { 2 } else { 0 }..];
    }
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// A process's arguments, with the escapes of a [`Command`] undone.
pub fn unescape_arguments(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = arguments.collect();
    if arguments.get(2).is_some_and(|word| word == ESCAPED) {
        arguments.remove(2);
        arguments[2..].iter_mut().for_each(|word| *word = unescaped(word));
    }
    arguments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn command(file: &str, input: &str) -> String {
        let mut command = Command::new("debug", Path::new(file));
        command.option("--input", input);
        command.text()
    }

    #[test]
    fn only_double_quotes_are_used() {
        assert_eq!(command("blå.r8", "21"), "stepback debug blå.r8 --input 21");
        assert_eq!(command("-o'b & c~1", "-1 2"), r#"stepback debug "./-o'b & c~1" --input "-1 2""#);
        assert_eq!(
            command("a$b~1", "x\n\"%"),
            r#"stepback debug --escaped "a~24b~7E1" --input "x~0A~22~25""#
        );
    }

    #[test]
    fn every_character_comes_back() {
        let text: String = ('\0'..='\u{2100}').collect();
        let spelled = escaped(text.as_ref());
        assert!(spelled.chars().all(is_quotable));
        let arguments = ["stepback", "debug", ESCAPED, &spelled, "~+1~"].map(OsString::from);
        assert_eq!(unescape_arguments(arguments.into_iter()), ["stepback", "debug", &text, "~+1~"]);
    }
}
