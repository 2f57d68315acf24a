//! Reads `[forms]` and `[instructions]` as they are written, before each choice of forms makes a variant.

use super::code;
use super::header::{self, KINDS, Part, slots};
use crate::backend::machines::described::asm::lexer::is_word;
use crate::backend::machines::described::model::encoding::Digit;
use crate::support::printable::{self, quoted};
use crate::support::toml::{Entry, Mistakes, Site, Table, Text, Value};

/// The keys of a description itself.
pub const TOP_KEYS: [&str; 18] = [
    "format",
    "name",
    "summary",
    "inherits",
    "extension",
    "template",
    "word",
    "registers",
    "bank",
    "flags",
    "memory",
    "stack",
    "calls",
    "data",
    "syntax",
    "directives",
    "forms",
    "instructions",
];

const MAX_INSTRUCTIONS: usize = 512;
const MAX_FORMS: usize = 32;
const MAX_OPERANDS: usize = 4;
const MAX_ALIASES: usize = 8;

pub struct Code {
    pub text: Text,
    pub digits: Vec<Digit>,
}

/// One way to write an operand.
pub struct Form {
    pub header: Text,
    pub parts: Vec<Part>,
    pub is: Text,
    /// The digits that stand where the instruction's code names the operand.
    pub code: Option<Code>,
    /// The cells that follow the instruction.
    pub extra: Option<Code>,
    pub before: Option<Text>,
    pub after: Option<Text>,
}

pub struct FormSet {
    pub name: String,
    pub forms: Vec<Form>,
}

pub struct InstructionSpec {
    pub mnemonic: String,
    pub aliases: Vec<Text>,
    pub site: Site,
    pub parts: Vec<Part>,
    pub code: Option<Code>,
    /// Its `code` has been reported.
    pub has_wrong_code: bool,
    pub does: Text,
    /// The flags that follow their rules afterwards.
    pub sets: Vec<Text>,
    pub summary: String,
}

/// An instruction's meaning on one line, for where the description has no words of its own.
fn usual_summary(does: &Text, sets: &[Text]) -> String {
    let lines: Vec<&str> = does.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let does = if lines.is_empty() { "does nothing".into() } else { lines.join("; ") };
    let flags: Vec<&str> = sets.iter().map(|flag| flag.text.as_str()).collect();
    if flags.is_empty() { does } else { format!("{does}; sets {}", flags.join(" ")) }
}

fn read_code(
    table: Table,
    key: &str,
    parts: &[Part],
    radix: u32,
    mistakes: &mut Mistakes,
) -> Option<Option<Code>> {
    let Some(node) = table.get(key) else { return Some(None) };
    let text = node.text(mistakes)?;
    let names: Vec<&str> = slots(parts).map(|slot| slot.name.as_str()).collect();
    let digits = code::parse(&text, radix, &names, mistakes)?;
    Some(Some(Code { text, digits }))
}

pub fn form_sets(top: Table, radix: u32, mistakes: &mut Mistakes) -> Vec<FormSet> {
    let mut sets = Vec::new();
    for Entry { key, node } in top.entries("forms", mistakes) {
        let entries = node.entries(&format!("a line `[forms.{}]` with its forms below", key.text), mistakes);
        if KINDS.iter().any(|(kind, _)| *kind == key.text) {
            mistakes.note(
                &key.site,
                format!("`{}` is a kind of operand already", key.text),
                "give the set another name",
            );
        } else if entries.is_some_and(|entries| !(1..=MAX_FORMS).contains(&entries.len()))
            || sets.len() == MAX_FORMS
        {
            mistakes.note(
                &key.site,
                format!("there are at most {MAX_FORMS} sets, of 1 to {MAX_FORMS} forms each"),
                "list a form such as `\"#{n: number}\" = \"n\"`, or leave some out",
            );
        } else {
            let forms =
                entries.unwrap_or(&[]).iter().filter_map(|entry| form(entry, radix, mistakes)).collect();
            sets.push(FormSet { name: key.text.clone(), forms });
        }
    }
    sets
}

fn form(Entry { key, node }: &Entry, radix: u32, mistakes: &mut Mistakes) -> Option<Form> {
    let parts = header::parse(key, 0, &[], mistakes)?;
    let header = key.clone();
    let node = node.spelled_out("is");
    let table = node.table(
        &["is", "code", "extra", "before", "after"],
        "{ is = \"mem[a]\", code = \"01\" }",
        mistakes,
    )?;
    if table.get("is").is_none() {
        return mistakes.add(
            &key.site,
            "this form does not say what it stands for",
            "add a value or a place, as in `is = \"mem[a]\"`",
        );
    }
    let code = read_code(table, "code", &parts, radix, mistakes);
    let extra = read_code(table, "extra", &parts, radix, mistakes);
    let before = table.text("before", mistakes);
    let after = table.text("after", mistakes);
    Some(Form { header, parts, is: table.text("is", mistakes)?, code: code?, extra: extra?, before, after })
}

pub fn instructions(
    top: Table,
    sets: &[FormSet],
    radix: u32,
    mistakes: &mut Mistakes,
) -> Vec<InstructionSpec> {
    let entries = top.entries("instructions", mistakes);
    if let Some(extra) = entries.get(MAX_INSTRUCTIONS) {
        mistakes.note(
            &extra.key.site,
            format!("a machine has at most {MAX_INSTRUCTIONS} instructions"),
            "let a set of forms stand for those that differ only in an operand",
        );
        return Vec::new();
    } else if entries.is_empty() {
        mistakes.note(
            top.site,
            "the description has no instructions",
            "add a line `[instructions]`, and below it lines like `HALT = \"halt\"`",
        );
    }
    let names: Vec<&str> = sets.iter().map(|set| set.name.as_str()).collect();
    entries.iter().filter_map(|entry| instruction(entry, &names, radix, mistakes)).collect()
}

fn instruction(
    Entry { key, node }: &Entry,
    sets: &[&str],
    radix: u32,
    mistakes: &mut Mistakes,
) -> Option<InstructionSpec> {
    let mnemonic = key.text.split(char::is_whitespace).next().unwrap_or("");
    let node = node.spelled_out("does");
    if TOP_KEYS.contains(&key.text.as_str()) && !has_meaning(&node.value) {
        return mistakes.add(
            &key.site,
            format!("`{mnemonic}` stands among the instructions"),
            "move it above the first `[table]`",
        );
    }
    check_mnemonic(mnemonic, &key.site, mistakes)?;
    let parts = header::parse(key, mnemonic.len(), sets, mistakes)?;
    if let Some(extra) = slots(&parts).nth(MAX_OPERANDS) {
        return mistakes.add(
            &extra.site,
            format!("an instruction has at most {MAX_OPERANDS} operands"),
            "leave this one out",
        );
    }
    let table = node.table(
        &["does", "code", "sets", "also", "summary"],
        "{ code = \"1xx\", does = \"A = A + mem[x]\" }",
        mistakes,
    )?;
    if table.get("does").is_none() {
        return mistakes.add(
            &key.site,
            format!("`{mnemonic}` does not say what it does"),
            "add `does = \"…\"`, which is empty for an instruction that does nothing",
        );
    }
    let mut aliases = table.texts("also", mistakes);
    aliases.retain(|alias| check_mnemonic(&alias.text, &alias.site, mistakes).is_some());
    if let Some(extra) = aliases.get(MAX_ALIASES) {
        return mistakes.add(
            &extra.site,
            format!("an instruction has at most {MAX_ALIASES} other names"),
            "leave some out",
        );
    }
    let sets = table.texts("sets", mistakes);
    let summary = table.text("summary", mistakes);
    // With a wrong code the meaning is still read, so that its mistakes are reported too.
    let code = read_code(table, "code", &parts, radix, mistakes);
    let does = table.text("does", mistakes)?;
    let summary = summary.map_or_else(|| usual_summary(&does, &sets), |summary| summary.text);
    Some(InstructionSpec {
        mnemonic: mnemonic.into(),
        aliases,
        site: key.site.clone(),
        parts,
        has_wrong_code: code.is_none(),
        code: code.flatten(),
        does,
        sets,
        summary: printable::line(&summary).into(),
    })
}

fn has_meaning(value: &Value) -> bool {
    matches!(value, Value::Table(entries) if entries.iter().any(|entry| entry.key.text == "does"))
}

fn check_mnemonic(mnemonic: &str, site: &Site, mistakes: &mut Mistakes) -> Option<()> {
    if is_word(mnemonic) {
        return Some(());
    }
    mistakes.add(
        site,
        format!("{} cannot be a mnemonic", quoted(mnemonic)),
        "start with one word and a space, as in `ADD {x: address}`",
    )
}
