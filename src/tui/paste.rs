//! Tells a paste from fast keys, where text arrives all at once and the terminal does not say which it is.
//!
//! Windows never says, and a slow line or a script delivers real keys in bunches, so speed cannot decide.
//! The text does: it is keys only where it makes sense as keys.

use crossterm::event::{Event, KeyEvent};

use super::keyboard::plain_key;
use super::keymap::{self, Action, Key, Keymap};

/// Where a key is a command, fewer keys than this are never taken for a paste.
const MIN_STRAY_KEYS: usize = 4;
/// Longer than any bunch of typing.
const MAX_TYPED_KEYS: usize = 80;

/// What would get the keys.
#[derive(Clone, Copy)]
pub enum Receiver {
    Debugger,
    Editor,
    Prompt,
    /// `name_key` is the answer that goes on to ask for a file name.
    Dialog {
        name_key: Option<char>,
    },
    Picker,
    Practice,
}

fn key(character: char) -> KeyEvent {
    plain_key(if character == '\n' { '\r' } else { character })
}

/// The events that the start of `text` stands for, and the rest, to be read again once they have acted.
pub fn read<'a>(text: &'a str, receiver: Receiver, keymap: &Keymap) -> (Vec<Event>, &'a str) {
    let is_short = text.chars().count() < MIN_STRAY_KEYS;
    let is_long = text.chars().count() > MAX_TYPED_KEYS;
    let first_line = text.split_inclusive('\n').next().unwrap_or(text);
    let typed_bytes = match receiver {
        Receiver::Debugger => debugger_keys(text, keymap).or(is_short.then_some(text.len())),
        Receiver::Editor => (!is_long && is_typing(text)).then_some(text.len()),
        Receiver::Prompt => (!is_long && first_line == text).then_some(text.len()),
        Receiver::Dialog { name_key: Some(key) } if text.starts_with(key) => Some(key.len_utf8()),
        Receiver::Dialog { .. } => is_short.then_some(text.len()),
        Receiver::Picker | Receiver::Practice => (!is_long).then_some(first_line.len()),
    };
    let keys = |text: &str| text.chars().map(key).map(Event::Key).collect();
    match (typed_bytes, receiver, text.strip_suffix('\n')) {
        (Some(length), ..) => (keys(&text[..length]), &text[length..]),
        (None, Receiver::Prompt, Some(lines)) => {
            (vec![Event::Paste(lines.into()), Event::Key(key('\n'))], "")
        }
        (None, ..) => (vec![Event::Paste(text.into())], ""),
    }
}

/// Tab completes and Enter indents, which would mangle a paste. Whoever types one looks at its effect
/// before going on, so in typing it comes last.
fn is_typing(text: &str) -> bool {
    let before_last = text.strip_suffix(['\n', '\t']).unwrap_or(text);
    let is_indented_line = text.starts_with(' ') && text.ends_with('\n');
    !is_indented_line && !before_last.contains(['\n', '\t'])
}

/// How many bytes are the debugger's keys, up to one that opens the editor. None where the text is words.
fn debugger_keys(text: &str, keymap: &Keymap) -> Option<usize> {
    let mut in_prompt = false;
    let after_number = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let starts_with_line = !text.starts_with('0') && after_number.starts_with(['\n', 'b']);
    let skipped = if starts_with_line { text.len() - after_number.len() } else { 0 };
    for (offset, character) in text.char_indices().skip(skipped) {
        let (before, after) = (&text[..offset], &text[offset + character.len_utf8()..]);
        if in_prompt {
            in_prompt = character != '\n';
            continue;
        }
        let Some(name) = keymap.exactly(Key::from(key(character))) else {
            // A number may be meant for a prompt that an earlier key brings up.
            let follows_key = before.contains(|key: char| key.is_alphabetic() || key == '\t');
            if character.is_ascii_digit() && follows_key {
                continue;
            }
            return None;
        };
        let is_in_word = !after.is_empty()
            && (before.ends_with(char::is_alphabetic) || after.starts_with(char::is_lowercase));
        match keymap::action_named(name) {
            Some(Action::Prompt | Action::Search | Action::Goto) => in_prompt = true,
            Some(Action::Edit) => return (!is_in_word).then_some(text.len() - after.len()),
            Some(Action::Quit) if !after.is_empty() => return None,
            _ => {}
        }
    }
    Some(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::teaching::examples::PROGRAMS;

    fn is_paste(text: &str, receiver: Receiver) -> bool {
        matches!(read(text, receiver, &Keymap::default()).0[0], Event::Paste(_))
    }

    #[test]
    fn the_debugger_runs_keys_and_never_words() {
        for keys in [
            "ssoO",
            "jjbc",
            "25\nbc",
            "\t\n5\n",
            "/JEZ\nbc",
            ":break 25\n:print C\n",
            "sg30\nw",
            "gend\n",
            "c12\n8\n",
            "e; note",
            "sssq",
        ] {
            assert!(!is_paste(keys, Receiver::Debugger), "{keys:?}");
        }
        for words in ["SETT 5", "hello world", "exit\n", "set x = 1", "quit now", "12\n34\n", "// one\nVIS"] {
            assert!(is_paste(words, Receiver::Debugger), "{words:?}");
        }
    }

    #[test]
    fn no_example_runs_as_keys_from_any_line_on() {
        for program in PROGRAMS {
            let lines: Vec<&str> = program.text.lines().collect();
            for first in 0..lines.len().saturating_sub(2) {
                let text = lines[first..].join("\n");
                assert!(is_paste(&text, Receiver::Debugger), "{text}");
            }
        }
    }

    #[test]
    fn the_editor_and_prompts_take_lines_as_a_paste() {
        for (text, in_editor, at_prompt) in [
            ("LAG\t", false, false),
            ("push 1\n", false, false),
            ("  push 1\n", true, false),
            ("wat\tcou\t\n", true, false),
            ("a\nb", true, true),
        ] {
            assert_eq!(
                [Receiver::Editor, Receiver::Prompt].map(|receiver| is_paste(text, receiver)),
                [in_editor, at_prompt]
            );
        }
    }
}
