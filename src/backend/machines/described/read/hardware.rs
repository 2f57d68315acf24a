//! Reads the word, the memory and the stacks.

use super::registers::{self, add_register};
use crate::backend::machines::described::model::parts::{CodeStore, Parts, StackPart};
use crate::backend::vm::architecture::{Memory, Stack};
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Node, Table, Value, choose_from};

const MAX_MEMORY_CELLS: i64 = 1 << 16;
const MAX_STACK_CELLS: i64 = 1 << 12;
const MAX_WORD_CELLS: u32 = 4;
const MAX_DECIMAL: i64 = 999_999_999;

/// The calls that can be in progress on a machine that names no place for return addresses.
const USUAL_CALL_DEPTH: u32 = 256;

/// What the instructions require of the hardware.
pub struct Requirements {
    pub has_codes: bool,
    /// Some call has no action of its own that stores the return address.
    pub saves_returns: bool,
}

/// Everything but the flags.
pub fn read(top: Table, needs: &Requirements, mistakes: &mut Mistakes) -> Option<Parts> {
    let word = match top.get("word") {
        Some(node) => word(node, mistakes)?,
        None => {
            return mistakes.add(
                top.site,
                "the description has no `word`",
                "add a line such as `word = { bits = 8 }`, above any `[table]`",
            );
        }
    };
    let mut parts = Parts {
        word,
        registers: Vec::new(),
        flags: Vec::new(),
        aliases: Vec::new(),
        starts: Vec::new(),
        read_only: 0,
        bank: 0..0,
        memory: None,
        addressable_cells: 0,
        addresses_wrap: false,
        origin: 0,
        code: CodeStore::Numbered,
        stack: None,
        return_stack: None,
    };
    registers::read(top, &mut parts, mistakes);
    if let Some(node) = top.get("memory") {
        memory(node, needs, &mut parts, mistakes)?;
    }
    if let Some(node) = top.get("stack") {
        parts.stack = Some(stack(node, &mut parts, mistakes)?);
    }
    let depth = top.number("calls", 1..=MAX_STACK_CELLS, mistakes).map(|depth| depth as u32);
    if let Some(depth) = depth.or((needs.saves_returns && parts.stack.is_none()).then_some(USUAL_CALL_DEPTH))
    {
        let words = depth * parts.return_address_words();
        parts.return_stack = Some(stack_apart("RSP", words, &mut parts));
    }
    if parts.registers.is_empty() && parts.memory.is_none() {
        mistakes.note(
            top.site,
            "the machine has nowhere to keep a value",
            "add `registers`, `bank`, `memory` or `stack`",
        );
    }
    Some(parts)
}

fn word(node: &Node, mistakes: &mut Mistakes) -> Option<Word> {
    let table = node.table(
        &["bits", "digits", "signed", "min", "max", "radix"],
        "{ bits = 16, signed = true }",
        mistakes,
    )?;
    let signed = table.truth("signed", mistakes).unwrap_or(false);
    let has = |key| table.get(key).is_some();
    match (has("bits"), has("digits"), has("max")) {
        (true, false, false) if !has("min") && !has("radix") => {
            Some(Word::binary(table.number("bits", 4..=32, mistakes)? as u32, signed))
        }
        (false, true, false) if !has("min") => {
            let max = 10_i32.pow(table.number("digits", 1..=9, mistakes)? as u32) - 1;
            Some(Word::decimal(if signed { -max } else { 0 }, max))
        }
        (false, false, true) => {
            if let Some(radix) = table.get("radix").filter(|radix| !matches!(radix.value, Value::Number(10)))
            {
                return mistakes.add(
                    &radix.site,
                    "a word with `min` and `max` has the radix 10",
                    "give a binary word by its `bits`",
                );
            }
            let min = table.number("min", -MAX_DECIMAL..=0, mistakes).unwrap_or(0);
            Some(Word::decimal(min as i32, table.number("max", 9..=MAX_DECIMAL, mistakes)? as i32))
        }
        _ => {
            let remedy = "write `{ bits = 8, signed = true }`, `{ digits = 4 }` or `{ min = -999, max = 999, radix = 10 }`";
            mistakes.add(&node.site, "a word is given by one of `bits`, `digits`, or `min` and `max`", remedy)
        }
    }
}

fn memory(node: &Node, needs: &Requirements, parts: &mut Parts, mistakes: &mut Mistakes) -> Option<()> {
    let table =
        node.table(&["cells", "bits", "order", "code", "origin", "wraps"], "{ cells = 256 }", mistakes)?;
    if table.get("cells").is_none() {
        return mistakes.add(&node.site, "the memory has no size", "add `cells = 256`");
    }
    let cells = table.number("cells", 1..=MAX_MEMORY_CELLS, mistakes)? as u32;
    let cell = cell_word(table, parts.word, mistakes)?;
    let word_cells = parts.word.bits.div_ceil(cell.bits);
    if cell.bits < parts.word.bits
        && (word_cells * cell.bits != parts.word.bits || word_cells > MAX_WORD_CELLS)
    {
        let cause = format!("a word of {} bits cannot be made of cells of {}", parts.word.bits, cell.bits);
        return mistakes.add(
            &table.get("bits")?.site,
            cause,
            format!("let a word be 1 to {MAX_WORD_CELLS} whole cells"),
        );
    }
    let low_cell_first =
        table.choice("order", &[("big", false), ("little", true)], mistakes).unwrap_or(false);
    parts.memory = Some(Memory { cells, cell, cell_bytes: 4, word_cells: word_cells as u8, low_cell_first });
    parts.addressable_cells = cells;
    parts.addresses_wrap = table.truth("wraps", mistakes).unwrap_or(false);
    parts.origin = table.number("origin", 0..=i64::from(cells) - 1, mistakes).unwrap_or(0) as u32;
    parts.code = match table.get("code") {
        Some(node @ Node { value: Value::Table(_), .. }) => {
            let own = node.table(&["cells", "bits"], "", mistakes)?;
            let cells =
                own.number("cells", 1..=MAX_MEMORY_CELLS, mistakes).unwrap_or(MAX_MEMORY_CELLS) as u32;
            CodeStore::Apart { cells, cell: cell_word(own, parts.word, mistakes)? }
        }
        _ if table.truth("code", mistakes).unwrap_or(needs.has_codes) => CodeStore::Shared,
        _ => CodeStore::Numbered,
    };
    Some(())
}

/// A cell that is narrower than the word holds part of a number, and so has no sign.
fn cell_word(table: Table, word: Word, mistakes: &mut Mistakes) -> Option<Word> {
    let Some(node) = table.get("bits") else { return Some(word) };
    if !word.is_binary() {
        return mistakes.add(&node.site, "the cells of a decimal machine are its words", "remove `bits`");
    }
    let bits = node.number("bits", 4..=32, mistakes)? as u32;
    Some(Word::binary(bits, word.signed && bits >= word.bits))
}

fn stack(node: &Node, parts: &mut Parts, mistakes: &mut Mistakes) -> Option<StackPart> {
    let table = node.table(
        &["pointer", "start", "grows", "points", "size"],
        "{ pointer = \"SP\", grows = \"down\" }",
        mistakes,
    )?;
    let size = table.number("size", 1..=MAX_STACK_CELLS, mistakes).map(|size| size as u32);
    let word_cells = parts.word_cells();
    if table.get("pointer").is_none() {
        if let Some(node) = ["start", "grows", "points"].into_iter().find_map(|key| table.get(key)) {
            return mistakes.add(
                &node.site,
                "a stack in the memory needs a pointer",
                "add `pointer = \"SP\"`, and list SP in `registers`",
            );
        }
        return Some(stack_apart("SP", size.unwrap_or(USUAL_CALL_DEPTH), parts));
    }
    let pointer = table.text("pointer", mistakes)?;
    let Some((_, slot)) = parts.names().find(|(name, _)| *name == pointer.text) else {
        let remedy = if parts.registers.is_empty() {
            "list it in `registers`".into()
        } else {
            format!(
                "list it in `registers`, or {}",
                choose_from(&pointer.text, parts.names().map(|(name, _)| name))
            )
        };
        return mistakes.add(
            &pointer.site,
            format!("there is no register {}", quoted(&pointer.text)),
            remedy,
        );
    };
    if parts.memory.is_none() {
        return mistakes.add(
            &pointer.site,
            "a stack with a pointer needs a `memory`",
            "add one, or write `stack = { size = 64 }`",
        );
    }
    let word = parts.word_of_slot(slot);
    let grows_up = table.choice("grows", &[("down", false), ("up", true)], mistakes).unwrap_or(false);
    let points_at_top = table.choice("points", &[("top", true), ("free", false)], mistakes).unwrap_or(true);
    let modulus = word.natural_count();
    let end = i64::from(parts.addressable_cells).min(modulus);
    let start = match table.get("start") {
        Some(node) => node.number("start", 0..=end, mistakes)?,
        None if parts.starts[usize::from(slot)] != 0 => parts.starts[usize::from(slot)].into(),
        None if grows_up => {
            return mistakes.add(
                &node.site,
                "a stack that grows up needs a `start`",
                "add the pointer's first value, as in `start = 128`",
            );
        }
        None if points_at_top => end,
        None => (end - i64::from(word_cells)).max(0),
    };
    let empty = word.wrap(start);
    parts.starts[usize::from(slot)] = empty;
    let stack = Stack {
        pointer: Place::Register(slot),
        empty,
        grows_up,
        points_at_top,
        word_cells,
        modulus: modulus as u64,
    };
    Some(StackPart { stack, slot, max_cells: size.map(|words| words * u32::from(word_cells)) })
}

/// Adds cells for a stack after those that addresses reach, and a register that points into them.
fn stack_apart(name: &str, words: u32, parts: &mut Parts) -> StackPart {
    let none = Memory { cells: 0, cell: parts.word, cell_bytes: 4, word_cells: 1, low_cell_first: false };
    let memory = parts.memory.get_or_insert(none);
    let Memory { cells: empty, word_cells, .. } = *memory;
    let cells = words * u32::from(word_cells);
    memory.cells += cells;
    let word = Word::unsigned(memory.cells.ilog2() + 1);
    let mut name = name.to_string();
    while parts.names().any(|(known, _)| known.eq_ignore_ascii_case(&name)) {
        name.push('_');
    }
    let slot = add_register(parts, name, word, empty);
    let modulus = word.modulus() as u64;
    let stack = Stack {
        pointer: Place::Register(slot),
        empty,
        grows_up: true,
        points_at_top: false,
        word_cells,
        modulus,
    };
    StackPart { stack, slot, max_cells: Some(cells) }
}
