//! The assembler of the machines that have one instruction a line and jump to instruction numbers.

use super::{lint, operands};
use crate::machine::instruction::{self, Instruction, Operand};
use crate::machine::program::{Listing, Statement};
use crate::machine::state::State;
use crate::machine::word::Word;
use crate::machine::{Machine, Settings};
use crate::source::diagnostic::Diagnostics;
use crate::source::lexer::{Token, tokenize, tokens};
use crate::source::number;
use crate::source::printable::quoted;

/// An operand, resolved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Argument {
    pub number: u32,
    pub is_register: bool,
}

pub(crate) struct Assembler<'a> {
    pub machine: &'a dyn Machine,
    pub word: Word,
    pub settings: Settings,
    /// A register may be named by its bare number.
    pub bare_registers: bool,
}

impl Assembler<'_> {
    /// Returns code that is indexed by instruction number: `encode` makes a filler for number 0 where
    /// the count starts at 1, and for each line with an error.
    pub fn assemble<T>(
        &self,
        lines: &[String],
        diagnostics: &mut Diagnostics,
        encode: impl Fn(Option<u8>, [Argument; 2]) -> T,
    ) -> (Vec<T>, Listing) {
        let mut code: Vec<T> =
            (0..self.settings.first_line).map(|_| encode(None, Default::default())).collect();
        let mut listing = Listing::default();
        for mut line in tokenize(lines) {
            let Some(head) = line.next() else { continue };
            let given: Vec<Token> = line.collect();
            let span = head.span.to(given.last().unwrap_or(&head).span);
            let mut statement = Statement { address: code.len() as u32, span, ..Statement::default() };
            let mut arguments = [Argument::default(); 2];
            let instruction = operands::mnemonic(self.machine, head, diagnostics)
                .filter(|instruction| operands::count(instruction, head, &given, diagnostics));
            if let Some(instruction) = instruction {
                statement.text = instruction.mnemonic.to_string();
                statement.control = instruction.control;
                for ((&kind, &token), argument) in instruction.operands.iter().zip(&given).zip(&mut arguments)
                {
                    *argument = self.argument(instruction, kind, token, diagnostics).unwrap_or_default();
                    statement.text.extend([" ", token.text]);
                    statement.target = (kind == Operand::InstructionNumber).then_some(argument.number);
                }
            }
            code.push(encode(instruction.and_then(|instruction| instruction.opcode), arguments));
            listing.statements.push(statement);
        }
        if !diagnostics.has_errors() {
            self.check_jumps(&listing, diagnostics);
        }
        (code, listing)
    }

    fn argument(
        &self,
        instruction: &Instruction,
        kind: Operand,
        token: Token,
        diagnostics: &mut Diagnostics,
    ) -> Option<Argument> {
        let numeric = number::looks_numeric(token.text);
        if kind == Operand::Register || (kind == Operand::Value && !numeric) {
            return Some(Argument { number: self.register(token, diagnostics)?, is_register: true });
        }
        let mnemonic = &instruction.mnemonic;
        let number = match kind {
            Operand::InstructionNumber if !numeric => {
                let cause = format!("`{mnemonic}` takes an instruction number: this machine has no labels");
                let remedy = format!(
                    "count the instructions from {}, leaving out blank and comment lines",
                    self.settings.first_line
                );
                diagnostics.error(token.span, cause, remedy);
                None
            }
            Operand::Address if !numeric => {
                let cause =
                    format!("`{mnemonic}` takes the number of a memory cell: this machine has no names");
                diagnostics.error(token.span, cause, format!("use a number from {}", self.word.range()));
                None
            }
            Operand::InstructionNumber => {
                operands::index(token, self.settings.first_line..=u32::MAX, "instruction", diagnostics)
            }
            Operand::Address => {
                operands::index(token, 0..=self.word.max() as u32, "memory cell", diagnostics)
            }
            _ => operands::constant(token, self.word, diagnostics),
        };
        Some(Argument { number: number?, is_register: false })
    }

    fn register(&self, token: Token, diagnostics: &mut Diagnostics) -> Option<u32> {
        let names = self.machine.register_operands();
        let bare =
            number::parse(token.text).filter(|_| self.bare_registers).and_then(|n| usize::try_from(n).ok());
        let found =
            names.iter().position(|name| token.is(name)).or(bare.filter(|&index| index < names.len()));
        if found.is_none() {
            let cause = format!("{} is not a register", quoted(token.text));
            diagnostics.error(token.span, cause, format!("use one of {}", names.join(", ")));
        }
        found.map(|index| index as u32)
    }

    fn check_jumps(&self, listing: &Listing, diagnostics: &mut Diagnostics) {
        let first = self.settings.first_line;
        let end = first + listing.statements.len() as u32;
        let reached = lint::reachable(listing, first, Some);
        let targets =
            || listing.statements.iter().filter_map(|statement| Some((statement, statement.target?)));
        let counted_from_one = first == 0
            && targets().all(|(_, target)| target > 0)
            && !lint::reachable(listing, first, |target| target.checked_sub(1)).contains(&false);
        match reached.iter().position(|reached| !reached) {
            Some(index) if counted_from_one => diagnostics.warning(
                listing.statements[index].span,
                "this line can never run, but would if the jumps counted from 1",
                format!(
                    "instructions count from 0: lower each jump's number by 1, or use `--first-line 1` (in the \
                     file: `; machine: {} first-line=1`)",
                    self.machine.name()
                ),
            ),
            _ => lint::unreachable_code(listing, &reached, diagnostics),
        }
        for (statement, target) in targets().filter(|&(_, target)| target > end) {
            let cause = format!("there is no instruction {target}, so this jump ends the program");
            let remedy =
                format!("the last instruction is number {}; blank and comment lines do not count", end - 1);
            diagnostics.warning(statement.span, cause, remedy);
        }
    }
}

/// The state before the first step.
pub(crate) fn initial_state(settings: Settings, memory_bytes: usize) -> State {
    State { pc: settings.first_line, memory: vec![0; memory_bytes], ..State::default() }
}

/// Whether a line takes an instruction number, well spelled or not.
pub fn is_instruction(text: &str) -> bool {
    tokens(text, 0).next().is_some()
}

/// The operand of a jump to an instruction number, and that number.
pub fn jump_operand<'a>(machine: &dyn Machine, text: &'a str) -> Option<(Token<'a>, u32)> {
    let mut words = tokens(text, 0);
    let instruction = instruction::find(machine.instructions(), words.next()?.text)?;
    let operand = words.next().filter(|_| *instruction.operands == [Operand::InstructionNumber])?;
    Some((operand, number::parse(operand.text)?.try_into().ok()?))
}
