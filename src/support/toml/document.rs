//! A TOML file as a tree, with the site of every key and value.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::mistakes::{Mistakes, Site};
use crate::support::MAX_SHOWN;

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    Number(i64),
    /// Also a whole number that is too large for `Number`.
    Fraction(#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only specs have any"))] f64),
    Truth(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
    /// A value that no key takes, such as a date.
    Other,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Text,
    pub node: Node,
}

/// A string, and where it is written.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub text: String,
    pub site: Site,
}

impl Text {
    /// Where some bytes of the string are written. With escapes in it, that is the whole string.
    pub fn part(&self, bytes: Range<usize>) -> Site {
        let written = &self.site.bytes;
        let start = match written.len().checked_sub(self.text.len()) {
            Some(0) => written.start,
            Some(2) => written.start + 1,
            // Three quotes on either side, and perhaps a line end that does not count.
            Some(6 | 7) => written.end - 3 - self.text.len(),
            _ => return self.site.clone(),
        };
        Site { file: self.site.file, bytes: start + bytes.start..start + bytes.end }
    }
}

/// As much of the text as can be read. Each line that is no TOML gets one mistake.
pub fn parse(text: &str, file: usize, mistakes: &mut Mistakes) -> Vec<Entry> {
    let (table, errors) = DeTable::parse_recoverable(text);
    for error in errors.iter().take(MAX_SHOWN) {
        let site = Site { file, bytes: error.span().unwrap_or(0..0) };
        let (_, line) = site.line(text);
        // The parser tells its errors apart only by their words.
        let remedy = match error.message() {
            _ if text[line.clone()].contains(['“', '”', '‘', '’']) => {
                "use straight quotes (\") in place of the curly ones"
            }
            cause if cause.contains("duplicate") => "remove one of the two, or join them",
            _ => {
                "this is TOML: write `key = value`, with quotes around text and around a key that has spaces"
            }
        };
        mistakes.note(&site, error.message().trim(), remedy);
        mistakes.broken_lines.push(Site { file, bytes: line.start..line.end + 1 });
    }
    entries(table.into_inner(), file)
}

fn entries(table: DeTable, file: usize) -> Vec<Entry> {
    let entry = |(key, value): (Spanned<std::borrow::Cow<str>>, _)| {
        let site = Site { file, bytes: key.span() };
        Entry { key: Text { text: key.into_inner().into(), site }, node: node(value, file) }
    };
    let mut entries: Vec<Entry> = table.into_iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.key.site.bytes.start);
    entries
}

fn node(value: Spanned<DeValue>, file: usize) -> Node {
    let site = Site { file, bytes: value.span() };
    let value = match value.into_inner() {
        DeValue::String(text) => Value::Text(text.into()),
        DeValue::Integer(number) => match i64::from_str_radix(number.as_str(), number.radix()) {
            Ok(number) => Value::Number(number),
            Err(_) => u64::from_str_radix(number.as_str(), number.radix())
                .map_or(Value::Other, |large| Value::Fraction(large as f64)),
        },
        DeValue::Float(number) => number.as_str().parse().map_or(Value::Other, Value::Fraction),
        DeValue::Boolean(truth) => Value::Truth(truth),
        DeValue::Array(items) => Value::List(items.into_iter().map(|item| node(item, file)).collect()),
        DeValue::Table(table) => Value::Table(entries(table, file)),
        DeValue::Datetime(_) => Value::Other,
    };
    Node { value, site }
}
