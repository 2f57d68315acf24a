//! The rows of `stepback reference`, which help, completion and colours read too.

use super::expand::Expanded;
use super::header::{Part, Type, slots};
use super::instructions::FormSet;
use crate::backend::machines::described::model::analysis;
use crate::backend::machines::described::model::meaning::Context;
use crate::backend::machines::described::model::notation::{Directive, DirectiveKind};
use crate::backend::machines::described::model::parts::{CodeStore, Parts};
use crate::backend::machines::described::model::variant::Kind;
use crate::backend::vm::instruction::{Control, Instruction, Operand, Spelling};
use crate::support::printable;

fn with_names(parts: &[Part]) -> String {
    let text = |part: &Part| match part {
        Part::Literal(text) | Part::Gap(text) => text.clone(),
        Part::Slot(slot) => slot.name.clone(),
    };
    printable::line(&parts.iter().map(text).collect::<String>()).into()
}

/// A row for an instruction, and one for each of its other names. `variants` are its own, and at least one.
pub fn instruction_rows(variants: &[Expanded], sets: &[FormSet], parts: &Parts) -> Vec<Instruction> {
    let Expanded { variant, written, .. } = &variants[0];
    let mut summary = variant.summary.clone();
    let mut operands = Vec::new();
    for (position, slot) in slots(&written.parts).enumerate() {
        let is_numbered = parts.code == CodeStore::Numbered
            && variant.fields.iter().any(|field| field.name == slot.name && field.is_destination);
        operands.push(match slot.of {
            Type::Plain(Kind::Register) => Operand::Register,
            Type::Plain(Kind::Address) if is_numbered => Operand::InstructionNumber,
            Type::Plain(Kind::Address) => Operand::Address,
            Type::Plain(Kind::Label | Kind::Offset) => Operand::Label,
            Type::Plain(Kind::Number | Kind::Signed | Kind::Range(..)) => Operand::Constant,
            Type::Forms(set) => {
                let is_used =
                    |index: usize| variants.iter().any(|expanded| expanded.forms[position] == index);
                let used = sets[set].forms.iter().enumerate().filter(|&(index, _)| is_used(index));
                let forms: Vec<String> = used.map(|(_, form)| with_names(&form.parts)).collect();
                summary += &format!(" ({}: {})", slot.name, forms.join(" or "));
                Operand::Value
            }
        });
    }
    let code =
        written.code.as_ref().map_or(String::new(), |code| printable::line(&code.text.text).replace('$', ""));
    let row = |mnemonic: &str, summary: String| Instruction {
        mnemonic: mnemonic.to_string().into(),
        opcode: None,
        operands: operands.clone().into(),
        control: analysis::exit(&variant.actions, &Context::default()).control,
        summary: summary.into(),
        spelling: Some(Spelling {
            usage: format!("{mnemonic}{}", with_names(&written.parts)),
            code: code.clone(),
            is_directive: false,
        }),
    };
    let aliases = written
        .aliases
        .iter()
        .map(|alias| row(&alias.text, format!("another name for {}", written.mnemonic)));
    [row(&written.mnemonic, summary)].into_iter().chain(aliases).collect()
}

pub fn directive_row(directive: &Directive) -> Instruction {
    let (operand, summary) = match directive.kind {
        DirectiveKind::Data => (" n", "a word of data that starts as n, or as 0"),
        DirectiveKind::Cells => (" n", "a cell of data that starts as n, or as 0"),
        DirectiveKind::Text => (" \"text\"", "a cell for each character, and a 0"),
        DirectiveKind::Space => (" n", "n cells that start as 0"),
        DirectiveKind::Origin => (" address", "puts what follows at the address"),
        DirectiveKind::Start => (" label", "says where the program starts"),
        DirectiveKind::Constant => (" n", "lets the name in front of it stand for n"),
        DirectiveKind::End => ("", "ends the source"),
        DirectiveKind::Ignored => ("", "has no effect"),
    };
    let radix = match directive.radix {
        Some(2) => "; in binary",
        Some(8) => "; in octal",
        Some(16) => "; in hex",
        Some(_) => "; in decimal",
        None => "",
    };
    Instruction {
        mnemonic: directive.name.clone().into(),
        opcode: None,
        operands: if operand.is_empty() { Vec::new() } else { vec![Operand::Address] }.into(),
        control: Control::Next,
        summary: format!("{summary}{radix}").into(),
        spelling: Some(Spelling {
            usage: format!("{}{operand}", directive.name),
            code: String::new(),
            is_directive: true,
        }),
    }
}
