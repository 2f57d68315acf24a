//! A table such as `{ n = 7, Z = true }` in a lesson or a spec.

use crate::backend::Expression;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Node, Site, Table, Value};

/// An expression, and the value that goes with it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub value: i64,
    pub site: Site,
}

impl Entry {
    /// As `--set` and `--override` take it.
    pub fn assignment(&self) -> String {
        format!("{}={}", self.name, self.value)
    }
}

/// The entries under `key` in file order, without those that have mistakes.
pub fn expressions(table: Table, key: &str, mistakes: &mut Mistakes) -> Vec<Entry> {
    entries(table.get(key), mistakes, false)
}

/// Like [`expressions`], where each must name a place.
pub fn places(table: Table, key: &str, mistakes: &mut Mistakes) -> Vec<Entry> {
    entries(table.get(key), mistakes, true)
}

fn entries(node: Option<&Node>, mistakes: &mut Mistakes, needs_place: bool) -> Vec<Entry> {
    let mut entries = Vec::new();
    for written in node.and_then(|node| node.entries("`{ n = 7 }`", mistakes)).unwrap_or_default() {
        flatten(written.key.text.clone(), &written.node, &mut entries, mistakes);
    }
    entries.retain(|Entry { name, site, .. }| {
        let cause = match Expression::check_syntax(name) {
            Ok(is_place) if is_place || !needs_place => return true,
            Ok(_) => "this is a value, not a place; name a register, a variable or a cell".into(),
            Err(error) => error.to_string(),
        };
        mistakes.report(site, format!("in {}: {cause}", quoted(name)));
        false
    });
    entries
}

fn flatten(name: String, node: &Node, entries: &mut Vec<Entry>, mistakes: &mut Mistakes) {
    let site = node.site.clone();
    match &node.value {
        Value::Number(number) => entries.push(Entry { name, value: *number, site }),
        Value::Truth(flag) => entries.push(Entry { name, value: (*flag).into(), site }),
        // TOML reads the static variable in `f.n = 1` as a table in a table.
        Value::Table(inner) => {
            inner
                .iter()
                .for_each(|own| flatten(format!("{name}.{}", own.key.text), &own.node, entries, mistakes));
        }
        other => {
            let given =
                if matches!(other, Value::Text(_)) { "a string" } else { "a value that no place holds" };
            let cause = format!("{} is given {given}", quoted(&name));
            mistakes.note(&site, cause, "give a whole number, `true` or `false`");
        }
    }
}
