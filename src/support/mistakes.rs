//! Reads a TOML file on past its mistakes, so that all of them can be reported at once.

use std::fmt::Display;
use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::{MAX_SHOWN, printable};

/// What is wrong with a file: one `file:line: cause` for each mistake, in file order.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.join("\n"))]
pub struct Mistakes(pub Vec<String>);

impl Mistakes {
    /// A mistake that has no line, such as that the file cannot be read.
    pub fn one(error: impl Display) -> Mistakes {
        Mistakes(vec![error.to_string()])
    }
}

/// Collects the mistakes of one file.
pub struct Checker<'a> {
    file: &'a str,
    text: &'a str,
    found: Vec<Found>,
}

struct Found {
    offset: usize,
    message: String,
}

impl<'a> Checker<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Checker<'a> {
        Checker { file, text, found: Vec::new() }
    }

    /// Notes a mistake at a byte of the file.
    pub fn add(&mut self, offset: usize, cause: impl Display) {
        if self.found.len() < MAX_SHOWN {
            let message = at_offset(self.file, self.text, offset, &cause.to_string());
            self.found.push(Found { offset, message });
        }
    }

    /// The value, or else notes the error.
    pub fn accept<T>(&mut self, offset: usize, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.add(offset, error)).ok()
    }

    /// Whether a mistake is known there. What is missing from that part may only follow from it.
    pub fn has_any(&self, bytes: Range<usize>) -> bool {
        self.found.iter().any(|found| bytes.contains(&found.offset))
    }

    pub fn is_clean(&self) -> bool {
        self.found.is_empty()
    }

    pub fn line(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    /// Where a line of the string at `span` starts, if the string is written on several lines.
    pub fn line_in_string(&self, span: Range<usize>, line: usize) -> Option<usize> {
        let written = self.text.get(span.clone()).filter(|written| written.contains('\n'))?;
        // A line end straight after the opening quotes is no part of the string.
        let skipped = usize::from(written.get(3..4) == Some("\n"));
        let before = written.split_inclusive('\n').take(line.saturating_sub(1) + skipped);
        Some(span.start + before.map(str::len).sum::<usize>())
    }

    /// The value, if the file has no mistakes.
    pub fn finish<T>(mut self, value: Option<T>) -> Result<T, Mistakes> {
        self.found.sort_by_key(|found| found.offset);
        let mut messages: Vec<String> = self.found.into_iter().map(|found| found.message).collect();
        if messages.len() == MAX_SHOWN {
            messages.push(format!("{}: there may be more; mend these first", self.file));
        }
        value.filter(|_| messages.is_empty()).ok_or(Mistakes(messages))
    }

    /// Reads the file without the keys that are wrong, and with empty text for those that are missing.
    pub fn read<T: DeserializeOwned>(&mut self) -> Option<T> {
        let (mut root, errors) = DeTable::parse_recoverable(self.text);
        let mut broken_lines = Vec::new();
        for error in errors.iter().take(MAX_SHOWN) {
            let line = self.line(span_of(error).start);
            if !broken_lines.contains(&line) {
                broken_lines.push(line);
                self.add_toml(error);
            }
        }
        let mut mended_tables = Vec::new();
        for _ in 0..2 * MAX_SHOWN {
            let error = match T::deserialize(Deserializer::from(root.clone())) {
                Ok(value) => return Some(value),
                Err(error) => error,
            };
            let missing =
                error.message().strip_prefix("missing field `").map(|key| key.trim_end_matches('`'));
            let fault = Fault { span: span_of(&error), missing };
            let root_span = root.span();
            let table = fault.mend(root.get_mut(), root_span);
            // A key that is misspelled is missing as well.
            let follows = match missing {
                Some(_) => mended_tables.contains(&table) || !broken_lines.is_empty(),
                None => broken_lines.contains(&self.line(fault.span.start)),
            };
            if !follows {
                self.add_toml(&error);
            }
            table.as_ref()?;
            mended_tables.push(table);
        }
        None
    }

    fn add_toml(&mut self, error: &toml::de::Error) {
        if self.found.len() < MAX_SHOWN {
            let message = toml_error(self.file, self.text, error);
            self.found.push(Found { offset: span_of(error).start, message });
        }
    }
}

fn span_of(error: &toml::de::Error) -> Range<usize> {
    error.span().unwrap_or(0..0)
}

/// A key or value that was refused, or a table that lacks a key.
struct Fault<'a> {
    span: Range<usize>,
    missing: Option<&'a str>,
}

impl Fault<'_> {
    /// Mends the innermost table that has the fault, and returns that table's span.
    fn mend(&self, table: &mut DeTable, own_span: Range<usize>) -> Option<Range<usize>> {
        if let Some(inner) = table.iter_mut().find_map(|(_, value)| self.mend_within(value)) {
            return Some(inner);
        }
        match self.missing {
            Some(key) if own_span == self.span => {
                let empty = Spanned::new(own_span.clone(), DeValue::String("".into()));
                table.insert(Spanned::new(own_span.clone(), key.to_string().into()), empty);
            }
            Some(_) => return None,
            None => {
                let (key, _) =
                    table.iter().find(|(key, value)| self.is_in(key.span()) || self.is_in(value.span()))?;
                let key = key.clone();
                table.remove(&key);
            }
        }
        Some(own_span)
    }

    fn mend_within(&self, value: &mut Spanned<DeValue>) -> Option<Range<usize>> {
        let span = value.span();
        match value.get_mut() {
            DeValue::Table(table) => self.mend(table, span),
            DeValue::Array(items) => items.iter_mut().find_map(|item| self.mend_within(item)),
            _ => None,
        }
    }

    fn is_in(&self, span: Range<usize>) -> bool {
        span.start <= self.span.start && self.span.end <= span.end
    }
}

/// The keys at the top of a TOML file, as far as it can be read.
pub fn top_keys(text: &str) -> Vec<String> {
    DeTable::parse_recoverable(text).0.get_ref().keys().map(|key| key.get_ref().to_string()).collect()
}

/// A TOML error as `file:line: cause`.
pub fn toml_error(file: &str, text: &str, error: &toml::de::Error) -> String {
    let (offset, cause) = (error.span().map_or(0, |span| span.start), error.message().trim());
    let line_start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or("").trim();
    let remedy = if cause.contains("expected a sequence") && line.starts_with('[') {
        format!("; write it with double brackets, as {}", printable::quoted(&format!("[{line}]")))
    } else if cause.contains("quoted") && line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes (\") in place of the curly ones".into()
    } else {
        String::new()
    };
    at_offset(file, text, offset, &format!("{cause}{remedy}"))
}

/// A message about the byte at `offset`, as `file:line: message`.
pub fn at_offset(file: &str, text: &str, offset: usize, message: &str) -> String {
    let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    format!("{file}:{line}: {message}")
}
