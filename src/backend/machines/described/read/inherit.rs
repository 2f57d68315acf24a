//! What `inherits` does to a description's TOML.

use crate::support::printable::quoted;
use crate::support::toml::{Entry, Mistakes, Node, Text, Value};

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
