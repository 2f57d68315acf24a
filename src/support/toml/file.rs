//! Reads a file that stands alone, and words each of its mistakes as one line.

use std::fmt::Display;
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::de::value::StrDeserializer;

use super::document::{Entry, Node, Text, Value, parse};
use super::mistakes::{Mistakes, Site};
use super::table::Table;
use crate::support::MAX_SHOWN;

/// One `file:line: cause; remedy` for each mistake, in the order of the file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.join("\n"))]
pub struct InvalidFile(pub Vec<String>);

impl InvalidFile {
    /// A mistake that has no line, such as that the file cannot be read.
    pub fn one(error: impl Display) -> InvalidFile {
        InvalidFile(vec![error.to_string()])
    }

    /// For where there is room for one line only.
    pub fn first(&self) -> &str {
        self.0.first().map_or("", String::as_str)
    }
}

pub struct Document<'a> {
    pub text: &'a str,
    entries: Vec<Entry>,
    start: Site,
}

impl Document<'_> {
    pub fn top(&self, keys: &[&str], mistakes: &mut Mistakes) -> Table<'_> {
        Table::new(&self.entries, &self.start, keys, mistakes)
    }
}

/// The value that `reader` makes of the text, if there is no mistake.
pub fn read<T>(
    file: &str,
    text: &str,
    reader: impl FnOnce(&Document, &mut Mistakes) -> Option<T>,
) -> Result<T, InvalidFile> {
    let mut mistakes = Mistakes::default();
    let document = Document { text, entries: parse(text, 0, &mut mistakes), start: Site::default() };
    let value = reader(&document, &mut mistakes).filter(|_| mistakes.is_empty());
    let mut lines = Vec::new();
    for found in mistakes.into_sorted() {
        let separator = if found.remedy.is_empty() { "" } else { "; " };
        lines.push(found.site.message(
            file,
            text,
            format_args!("{}{separator}{}", found.cause, found.remedy),
        ));
    }
    lines.extend((lines.len() == MAX_SHOWN).then(|| format!("{file}: there may be more; mend these first")));
    value.ok_or(InvalidFile(lines))
}

impl Site {
    /// `file:line: message`.
    pub fn message(&self, file: &str, text: &str, message: impl Display) -> String {
        format!("{file}:{}: {message}", self.line(text).0)
    }
}

impl Mistakes {
    /// Notes an error that gives its own remedy. One site can have several of these.
    pub fn report(&mut self, site: &Site, error: impl Display) {
        self.note(&Site { bytes: site.bytes.start..site.bytes.start, ..*site }, error.to_string(), "");
    }

    /// The value, or else reports the error.
    pub fn accept<T>(&mut self, site: &Site, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.report(site, error)).ok()
    }

    /// Whether a mistake is known in these bytes. What is missing there may only follow from it.
    pub fn has_any(&self, bytes: Range<usize>) -> bool {
        self.found.iter().any(|found| bytes.contains(&found.site.bytes.start))
    }
}

impl<'a> Table<'a> {
    /// Text that must be there. Where a key of the table is wrong, that may be this one, and nothing more is said.
    pub fn required_text(self, key: &str, mistakes: &mut Mistakes) -> String {
        let has_wrong_key = self.entries.iter().any(|entry| mistakes.has_any(entry.key.site.bytes.clone()));
        if self.get(key).is_none() && !has_wrong_key && mistakes.broken_lines.is_empty() {
            mistakes.note(self.site, format!("`{key}` is missing"), format!("add a line `{key} = \"…\"`"));
        }
        self.text(key, mistakes).unwrap_or_default().text
    }

    /// The tables that are written under `[[key]]`.
    pub fn tables(self, key: &str, keys: &[&str], mistakes: &mut Mistakes) -> Vec<Table<'a>> {
        let header = format!("[[{key}]]");
        match self.get(key) {
            Some(Node { value: Value::List(items), .. }) => {
                items.iter().filter_map(|item| item.table(keys, &header, mistakes)).collect()
            }
            Some(Node { site, .. }) => {
                let remedy = format!("write it with double brackets, as `{header}`");
                mistakes.add(site, "this should be a list of tables", remedy).unwrap_or_default()
            }
            None => Vec::new(),
        }
    }

    /// The keys and texts of the table under `key`.
    pub fn named_texts(self, key: &str, mistakes: &mut Mistakes) -> Vec<(String, Text)> {
        let entries = self.entries(key, mistakes).iter();
        entries.filter_map(|entry| Some((entry.key.text.clone(), entry.node.text(mistakes)?))).collect()
    }

    pub fn variant<T: DeserializeOwned>(self, key: &str, mistakes: &mut Mistakes) -> Option<T> {
        self.text(key, mistakes)?.variant(mistakes)
    }
}

impl Text {
    /// The variant of an enum that it names, as serde spells them.
    pub fn variant<T: DeserializeOwned>(&self, mistakes: &mut Mistakes) -> Option<T> {
        let variant = T::deserialize(StrDeserializer::new(&self.text));
        variant.map_err(|Variants(names)| self.is_not_among(names.iter().copied(), mistakes)).ok()
    }
}

/// An error for serde that keeps the names of an enum's variants, and not a sentence about them.
#[derive(Debug, thiserror::Error)]
#[error("expected one of {0:?}")]
struct Variants(&'static [&'static str]);

impl serde::de::Error for Variants {
    fn custom<T: Display>(_: T) -> Variants {
        Variants(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Variants {
        Variants(expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mistakes(text: &str) -> Vec<String> {
        let title = |document: &Document, mistakes: &mut Mistakes| {
            Some(document.top(&["title"], mistakes).required_text("title", mistakes))
        };
        read("f", text, title).unwrap_err().0
    }

    #[test]
    fn a_mistake_is_not_reported_again_as_a_missing_key() {
        assert_eq!(mistakes(""), ["f:1: `title` is missing; add a line `title = \"…\"`"]);
        assert_eq!(mistakes("\ntitel = 'a'"), ["f:2: there is no key `titel` here; did you mean `title`?"]);
        assert_eq!(mistakes("title = 1"), ["f:1: this should be text; put it in quotes"]);
        let broken = mistakes("titel “a”");
        assert!(matches!(&broken[..], [only] if only.contains("straight quotes")), "{broken:?}");
    }

    #[test]
    fn a_flood_of_mistakes_is_cut_short() {
        let found = mistakes(&(0..500).map(|key| format!("k{key} = 1\n")).collect::<String>());
        assert_eq!(found[MAX_SHOWN..], ["f: there may be more; mend these first"]);
    }
}
