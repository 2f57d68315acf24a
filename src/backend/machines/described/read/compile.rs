//! Puts a description together from its entries.

use super::expand::Expander;
use super::hardware::{self, Requirements};
use super::header::Part;
use super::scope::Scope;
use super::{checks, instructions, reference, registers, statements, syntax};
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::encoding::Encoding;
use crate::backend::machines::described::model::meaning::{Action, Expr, Lvalue, flattened, mentions};
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::machines::described::model::variant::Kind;
use crate::support::printable::{self, quoted};
use crate::support::toml::{Entry, Mistakes, Node, Site, Table, Text, Value};

/// The newest version of the format, and so far the only one.
const FORMAT: i64 = 1;

const MAX_NAME: usize = 32;

/// Refuses a file in a later format, whose other keys might mean anything.
pub fn check_format(entries: &[Entry], mistakes: &mut Mistakes) -> Option<()> {
    match entries.iter().find(|entry| entry.key.text == "format").map(|entry| &entry.node) {
        None | Some(Node { value: Value::Number(FORMAT), .. }) => Some(()),
        Some(node) => {
            let remedy =
                format!("write `format = {FORMAT}`; a description in a later format needs a later stepback");
            mistakes.add(&node.site, format!("this stepback reads descriptions of format {FORMAT}"), remedy)
        }
    }
}

/// Returns a description only where there is no mistake. `usual_name` serves where it gives none.
pub fn compile(entries: &[Entry], usual_name: &str, mistakes: &mut Mistakes) -> Option<Description> {
    let start = Site::default();
    let top = Table::new(entries, &start, &instructions::TOP_KEYS, mistakes);
    let name = name(top, usual_name, mistakes);
    let summary = top
        .text("summary", mistakes)
        .map_or("a described machine".into(), |summary| printable::line(&summary.text).into());
    let extension = top.text("extension", mistakes).map(|extension| {
        if extension.text.is_empty() || !extension.text.chars().all(char::is_alphanumeric) {
            let cause = format!("{} cannot be an extension", quoted(&extension.text));
            mistakes.note(&extension.site, cause, "use letters and digits, without the dot");
        }
        extension.text
    });
    let template = top.text("template", mistakes).map(|template| template.text);
    let has_codes = top.entries("instructions", mistakes).iter().any(|entry| {
        matches!(&entry.node.value, Value::Table(keys) if keys.iter().any(|entry| entry.key.text == "code"))
    });
    let mut parts = hardware::read(top, &Requirements { has_codes, saves_returns: false }, mistakes)?;
    let sets = instructions::form_sets(top, parts.word.radix, mistakes);
    let written = instructions::instructions(top, &sets, parts.word.radix, mistakes);
    let mut rules = flag_rules(top, &mut parts, mistakes);
    let mut all = Expander { parts: &parts, sets: &sets, rules: &rules, mistakes }.all(&written);
    let saves_returns = all.iter().any(|expanded| expanded.variant.saves_return_address());
    if parts.stack.or(parts.return_stack).is_none() && saves_returns {
        // The stack for these calls brings a register, which moves the flags to other slots.
        parts = hardware::read(top, &Requirements { has_codes, saves_returns }, mistakes)?;
        rules = flag_rules(top, &mut parts, mistakes);
        all = Expander { parts: &parts, sets: &sets, rules: &rules, mistakes }.all(&written);
    }
    let forms = sets.iter().flat_map(|set| &set.forms).flat_map(|form| &form.parts);
    let operand_parts = written.iter().flat_map(|instruction| &instruction.parts).chain(forms);
    let is_used =
        |mark: &str| operand_parts.clone().any(|part| matches!(part, Part::Literal(text) if text == mark));
    let notation = syntax::read(top, is_used, mistakes);
    checks::codes(&all, mistakes);
    if mistakes.is_empty() {
        checks::returns(&all, &parts, mistakes);
        checks::flags_are_set(&all, &parts, &rules, mistakes);
    }
    let mut rows = Vec::new();
    for variants in all.chunk_by(|one, other| std::ptr::eq(one.written, other.written)) {
        rows.extend(reference::instruction_rows(variants, &sets, &parts));
    }
    rows.extend(notation.directives.iter().map(reference::directive_row));
    all.sort_by_key(|expanded| {
        std::cmp::Reverse(expanded.variant.encoding.as_ref().map(Encoding::fixed_digits))
    });
    let mnemonics = checks::mnemonics(&all, &notation, mistakes);
    let names_registers =
        all.iter().flat_map(|expanded| &expanded.variant.fields).any(|field| field.kind == Kind::Register);
    if !names_registers
        && top.get("bank").is_none()
        && !all.iter().any(|expanded| indexes_bank(&expanded.variant.actions))
    {
        // No operand is a register, so a label may have a register's name.
        parts.bank = 0..0;
    }
    mistakes.is_empty().then(|| Description {
        name,
        summary,
        extension,
        template,
        inherits: top.get("inherits").is_some(),
        parts,
        notation,
        variants: all.into_iter().map(|expanded| expanded.variant).collect(),
        mnemonics,
        reference: rows,
    })
}

fn indexes_bank(actions: &[Action]) -> bool {
    mentions(actions, |part| matches!(part, Expr::Place(Lvalue::Bank(_))))
        || flattened(actions).iter().any(|action| matches!(action, Action::Assign(Lvalue::Bank(_), _)))
}

/// A name is also a file's extension and a word in a comment, so it is kept plain.
fn name(top: Table, usual_name: &str, mistakes: &mut Mistakes) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || matches!(character, '-' | '_');
    let Some(name) = top.text("name", mistakes) else {
        let plain = usual_name.chars().map(|character| if is_plain(character) { character } else { '-' });
        return plain.take(MAX_NAME).collect();
    };
    if !(1..=MAX_NAME).contains(&name.text.chars().count()) || !name.text.chars().all(is_plain) {
        let remedy = format!("use up to {MAX_NAME} letters, digits, `-` and `_`; more can go in `summary`");
        mistakes.note(&name.site, format!("{} cannot be a machine's name", quoted(&name.text)), remedy);
    }
    name.text
}

fn flag_rules(top: Table, parts: &mut Parts, mistakes: &mut Mistakes) -> Vec<Option<Expr>> {
    let rules = registers::read_flags(top, parts, mistakes);
    let scope = Scope { parts, names: Vec::new() };
    let read = |rule: Option<Text>| {
        let rule = rule?;
        // A flag with a wrong rule still has a rule, so that the instructions that set it are not reported
        // too.
        Some(statements::value(&rule.text, &scope).unwrap_or_else(|error| {
            mistakes.note(&rule.part(error.bytes), error.cause, error.remedy);
            Expr::Number(0)
        }))
    };
    rules.into_iter().map(read).collect()
}
