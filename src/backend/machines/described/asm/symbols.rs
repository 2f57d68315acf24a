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

pub struct Symbols<'a> {
    pub description: &'a Description,
    pub names: Names<Declared>,
}

impl Symbols<'_> {
    /// Returns whether the name is new and can be used.
    pub fn declare(
        &mut self,
        name: Token,
        kind: SymbolType,
        value: i64,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let (problem, remedy) = if self.description.parts.bank_number(name.text).is_some() {
            ("is a register, so it cannot be a label".into(), "choose another name")
        } else if self.description.notation.marked_number(name.text).is_some() {
            ("is a number on this machine, so it cannot be a label".into(), "choose another name")
        } else if let Err(first) = self.names.insert(name.text, Declared { kind, value, span: name.span }) {
            (format!("is declared twice, first on line {}", first.span.line), "give one of them another name")
        } else {
            return true;
        };
        diagnostics.error(name.span, format!("{} {problem}", quoted(name.text)), remedy);
        false
    }

    /// Whether the sum holds a label, as opposed to numbers and constants alone.
    pub fn has_label(&self, sum: &Sum) -> bool {
        sum.names().any(|name| {
            self.names.get(name.text).is_some_and(|declared| declared.kind != SymbolType::Constant)
        })
    }

    /// `radix` is that of the sum's bare numbers.
    pub fn value(&self, sum: &Sum, radix: u32, diagnostics: &mut Diagnostics) -> Option<i64> {
        sum.atoms.iter().try_fold(0_i64, |total, &(sign, atom)| {
            let value = match atom {
                Atom::Number(value) => value,
                Atom::Name(name) => self.named(name, radix, diagnostics)?,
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

    fn named(&self, name: Token, radix: u32, diagnostics: &mut Diagnostics) -> Option<i64> {
        if let Some(declared) = self.names.get(name.text) {
            return Some(declared.value);
        }
        let notation = &self.description.notation;
        let data = notation.first_directive(DirectiveKind::Data).map(|directive| &directive.name);
        let declare = match (notation.declaration(name.text), data) {
            (None, _) => format!("{} has no labels; write a number", self.description.name),
            (Some(label), Some(data)) => {
                format!("put `{label}` before an instruction, or declare a variable with `{label} {data} 0`")
            }
            (Some(label), None) => format!("put `{label}` before the instruction that it names"),
        };
        let mut remedy = diagnostics.suggest(name.text, self.names.names(), &declare);
        if radix == 16 && number::parse_in(name.text, 16).is_some() {
            remedy = if name.text.contains(|digit: char| digit.is_ascii_digit()) {
                format!("a number starts with a digit, so write `0{}`", name.text)
            } else {
                format!("if it is a number, write `0{}`; otherwise, {remedy}", name.text)
            };
        }
        diagnostics.error(name.span, format!("there is no label {}", quoted(name.text)), remedy);
        None
    }
}
