//! Random programs for any description.

use crate::backend::machines::described::loading::{DescriptionText, built_in_text, description};
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::meaning::Action;
use crate::backend::machines::described::model::notation::DirectiveKind;
use crate::backend::machines::described::model::variant::{Field, Kind, Variant};

/// The described machines that the properties cover, as a `; machine:` comment in a test names them.
pub const MACHINES: [&str; 5] = ["lmc", "lmc-unsigned", "marie", "risc16.toml", "stack.toml"];

pub type Choice = (usize, [usize; 2]);

pub fn source_for(machine: &str, choices: &[Choice]) -> String {
    source(built_in_text(machine.trim_end_matches(".toml")).unwrap(), choices)
}

/// One line for each choice, with `|` for the line ends, then a jump back and some data.
pub fn source(text: &str, choices: &[Choice]) -> String {
    let description = description(DescriptionText::text("test", text), None).unwrap();
    let label = |name: String| description.notation.declaration(&name).unwrap();
    let data = description.notation.first_directive(DirectiveKind::Data);
    let variants: Vec<_> =
        description.variants.iter().filter(|variant| variant.actions != [Action::Halt]).collect();
    let line = |(index, (choice, operands)): (usize, &Choice)| {
        let variant = variants[choice % variants.len()];
        let pick = |field: usize| {
            operand(&description, &variant.fields[field], operands[field % 2] >> field, choices.len())
        };
        format!("{} {}|", label(format!("at{index}")), variant.spelled(pick))
    };
    let is_jump = |variant: &&&Variant| {
        matches!(variant.actions[..], [Action::Goto(_)]) && variant.fields[0].is_destination
    };
    let jump = variants.iter().find(is_jump).unwrap().spelled(|_| "at0".into());
    let word = description.parts.word;
    let variables = data.iter().flat_map(|data| {
        [("x", 0), ("y", 5), ("one", 1), ("big", word.max())]
            .map(|(name, value)| format!("|{} {} {value}", label(format!("v{name}")), data.name))
    });
    choices.iter().enumerate().map(line).chain([jump]).chain(variables).collect()
}

fn operand(description: &Description, field: &Field, choice: usize, length: usize) -> String {
    let parts = &description.parts;
    let code_label = format!("at{}", choice / 7 % length);
    match field.kind {
        Kind::Register => parts.bank_names().nth(choice % parts.bank.len().min(4)).unwrap().0.into(),
        Kind::Offset => code_label,
        Kind::Address | Kind::Label if field.is_destination => code_label,
        // A store to one of these changes the program.
        Kind::Address | Kind::Label if choice.is_multiple_of(7) && parts.code_format().is_some() => {
            code_label
        }
        Kind::Address | Kind::Label => ["vx", "vy", "vone", "vbig"][choice % 4].into(),
        Kind::Number | Kind::Signed | Kind::Range(..) => {
            let (low, high) = (*field.range.start(), *field.range.end());
            description
                .notation
                .literal([0, 1, 2, low, high, high / 2, high / 3][choice % 7].clamp(low, high))
        }
    }
}
