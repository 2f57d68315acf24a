//! A description's TOML, with the place of every key and value, and what `inherits` does to it.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::mistakes::{Mistakes, Site};
use crate::support::printable::quoted;

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    Number(i64),
    Truth(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
    /// A fraction or a date, which no key takes.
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

pub fn parse(text: &str, file: usize, mistakes: &mut Mistakes) -> Option<Vec<Entry>> {
    let error = match DeTable::parse(text) {
        Ok(table) => return Some(entries(table.into_inner(), file)),
        Err(error) => error,
    };
    let site = Site { file, bytes: error.span().unwrap_or(0..0) };
    let line_start =
        text.get(..site.bytes.start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or("");
    let remedy = match error.message().trim() {
        _ if line.contains(['“', '”', '‘', '’']) => {
            "use straight quotes (\") in place of the curly ones"
        }
        cause if cause.contains("duplicate") => "remove one of the two, or join them",
        _ => "this is TOML: write `key = value`, with quotes around text and around a key that has spaces",
    };
    mistakes.add(&site, error.message().trim(), remedy)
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
        DeValue::Integer(number) => {
            i64::from_str_radix(number.as_str(), number.radix()).map_or(Value::Other, Value::Number)
        }
        DeValue::Boolean(truth) => Value::Truth(truth),
        DeValue::Array(items) => Value::List(items.into_iter().map(|item| node(item, file)).collect()),
        DeValue::Table(table) => Value::Table(entries(table, file)),
        DeValue::Float(_) | DeValue::Datetime(_) => Value::Other,
    };
    Node { value, site }
}

/// Lays a description over the one that it inherits from.
pub fn inherit(mut parent: Vec<Entry>, child: Vec<Entry>, mistakes: &mut Mistakes) -> Vec<Entry> {
    let is_replaced = |key: &str| match key {
        "name" | "summary" | "inherits" | "format" | "extension" | "template" => true,
        // Its keys exclude each other, so they cannot be merged.
        "word" => child.iter().any(|own| own.key.text == key),
        _ => false,
    };
    parent.retain(|entry| !is_replaced(&entry.key.text));
    merge(&mut parent, child, "", mistakes);
    parent
}

/// `table` is the key that these entries stand under.
fn merge(entries: &mut Vec<Entry>, changes: Vec<Entry>, table: &str, mistakes: &mut Mistakes) {
    let plain = |key: &str| key.split_whitespace().collect::<String>().to_lowercase();
    for Entry { key, node } in changes {
        let wanted = plain(&key.text);
        if matches!(node.value, Value::Truth(false)) && table != "memory" {
            let count = entries.len();
            let is_mnemonic =
                |own: &str| own.split_whitespace().next().is_some_and(|first| plain(first) == wanted);
            entries.retain(|own| plain(&own.key.text) != wanted && !is_mnemonic(&own.key.text));
            if entries.len() == count {
                let cause = format!("there is no {} to remove", quoted(&key.text));
                mistakes.note(&key.site, cause, "spell it as the inherited description does");
            }
            continue;
        }
        let Some(own) = entries.iter_mut().find(|own| plain(&own.key.text) == wanted) else {
            entries.push(Entry { key, node });
            continue;
        };
        match (&mut own.node.value, node.value) {
            (Value::Table(inner), Value::Table(changes)) => merge(inner, changes, &key.text, mistakes),
            // A string in place of an instruction's table is its `does`, and leaves its code.
            (Value::Table(inner), value @ Value::Text(_)) if table == "instructions" => {
                let key = Text { text: "does".into(), site: key.site.clone() };
                merge(
                    inner,
                    vec![Entry { key, node: Node { value, site: node.site.clone() } }],
                    "",
                    mistakes,
                );
            }
            (inner @ Value::Text(_), Value::Table(changes)) if table == "instructions" => {
                let key = Text { text: "does".into(), site: own.key.site.clone() };
                let mut merged =
                    vec![Entry { key, node: Node { value: inner.clone(), site: own.node.site.clone() } }];
                merge(&mut merged, changes, "", mistakes);
                *inner = Value::Table(merged);
            }
            (inner, value) => *inner = value,
        }
        own.node.site = node.site;
        own.key = key;
    }
}
