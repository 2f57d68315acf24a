//! Reads the registers and the names of the flags.

use super::scope::check_name;
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::vm::architecture::{Flag, FlagMeaning, Register};
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Node, Table, Text, Value};

const MAX_BANK: usize = 32;
const MAX_NAMED: usize = 14;
const MAX_FLAGS: usize = 16;

// Two more slots are kept for the pointers of stacks that lie apart.
const _: () = assert!(MAX_BANK + MAX_NAMED + MAX_FLAGS + 2 <= crate::backend::vm::state::REGISTER_SLOTS);

pub fn add_register(parts: &mut Parts, name: String, word: Word, start: u32) -> u8 {
    let slot = parts.registers.len() as u8;
    parts.registers.push(Register { name, place: Place::Register(slot), word });
    parts.starts.push(start);
    slot
}

pub fn read(top: Table, parts: &mut Parts, mistakes: &mut Mistakes) {
    let has_bank = top.get("bank").is_some();
    list(top, "registers", if has_bank { MAX_NAMED } else { MAX_BANK + MAX_NAMED }, parts, mistakes);
    let first = if has_bank { parts.registers.len() } else { 0 };
    list(top, "bank", MAX_BANK, parts, mistakes);
    parts.bank = first as u8..parts.registers.len() as u8;
}

fn list(top: Table, key: &str, max: usize, parts: &mut Parts, mistakes: &mut Mistakes) {
    let end = parts.registers.len() + max;
    for item in top.get(key).map_or(&[][..], Node::items) {
        let item = item.spelled_out("name");
        let keys = ["name", "bits", "signed", "start", "always", "also"];
        let example = "\"X\"` or `{ name = \"X\", bits = 12 }";
        let Some(table) = item.table(&keys, example, mistakes) else { continue };
        if table.get("name").is_none() {
            mistakes.note(&item.site, "this register has no name", "add `name = \"X\"`");
        }
        let Some(written) = table.text("name", mistakes) else { continue };
        for name in expand(&written, mistakes) {
            if parts.registers.len() == end {
                let cause = format!("`{key}` has room for {max} registers here");
                return mistakes.note(&item.site, cause, "leave some out");
            }
            let name = Text { text: name, site: written.site.clone() };
            if is_new(&name, parts, mistakes) {
                let slot = add_register(parts, name.text, parts.word, 0);
                details(table, slot, parts, mistakes);
            }
        }
    }
}

fn details(table: Table, slot: u8, parts: &mut Parts, mistakes: &mut Mistakes) {
    let bits = table.number("bits", 1..=32, mistakes).map(|bits| bits as u32);
    let word = match (bits, table.truth("signed", mistakes)) {
        (None, None) => parts.word,
        (bits, signed) => Word::binary(bits.unwrap_or(parts.word.bits), signed.unwrap_or(false)),
    };
    let always = table.number("always", word.constants(), mistakes);
    let start = always.or(table.number("start", word.constants(), mistakes));
    parts.registers[usize::from(slot)].word = word;
    parts.starts[usize::from(slot)] = word.wrap(start.unwrap_or(0));
    parts.read_only |= u64::from(always.is_some()) << slot;
    for alias in table.texts("also", mistakes).into_iter().take(MAX_NAMED) {
        if is_new(&alias, parts, mistakes) {
            parts.aliases.push((alias.text, slot));
        }
    }
}

/// `R0..R3` is four names, and `R0..RF` sixteen.
fn expand(written: &Text, mistakes: &mut Mistakes) -> Vec<String> {
    let Some((first, last)) = written.text.split_once("..") else { return vec![written.text.clone()] };
    let (first, last) = (first.trim(), last.trim());
    let stem = first.trim_end_matches(|digit: char| digit.is_ascii_digit());
    let number = |name: &str, radix| {
        let digits =
            name.strip_prefix(stem).filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)))?;
        u8::from_str_radix(digits, radix).ok()
    };
    match (number(first, 10), number(last, 10), number(last, 16)) {
        (Some(from), Some(to), _) if from <= to => {
            (from..=to).map(|number| format!("{stem}{number}")).collect()
        }
        (Some(from @ 0..10), None, Some(to)) if from <= to => {
            (from..=to).map(|number| format!("{stem}{number:X}")).collect()
        }
        _ => {
            mistakes.note(
                &written.site,
                format!("{} is no row of names", quoted(&written.text)),
                "write it like `R0..R7`, or list the names, as in `[\"A\", \"B\"]`",
            );
            Vec::new()
        }
    }
}

fn is_new(name: &Text, parts: &Parts, mistakes: &mut Mistakes) -> bool {
    if parts.names().any(|(known, _)| known.eq_ignore_ascii_case(&name.text)) {
        let cause = format!("{} is declared twice", quoted(&name.text));
        mistakes.note(
            &name.site,
            cause,
            "list each register once, in `registers` or in `bank`, and give flags other names",
        );
        return false;
    }
    check_name(&name.text, &name.site, mistakes)
}

/// Declares the flags, and returns the rule of each that has one.
pub fn read_flags(top: Table, parts: &mut Parts, mistakes: &mut Mistakes) -> Vec<Option<Text>> {
    let declared: Vec<(Text, Option<Text>)> = match top.get("flags") {
        Some(Node { value: Value::Table(entries), .. }) => {
            entries.iter().map(|entry| (entry.key.clone(), entry.node.text(mistakes))).collect()
        }
        _ => top.texts("flags", mistakes).into_iter().map(|name| (name, None)).collect(),
    };
    let mut rules = Vec::new();
    for (name, rule) in declared {
        if parts.flags.len() == MAX_FLAGS {
            mistakes.note(&name.site, format!("a machine has at most {MAX_FLAGS} flags"), "leave some out");
            break;
        }
        if is_new(&name, parts, mistakes) {
            let rule = rule.filter(|rule| !rule.text.trim().is_empty());
            let plain: String = rule.iter().flat_map(|rule| rule.text.split_whitespace()).collect();
            let meaning = match plain.as_str() {
                "zero" | "result==0" => FlagMeaning::Zero,
                "negative" | "result<0" => FlagMeaning::Negative,
                "overflow" => FlagMeaning::Overflow,
                _ => FlagMeaning::Other,
            };
            let slot = (parts.registers.len() + parts.flags.len()) as u8;
            parts.flags.push(Flag::new(&name.text, Place::Register(slot), meaning));
            rules.push(rule);
        }
    }
    rules
}
