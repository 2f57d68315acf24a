//! The labels and constants of a program, and the values of operands that use them.

use super::matching::{Atom, Sum};
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::notation::DirectiveKind;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::text::symbols::Names;
use crate::support::number;
use crate::support::printable::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolType {
    Code,
    Data,
    Constant,
}

#[derive(Clone, Copy, Debug)]
pub struct Declared {
    pub kind: SymbolType,
    pub value: i64,
    pub span: Span,
}

#[derive(Default)]
pub struct Symbols(pub Names<Declared>);

impl Symbols {
    /// Returns whether the name is new and can be used.
    pub fn declare(
        &mut self,
        name: Token,
        kind: SymbolType,
        value: i64,
        description: &Description,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let (cause, remedy) = if description.parts.bank_number(name.text).is_some() {
            (format!("{} is a register, so it cannot be a label", quoted(name.text)), "choose another name")
        } else if description.notation.marked_number(name.text).is_some() {
            (
                format!("{} is a number on this machine, so it cannot be a label", quoted(name.text)),
                "choose another name",
            )
        } else if let Err(first) = self.0.insert(name.text, Declared { kind, value, span: name.span }) {
            (
                format!("{} is declared twice, first on line {}", quoted(name.text), first.span.line),
                "give one of them another name",
            )
        } else {
            return true;
        };
        diagnostics.error(name.span, cause, remedy);
        false
    }

    /// Whether the sum holds a label, as opposed to numbers and constants alone.
    pub fn has_label(&self, sum: &Sum) -> bool {
        sum.names()
            .any(|name| self.0.get(name.text).is_some_and(|declared| declared.kind != SymbolType::Constant))
    }

    /// `radix` is that of the sum's bare numbers.
    pub fn value(
        &self,
        sum: &Sum,
        radix: u32,
        description: &Description,
        diagnostics: &mut Diagnostics,
    ) -> Option<i64> {
        sum.atoms.iter().try_fold(0_i64, |total, &(sign, atom)| {
            let value = match atom {
                Atom::Number(value) => value,
                Atom::Name(name) => self.named(name, radix, description, diagnostics)?,
                Atom::Malformed(word) => {
                    let remedy = match radix {
                        2 => "a number here is binary, as in 101",
                        8 => "a number here is octal, with digits from 0 to 7",
                        16 => "a number here is hex, as in 1F; a label starts with a letter",
                        _ => "write a whole number such as 12, 0x1F, 0b101 or 'H'; a label starts with a letter",
                    };
                    diagnostics.error(word.span, format!("{} is not a number", quoted(word.text)), remedy);
                    return None;
                }
            };
            Some(total.saturating_add(value.saturating_mul(sign)))
        })
    }

    fn named(
        &self,
        name: Token,
        radix: u32,
        description: &Description,
        diagnostics: &mut Diagnostics,
    ) -> Option<i64> {
        if let Some(declared) = self.0.get(name.text) {
            return Some(declared.value);
        }
        let notation = &description.notation;
        let data = notation.first_directive(DirectiveKind::Data).map(|directive| &directive.name);
        let declare = match (notation.declaration(name.text), data) {
            (None, _) => format!("{} has no labels; write a number", description.name),
            (Some(label), Some(data)) => {
                format!("put `{label}` before an instruction, or declare a variable with `{label} {data} 0`")
            }
            (Some(label), None) => format!("put `{label}` before the instruction that it names"),
        };
        let remedy = match diagnostics.suggest(name.text, self.0.names(), &declare) {
            _ if radix == 16
                && name.text.len() > 1
                && number::parse_in(name.text, 16).is_some()
                && name.text.contains(|digit: char| digit.is_ascii_digit()) =>
            {
                format!("a number starts with a digit, so write `0{}`", name.text)
            }
            remedy if radix == 16 && number::parse_in(name.text, 16).is_some() => {
                format!("if it is a number, write `0{}`; otherwise, {remedy}", name.text)
            }
            remedy => remedy,
        };
        diagnostics.error(name.span, format!("there is no label {}", quoted(name.text)), remedy);
        None
    }
}
