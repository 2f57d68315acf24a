//! What `inherits` does to a description's TOML.

use std::mem::discriminant;

use crate::support::printable::quoted;
use crate::support::toml::{Entry, Mistakes, Value};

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
    for Entry { key, mut node } in changes {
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
        // A string in place of an instruction's table is its `does`, and leaves its code.
        if table == "instructions" && discriminant(&own.node.value) != discriminant(&node.value) {
            own.node = own.node.spelled_out("does");
            node = node.spelled_out("does");
        }
        match (&mut own.node.value, node.value) {
            (Value::Table(inner), Value::Table(changes)) => merge(inner, changes, &key.text, mistakes),
            (inner, value) => *inner = value,
        }
        own.node.site = node.site;
        own.key = key;
    }
}
