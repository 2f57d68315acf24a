//! Takes typed values out of TOML, and says what it wanted where it finds something else.

use std::ops::RangeInclusive;

use super::document::{Entry, Node, Text, Value};
use super::mistakes::{Mistakes, Site};
use crate::support::names::suggestion;
use crate::support::printable::quoted;

/// "`a`, `b` or `c`".
fn alternatives<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words: Vec<String> = words.into_iter().map(|word| format!("`{word}`")).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// The nearest of `words` to a wrong one, or else all of them.
pub fn choose_from<'a>(wrong: &str, words: impl IntoIterator<Item = &'a str> + Clone) -> String {
    suggestion(wrong, words.clone(), &format!("use {}", alternatives(words)))
}

/// A table whose keys have been checked against those that it may have.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub(super) entries: &'a [Entry],
    pub site: &'a Site,
}

impl<'a> Table<'a> {
    pub fn new(entries: &'a [Entry], site: &'a Site, keys: &[&str], mistakes: &mut Mistakes) -> Table<'a> {
        for Entry { key, .. } in entries.iter().filter(|entry| !keys.contains(&entry.key.text.as_str())) {
            let cause = format!("there is no key {} here", quoted(&key.text));
            mistakes.note(&key.site, cause, choose_from(&key.text, keys.iter().copied()));
        }
        Table { entries, site }
    }

    pub fn get(self, key: &str) -> Option<&'a Node> {
        self.entries.iter().find(|entry| entry.key.text == key).map(|entry| &entry.node)
    }

    pub fn text(self, key: &str, mistakes: &mut Mistakes) -> Option<Text> {
        self.get(key)?.text(mistakes)
    }

    pub fn number(self, key: &str, range: RangeInclusive<i64>, mistakes: &mut Mistakes) -> Option<i64> {
        self.get(key)?.number(key, range, mistakes)
    }

    pub fn truth(self, key: &str, mistakes: &mut Mistakes) -> Option<bool> {
        let node = self.get(key)?;
        match node.value {
            Value::Truth(truth) => Some(truth),
            _ => {
                mistakes.add(&node.site, format!("`{key}` is true or false"), format!("write `{key} = true`"))
            }
        }
    }

    pub fn choice<T: Copy>(self, key: &str, choices: &[(&str, T)], mistakes: &mut Mistakes) -> Option<T> {
        self.get(key)?.choice(choices, mistakes)
    }

    pub fn texts(self, key: &str, mistakes: &mut Mistakes) -> Vec<Text> {
        self.get(key).map_or(&[][..], Node::items).iter().filter_map(|item| item.text(mistakes)).collect()
    }

    /// The entries of the table under `key`, whose own keys are the writer's to choose.
    pub fn entries(self, key: &str, mistakes: &mut Mistakes) -> &'a [Entry] {
        self.get(key)
            .and_then(|node| node.entries(&format!("a line `[{key}]` with its entries below"), mistakes))
            .unwrap_or(&[])
    }
}

impl Text {
    pub(super) fn is_not_among<'a>(
        &self,
        names: impl Iterator<Item = &'a str> + Clone,
        mistakes: &mut Mistakes,
    ) {
        let cause = format!("{} is not among the choices here", quoted(&self.text));
        mistakes.note(&self.site, cause, choose_from(&self.text, names));
    }
}

impl Node {
    /// A string as the table `{ key = string }` that it is short for. Any other value stays as it is.
    pub fn spelled_out(&self, key: &str) -> Node {
        let Value::Text(_) = self.value else { return self.clone() };
        let key = Text { text: key.into(), site: self.site.clone() };
        Node { value: Value::Table(vec![Entry { key, node: self.clone() }]), site: self.site.clone() }
    }

    pub fn text(&self, mistakes: &mut Mistakes) -> Option<Text> {
        match &self.value {
            Value::Text(text) => Some(Text { text: text.clone(), site: self.site.clone() }),
            _ => mistakes.add(&self.site, "this should be text", "put it in quotes"),
        }
    }

    pub fn number(&self, key: &str, range: RangeInclusive<i64>, mistakes: &mut Mistakes) -> Option<i64> {
        let end = if *range.end() == i64::MAX { "up".into() } else { format!("to {}", range.end()) };
        let remedy = format!("use a whole number from {} {end}", range.start());
        match self.value {
            Value::Number(number) if range.contains(&number) => Some(number),
            Value::Number(number) => mistakes.add(&self.site, format!("`{key}` cannot be {number}"), remedy),
            Value::Fraction(_) => mistakes.add(&self.site, format!("`{key}` cannot be this number"), remedy),
            _ => mistakes.add(&self.site, format!("`{key}` is a number, without quotes"), remedy),
        }
    }

    pub fn choice<T: Copy>(&self, choices: &[(&str, T)], mistakes: &mut Mistakes) -> Option<T> {
        let text = self.text(mistakes)?;
        let found = choices.iter().find(|(name, _)| *name == text.text).map(|&(_, value)| value);
        if found.is_none() {
            text.is_not_among(choices.iter().map(|&(name, _)| name), mistakes);
        }
        found
    }

    /// A list's items. Anything else counts as a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self, example: &str, mistakes: &mut Mistakes) -> Option<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Some(entries),
            _ => mistakes.add(&self.site, "this should be a table", format!("write it as {example}")),
        }
    }

    pub fn table(&self, keys: &[&str], example: &str, mistakes: &mut Mistakes) -> Option<Table<'_>> {
        let entries = self.entries(&format!("`{example}`"), mistakes)?;
        Some(Table::new(entries, &self.site, keys, mistakes))
    }
}
