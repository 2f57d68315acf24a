//! What to tell someone whose line is no instruction, or has the wrong operands.

use super::lexer::is_name;
use super::matching::Matcher;
use crate::backend::assembler::misspelling;
use crate::backend::machines::described::model::analysis::possible;
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::meaning::{Action, Context, Expr, Lvalue};
use crate::backend::machines::described::model::notation::DirectiveKind;
use crate::backend::machines::described::model::variant::{Kind, Variant};
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::vm::{Definition, SourceLine};
use crate::support::names::nearest;
use crate::support::printable::quoted;
use crate::support::{MAX_SHOWN, number};

/// The most ways to write an instruction that a remedy lists.
const MAX_USAGES: usize = 6;

/// More words than any instruction's operands have.
const MAX_OPERAND_WORDS: usize = 32;

pub struct Adviser<'a> {
    pub machine: &'a dyn Definition,
    pub description: &'a Description,
}

impl Adviser<'_> {
    pub fn nearest_keyword(&self, word: &str) -> Option<&str> {
        nearest(word, self.machine.facts().instructions.iter().map(|row| &*row.mnemonic))
    }

    /// For a line whose first word after its label is no keyword. Returns false if the label is itself the
    /// misspelled mnemonic.
    pub fn unknown_word(&self, line: &SourceLine, text: &str, diagnostics: &mut Diagnostics) -> bool {
        let (notation, head) = (&self.description.notation, line.words[0]);
        let after_marks = line.words[1..].iter().find(|word| is_name(word.text));
        let precedes_keyword =
            is_name(head.text) && after_marks.is_some_and(|word| self.description.is_keyword(word.text));
        let is_marked = |label: &Token| {
            text[label.span.end..head.span.start].contains(|mark: char| !mark.is_whitespace())
        };
        let blamed = match line.label {
            Some(label)
                if is_name(head.text)
                    && (precedes_keyword || line.words.get(1).is_some_and(|mark| mark.is(":"))) =>
            {
                let cause =
                    format!("this line has two labels, {} and {}", quoted(label.text), quoted(head.text));
                diagnostics.error(
                    label.span.to(head.span),
                    cause,
                    "a label is one word; join the two, or put one on a line of its own",
                );
                return true;
            }
            None if precedes_keyword => {
                let remedy = match notation.declaration(head.text) {
                    Some(label) => format!("if it is a label, write `{label}`"),
                    None => format!("{} has no labels; remove it", self.description.name),
                };
                misspelling::report(self.machine, head, Some(remedy), diagnostics);
                return true;
            }
            // In `LAD x` the mistake is the word that was taken for a label.
            Some(label)
                if diagnostics.all().len() < MAX_SHOWN
                    && !is_marked(&label)
                    && self.is_the_mistake(label, &line.words) =>
            {
                label
            }
            _ => head,
        };
        let remedy =
            match notation.first_directive(DirectiveKind::Data) {
                Some(data) if number::looks_numeric(blamed.text) && line.words.len() == 1 => {
                    Some(format!("for a cell of data, write `{} {}`", data.name, blamed.text))
                }
                _ if !is_name(blamed.text) && !number::looks_numeric(blamed.text) => {
                    let mark = notation.comment_marks.first();
                    Some(mark.map_or("remove it".into(), |mark| {
                        format!("remove it; a comment starts with `{mark}`")
                    }))
                }
                _ => None,
            };
        misspelling::report(self.machine, blamed, remedy, diagnostics);
        blamed == head
    }

    fn is_the_mistake(&self, label: Token, words: &[Token]) -> bool {
        let takes = |word: Token, operands: &[Token]| {
            self.nearest_keyword(word.text).is_some_and(|meant| {
                self.description.notation.directive(meant).is_some()
                    || Matcher::for_operands(self.description).instruction(meant, operands).is_some()
            })
        };
        takes(label, words)
            || (!takes(words[0], &words[1..])
                && (words.len() == 1
                    || !is_name(words[0].text)
                    || self.description.parts.bank_number(words[0].text).is_some()))
    }

    /// For a known mnemonic whose operands fit none of its variants.
    pub fn wrong_operands(&self, line: &SourceLine, diagnostics: &mut Diagnostics) {
        let (head, operands) = (line.words[0], &line.words[1..]);
        let Description { variants: all, notation, .. } = self.description;
        let variants: Vec<_> =
            self.description.variants_of(head.text).iter().map(|&index| &all[index]).collect();
        let Some(first) = variants.first() else { return };
        let mnemonic = &first.mnemonic;
        let mut usages: Vec<String> =
            variants.iter().take(MAX_USAGES).map(|variant| format!("`{}`", variant.usage())).collect();
        usages.extend(
            (variants.len() > MAX_USAGES)
                .then(|| format!("another form that `stepback reference {}` lists", self.description.name)),
        );
        let write = format!("write {}", usages.join(" or "));
        let span =
            operands.first().zip(operands.last()).map_or(head.span, |(first, last)| first.span.to(last.span));
        let matcher = Matcher::for_operands(self.description);
        // The operands are right up to here, and words follow them.
        let surplus = (1..operands.len().min(MAX_OPERAND_WORDS)).find(|&count| {
            is_name(operands[count].text) && matcher.instruction(head.text, &operands[..count]).is_some()
        });
        let may_be_comment = surplus.is_some() || operands.len() > 1 && first.pieces.is_empty();
        let comment = notation.comment_marks.first().filter(|_| may_be_comment);
        let write =
            comment.map_or(write.clone(), |mark| format!("start a comment with `{mark}`, or {write}"));
        let explained = format!("{write} ({})", first.summary);
        if let Some(constant) = self.hash_constant(line, &variants) {
            let cause = format!(
                "`{mnemonic}` takes the address of a cell, and this machine has no constants like {}",
                quoted(&format!("#{constant}"))
            );
            let span = head.span.to(if operands.is_empty() { line.comment.span } else { span });
            diagnostics.error(span, cause, self.constant_in_a_cell(mnemonic, constant).unwrap_or(write));
        } else if operands.is_empty() {
            diagnostics.error(span, format!("`{mnemonic}` needs an operand"), explained);
        } else if line.label.is_none() && self.description.is_keyword(operands[0].text) {
            let cause = format!("{} is an instruction, so it cannot be a label", quoted(head.text));
            let remedy = "if it is meant as a label, choose another name; else give each instruction a line of its own";
            diagnostics.error(head.span, cause, remedy);
        } else if variants.iter().all(|variant| variant.pieces.is_empty()) {
            let remedy = self.advice_via_register(first, operands[0].text).filter(|_| operands.len() == 1);
            diagnostics.error(span, format!("`{mnemonic}` takes no operand"), remedy.unwrap_or(explained));
        } else {
            let remedy = write + &self.register_hint(&variants);
            diagnostics.error(span, format!("`{mnemonic}` does not take these operands"), remedy);
        }
    }

    fn register_hint(&self, variants: &[&Variant]) -> String {
        let parts = &self.description.parts;
        let takes_register =
            variants.iter().flat_map(|variant| &variant.fields).any(|field| field.kind == Kind::Register);
        let names: Vec<&str> =
            parts.bank.clone().map(|slot| parts.registers[usize::from(slot)].name.as_str()).collect();
        match &names[..] {
            _ if !takes_register => String::new(),
            [first, _, _, _, .., last] => format!("; the registers are {first} to {last}"),
            _ => format!("; the registers are {}", names.join(", ")),
        }
    }

    /// The `1` of `SUB #1`, for an instruction that takes only an address.
    fn hash_constant<'a>(&self, line: &SourceLine<'a>, variants: &[&Variant]) -> Option<&'a str> {
        let digits = match line.words[1..] {
            [] => line.comment.text.strip_prefix('#')?.split(char::is_whitespace).next()?,
            [mark, digits] if mark.is("#") => digits.text,
            _ => return None,
        };
        let takes_cell = |variant: &&Variant| matches!(&variant.fields[..], [field] if field.kind == Kind::Address && !field.is_destination);
        (number::parse(digits).is_some() && variants.iter().all(takes_cell)).then_some(digits)
    }

    fn constant_in_a_cell(&self, mnemonic: &str, constant: &str) -> Option<String> {
        let notation = &self.description.notation;
        let name = match constant {
            "0" => "zero".into(),
            "1" => "one".into(),
            _ => format!("n{}", constant.replace(|mark: char| !mark.is_alphanumeric(), "_")),
        };
        let data = &notation.first_directive(DirectiveKind::Data)?.name;
        Some(format!(
            "keep the number in a cell after the code, as in `{} {data} {constant}`, and write `{mnemonic} {name}`",
            notation.declaration(&name)?
        ))
    }

    /// For `INP x` and `OUT x` on a machine whose input and output go through a register.
    fn advice_via_register(&self, variant: &Variant, operand: &str) -> Option<String> {
        fn main_action(variant: &Variant) -> Option<&Action> {
            possible(&variant.actions, &Context::default()).first().map(|first| first.action)
        }
        let is_cell = |target: &Lvalue| matches!(target, Lvalue::Memory { address, .. } if **address == Expr::Operand(0));
        let find = |copies: &dyn Fn(&Lvalue, &Lvalue) -> bool| {
            let is_it = |other: &&Variant| match main_action(other) {
                Some(Action::Assign(to, Expr::Place(from))) => other.fields.len() == 1 && copies(to, from),
                _ => false,
            };
            Some(self.description.variants.iter().find(is_it)?.spelled(|_| operand.into()))
        };
        let name =
            |slot: u8| self.description.parts.names().find(|&(_, own)| own == slot).map(|(name, _)| name);
        let mnemonic = &variant.mnemonic;
        match main_action(variant)? {
            Action::Assign(register @ Lvalue::Slot(slot), Expr::Input(_)) => {
                let store = find(&|to, from| is_cell(to) && from == register)?;
                Some(format!(
                    "it reads into {}; write `{mnemonic}`, and `{store}` on the next line",
                    name(*slot)?
                ))
            }
            Action::Print(_, Expr::Place(register @ Lvalue::Slot(slot))) => {
                let load = find(&|to, from| to == register && is_cell(from))?;
                Some(format!("it prints {}; write `{load}`, and `{mnemonic}` on the next line", name(*slot)?))
            }
            _ => None,
        }
    }
}
