//! The checks on mnemonics, operands and names that every assembler makes.

use super::misspelling;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::text::symbols::Names;
use crate::backend::vm::Definition;
use crate::backend::vm::instruction::{self, Instruction};
use crate::backend::vm::program::Symbol;
use crate::backend::vm::word::Word;
use crate::support::printable::quoted;
use crate::support::{counted, number};

/// The table's row for a mnemonic.
pub fn mnemonic<'a>(
    machine: &'a dyn Definition,
    token: Token,
    diagnostics: &mut Diagnostics,
) -> Option<&'a Instruction> {
    let found = instruction::find(machine.facts().instructions, token.text);
    if found.is_none() {
        misspelling::report(machine, token, None, diagnostics);
    }
    found
}

/// Whether the instruction at `head` has as many operands as it takes.
pub fn count(instruction: &Instruction, head: Token, given: &[Token], diagnostics: &mut Diagnostics) -> bool {
    let wanted = instruction.operands.len();
    if given.len() != wanted {
        let last = given.last().unwrap_or(&head).span;
        let span = given.get(wanted).unwrap_or(&head).span.to(last);
        let takes = if wanted == 0 { "no operand".into() } else { counted(wanted, "operand") };
        let spare = format!(" ({}); a comment starts with `;`", instruction.summary);
        let comment = if given.len() > wanted { &spare } else { "" };
        let cause = format!("`{}` takes {takes}, but has {}", instruction.mnemonic, given.len());
        diagnostics.error(span, cause, format!("write `{}`{comment}", instruction.usage()));
    }
    given.len() == wanted
}

fn number(token: Token, diagnostics: &mut Diagnostics) -> Option<i64> {
    let value = number::parse(token.text);
    if value.is_none() {
        let cause = format!("{} is not a number", quoted(token.text));
        diagnostics.error(token.span, cause, "write a whole number such as 12, 0x1F, 0b101 or 'H'");
    }
    value
}

pub fn constant(token: Token, word: Word, diagnostics: &mut Diagnostics) -> Option<u32> {
    let pattern = word.constant(number(token, diagnostics)?);
    if pattern.is_none() {
        let sign = if word.signed { " with a sign" } else { "" };
        let cause = format!("{} does not fit in {} bits{sign}", quoted(token.text), word.bits);
        diagnostics.error(token.span, cause, format!("use a number from {}", word.range()));
    }
    pattern
}

/// A number that names one of several things, such as an address or an instruction.
pub fn index(
    token: Token,
    range: std::ops::RangeInclusive<u32>,
    noun: &str,
    diagnostics: &mut Diagnostics,
) -> Option<u32> {
    let index = u32::try_from(number(token, diagnostics)?).ok().filter(|index| range.contains(index));
    if index.is_none() {
        let up_to = if *range.end() == u32::MAX { "up".into() } else { format!("to {}", range.end()) };
        let cause = format!("there is no {noun} {}", quoted(token.text));
        diagnostics.error(token.span, cause, format!("use a number from {} {up_to}", range.start()));
    }
    index
}

/// Declares `name`, which `token` spells, perhaps without a prefix.
pub fn declare(
    names: &mut Names<Symbol>,
    name: &str,
    token: Token,
    symbol: Symbol,
    diagnostics: &mut Diagnostics,
) {
    if number::looks_numeric(token.text) || token.text.starts_with(['&', '{', '}']) {
        let cause = format!("{} cannot be a name", quoted(token.text));
        diagnostics.error(token.span, cause, "start a name with a letter");
    } else if let Err(first) = names.insert(name, symbol) {
        let cause = format!("{} is declared twice, first on line {}", quoted(token.text), first.span.line);
        diagnostics.error(token.span, cause, "give one of them another name");
    }
}
