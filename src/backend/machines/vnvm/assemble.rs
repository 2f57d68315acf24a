//! Lays out the data and encodes the functions.

use std::collections::HashSet;

use super::architecture::assembly;
use super::balance;
use super::isa::{CODE_START, DATA_START, FILL, INSTRUCTIONS, MAGIC, Op, STACK_BASE, WORD};
use super::literals::{self, QuotedText};
use super::parse::{self, Declaration, Function, Initial};
use crate::backend::assembler::constants::{self, HashConstant};
use crate::backend::assembler::{lint, operands};
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::vm::instruction::{self, Operand};
use crate::backend::vm::program::{Listing, Statement, Symbol, SymbolKind};
use crate::backend::vm::{Assembly, Definition, Dialect};
use crate::support::number::looks_numeric;
use crate::support::printable::{clipped, quoted};

/// An instruction whose operands are still names. It has no `op` where it is in error.
struct Placed<'a> {
    op: Option<Op>,
    operands: &'a [Token<'a>],
    function: Token<'a>,
    span: Span,
}

struct Assembler<'d> {
    machine: &'d dyn Definition,
    lines: &'d [String],
    listing: Listing,
    used: HashSet<u32>,
    diagnostics: &'d mut Diagnostics,
}

pub fn assemble(
    machine: &dyn Definition,
    lines: &[String],
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Assembly {
    let parsed = parse::parse(lines, diagnostics);
    let mut assembler =
        Assembler { machine, lines, listing: Listing::default(), used: HashSet::new(), diagnostics };
    let data = assembler.lay_out(&parsed.data);
    let mut placed = Vec::new();
    for function in &parsed.functions {
        assembler.split(function, &mut placed);
    }
    let main = assembler.listing.code.get("main").map(|main| main.address);
    if main.is_none() && !(parsed.functions.is_empty() && assembler.diagnostics.has_errors()) {
        let remedy = "the program starts there: write `def { main { exit } }`";
        assembler.diagnostics.error(parse::start_of(&parsed), "there is no function `main`", remedy);
    }
    let main = main.unwrap_or(CODE_START);

    let mut image = [MAGIC, [0; 4], STACK_BASE.to_le_bytes(), main.to_le_bytes(), [FILL; 4]].concat();
    image.extend(&data);
    image.resize(4 * CODE_START as usize, FILL);
    for instruction in &placed {
        image.extend(assembler.encode(instruction).to_le_bytes());
    }
    if !assembler.diagnostics.has_errors() {
        assembler.lint(&placed, main);
        balance::check(&image, data.len(), &assembler.listing.statements, main, assembler.diagnostics);
    }
    let data_end = (DATA_START + data.len() as u32 / 4).min(CODE_START);
    assembly(image, data_end, assembler.listing, dialect)
}

impl<'d> Assembler<'d> {
    fn lay_out(&mut self, declarations: &[Declaration]) -> Vec<u8> {
        let mut data = Vec::new();
        for Declaration { name, owner, initial } in declarations {
            let address = DATA_START + data.len() as u32 / 4;
            let kind = match initial {
                Initial::Number(Some(value)) => {
                    data.extend(
                        operands::constant(*value, WORD, self.diagnostics).unwrap_or(0).to_le_bytes(),
                    );
                    SymbolKind::Variable
                }
                Initial::Number(None) => {
                    let remedy = match constants::in_comment(self.lines, name.span.line) {
                        Some((number, _)) => {
                            format!("`#` starts a comment: write {} without the `#`", quoted(number))
                        }
                        None => format!(
                            "write its first value after it, as in {}",
                            quoted(&format!("{} 0", name.text))
                        ),
                    };
                    self.diagnostics.error(name.span, format!("{} has no value", quoted(name.text)), remedy);
                    data.extend([0; 4]);
                    SymbolKind::Variable
                }
                Initial::Refused => SymbolKind::Variable,
                Initial::Text(text) => {
                    data.extend(text.text.bytes().chain([0]));
                    data.resize(data.len().next_multiple_of(4), FILL);
                    self.listing.strings.push(text.span);
                    SymbolKind::Text
                }
            };
            if address <= CODE_START && DATA_START + data.len() as u32 / 4 > CODE_START {
                let cause = format!(
                    "the data stops fitting here: there are {} words for it",
                    CODE_START - DATA_START
                );
                self.diagnostics.error(name.span, cause, "declare fewer variables, or shorten the constants");
            }
            let full_name = owner.map_or_else(|| name.text.into(), |owner| format!("{owner}.{}", name.text));
            let symbol = Symbol { kind, address: address.min(STACK_BASE), span: name.span };
            operands::declare(&mut self.listing.data, &full_name, *name, symbol, self.diagnostics);
        }
        data
    }

    /// Groups a function's words into instructions.
    fn split<'a>(&mut self, function: &'a Function<'a>, placed: &mut Vec<Placed<'a>>) {
        let Function { name, body } = function;
        let symbol =
            Symbol { kind: SymbolKind::Function, address: CODE_START + placed.len() as u32, span: name.span };
        operands::declare(&mut self.listing.code, name.text, *name, symbol, self.diagnostics);
        let mut rest = &body[..];
        while let Some((&head, after)) = rest.split_first() {
            let row = operands::mnemonic(self.machine, head, self.diagnostics);
            let op = row.and_then(|row| row.opcode).and_then(Op::decode);
            if let Some(text) = self.printed_text(op, after) {
                text.report(
                    &format!("{} takes a name, not a text in quotes", quoted(head.text)),
                    "message",
                    self.diagnostics,
                );
                placed.push(Placed { op: None, operands: &[], function: *name, span: head.span });
                rest = &after[after.iter().take_while(|word| text.holds(word)).count()..];
                continue;
            }
            let same_line = |word: &&Token| word.span.line == head.span.line;
            let is_mnemonic = |word: &Token| instruction::find(INSTRUCTIONS, word.text).is_some();
            let taken = match op {
                Some(op) => {
                    // A mnemonic on a later line starts the next instruction, unless something is named so.
                    let is_operand = |word: &&Token| {
                        same_line(word) || !is_mnemonic(word) || self.listing.data.get(word.text).is_some()
                    };
                    let wanted = after.iter().take(op.fields().len()).take_while(is_operand).count();
                    wanted
                        + after[wanted..]
                            .iter()
                            .take_while(|word| same_line(word) && !is_mnemonic(word))
                            .count()
                }
                None => after.iter().take_while(same_line).count(),
            };
            let (operands, later) = after.split_at(taken);
            if row.is_some() && op.is_none() {
                let cause = format!("{} starts a block, and is no instruction", quoted(head.text));
                self.diagnostics.error(
                    head.span,
                    cause,
                    "put a `{` after it; only `static` belongs inside a function",
                );
            }
            let op = op.filter(|&op| self.has_its_operands(op, head, operands));
            let span = head.span.to(operands.last().unwrap_or(&head).span);
            placed.push(Placed { op, operands, function: *name, span });
            rest = later;
        }
    }

    /// The text in quotes that an instruction which prints has in place of a name.
    fn printed_text(&self, op: Option<Op>, after: &[Token]) -> Option<QuotedText<'d>> {
        let word = after.first().filter(|word| self.listing.data.get(word.text).is_none())?;
        QuotedText::at(self.lines, *word).filter(|_| matches!(op, Some(Op::Print | Op::PrintText)))
    }

    fn has_its_operands(&mut self, op: Op, head: Token, given: &[Token]) -> bool {
        let constant = HashConstant::find(self.lines, op.row(), head, given);
        let Some(constant) = constant.filter(|constant| constant.kind == Operand::Variable) else {
            return operands::count(op.row(), head, given, self.diagnostics);
        };
        constant.report(op.row(), Some(literals::declare_variable(constant.number)), self.diagnostics);
        false
    }

    fn encode(&mut self, placed: &Placed) -> u32 {
        let address = CODE_START + self.listing.statements.len() as u32;
        let mut statement = Statement { address, span: placed.span, ..Statement::default() };
        let mut word = 0;
        if let Some(op) = placed.op {
            word = op as u32;
            statement.text = op.row().mnemonic.to_string();
            statement.control = op.row().control;
            statement.target = (op == Op::If).then_some(address + 2);
            for ((&token, &kind), &(shift, width)) in
                placed.operands.iter().zip(op.row().operands.iter()).zip(op.fields())
            {
                statement.text.extend([" ", token.text]);
                let Some(address) = self.resolve(token, kind, placed.function.text) else { continue };
                if address >> width != 0 {
                    let cause = format!(
                        "{} is at address {address}, and this operand holds only 0 to 255",
                        quoted(token.text)
                    );
                    let remedy = match op {
                        Op::Copy => "use `load`, or declare the variable earlier, in `var`",
                        Op::Load => "use `copy`, or declare the variable earlier, in `var`",
                        _ => "declare the variable earlier, in `var`, or `load` it into an early one first",
                    };
                    self.diagnostics.error(token.span, cause, remedy);
                }
                word |= address << shift;
                self.used.insert(address);
                statement.target = statement.target.or((kind == Operand::Function).then_some(address));
            }
        }
        self.listing.statements.push(statement);
        word
    }

    fn resolve(&mut self, token: Token, kind: Operand, function: &str) -> Option<u32> {
        let Listing { data, code, .. } = &self.listing;
        let name = token
            .text
            .strip_prefix('&')
            .map_or_else(|| token.text.into(), |name| format!("{function}.{name}"));
        let (own, other) = if kind == Operand::Function { (code, data) } else { (data, code) };
        let shown = quoted(token.text);
        if let Some(symbol) = own.get(&name) {
            let mismatch = match (kind, symbol.kind) {
                (Operand::Text, SymbolKind::Variable) => {
                    Some(("a variable, not a text", "print a variable with `print`"))
                }
                (Operand::Variable, SymbolKind::Text) => {
                    Some(("a text, not a number", "print a text with `printconst`"))
                }
                _ => None,
            };
            if let Some((what, remedy)) = mismatch {
                self.diagnostics.warning(token.span, format!("{shown} is {what}"), remedy);
            }
            return Some(symbol.address);
        }
        let noun = kind.placeholder();
        let remedy = if looks_numeric(token.text) {
            literals::declare_variable(&clipped(token.text, 20))
        } else if other.get(&name).is_some() {
            format!("{shown} is declared, but as no {noun}; check the instruction")
        } else if data.get(&format!("{function}.{name}")).is_some() {
            format!("a static is written {}", quoted(&format!("&{name}")))
        } else if let Some(global) = token.text.strip_prefix('&').filter(|bare| own.get(bare).is_some()) {
            format!("`&` marks a static; write {}", quoted(global))
        } else {
            let block = match kind {
                Operand::Function => "def",
                Operand::Text => "const",
                _ if token.text.starts_with('&') => "static",
                _ => "var",
            };
            let remedy =
                self.diagnostics.suggest(&name, own.names(), &format!("declare it in `{block} {{ }}`"));
            remedy.replace(&format!("`{function}."), "`&")
        };
        self.diagnostics.error(token.span, format!("there is no {noun} {shown}"), remedy);
        None
    }

    fn lint(&mut self, placed: &[Placed], main: u32) {
        let functions = || placed.chunk_by(|one, other| one.function.span == other.function.span);
        let mut never_return = HashSet::new();
        let mut address = CODE_START;
        for body in functions() {
            if !body.iter().any(|instruction| matches!(instruction.op, Some(Op::Return | Op::Exec))) {
                never_return.insert(address);
            }
            address += body.len() as u32;
        }
        let reached = lint::reachable(&self.listing, main, Some);
        let mut end = 0;
        for body in functions() {
            end += body.len();
            let (last, statement) = (&body[body.len() - 1], &self.listing.statements[end - 1]);
            let calls_the_end = last.op == Some(Op::Call)
                && statement.target.is_some_and(|target| never_return.contains(&target));
            let goes_on = statement.control.goes_on() && !calls_the_end;
            let can_be_skipped = matches!(body, [.., Placed { op: Some(Op::If), .. }, _]);
            if reached[end - 1] && (goes_on || can_be_skipped) {
                let next =
                    placed.get(end).map_or("the end of the code".into(), |next| quoted(next.function.text));
                let cause = format!("{} can run on into {next}", quoted(last.function.text));
                let ends = if last.function.is("main") { "`exit`" } else { "`return` or `exit`" };
                self.diagnostics.warning(last.span, cause, format!("end the function with {ends}"));
            }
        }
        lint::unreachable_code(&self.listing, &reached, self.diagnostics);
        lint::unused_data(&self.listing, &self.used, self.diagnostics);
    }
}
