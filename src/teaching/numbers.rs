//! A table such as `{ n = 7, Z = true }` in a lesson or a spec.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::backend::text::expression::{self, Form, Tree};
use crate::support::mistakes::Checker;
use crate::support::printable::quoted;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct NumberTable(BTreeMap<Spanned<String>, Value>);

/// An expression, and the value that goes with it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub value: i64,
    /// Where it stands in the file.
    pub offset: usize,
}

impl Entry {
    /// As `--set` and `--override` take it.
    pub fn assignment(&self) -> String {
        format!("{}={}", self.name, self.value)
    }
}

impl NumberTable {
    /// The entries in file order, without those that have mistakes.
    pub fn expressions(&self, checker: &mut Checker) -> Vec<Entry> {
        self.entries(checker, |_| true)
    }

    /// Like [`NumberTable::expressions`], where each key must name a place.
    pub fn places(&self, checker: &mut Checker) -> Vec<Entry> {
        self.entries(checker, |tree| matches!(tree.form, Form::Name(_) | Form::Index(..)))
    }

    fn entries(&self, checker: &mut Checker, is_allowed: fn(&Tree) -> bool) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (key, value) in &self.0 {
            flatten(key.get_ref().clone(), value, key.span().start, &mut entries, checker);
        }
        entries.sort_by_key(|entry| entry.offset);
        entries.retain(|Entry { name, offset, .. }| {
            // Only a program can tell whether `a-b` is a name or a subtraction.
            let tree = expression::parse(name, &|_| true).or_else(|_| expression::parse(name, &|_| false));
            let cause = match tree {
                Ok(tree) if is_allowed(&tree) => return true,
                Ok(_) => "this is a value, not a place; name a register, a variable or a cell".into(),
                Err(error) => error.to_string(),
            };
            checker.add(*offset, format!("in {}: {cause}", quoted(name)));
            false
        });
        entries
    }
}

fn flatten(name: String, value: &Value, offset: usize, entries: &mut Vec<Entry>, checker: &mut Checker) {
    match value {
        Value::Integer(number) => entries.push(Entry { name, value: *number, offset }),
        Value::Boolean(flag) => entries.push(Entry { name, value: (*flag).into(), offset }),
        // TOML reads the static variable in `f.n = 1` as a table in a table.
        Value::Table(inner) => {
            inner
                .iter()
                .for_each(|(key, value)| flatten(format!("{name}.{key}"), value, offset, entries, checker));
        }
        other => checker.add(
            offset,
            format!(
                "{} is given a {}; give a whole number, `true` or `false`",
                quoted(&name),
                other.type_str()
            ),
        ),
    }
}
