//! The assembler of the machines that have one instruction a line and jump to instruction numbers.

use super::constants::HashConstant;
use super::places::{PlaceRules, Places};
use super::{lint, operands};
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::{Token, tokenize};
use crate::backend::vm::instruction::{Instruction, Operand};
use crate::backend::vm::program::{Listing, Statement};
use crate::backend::vm::word::Word;
use crate::backend::vm::{Definition, Settings};
use crate::support::number;
use crate::support::printable::quoted;

/// An operand, resolved.
#[derive(Clone, Copy, Debug, Default)]
pub struct Argument {
    pub number: u32,
    pub is_register: bool,
}

/// An opcode and its operands. The opcode is `None` for a line with an error, and for an unused number 0.
type Encoded = (Option<u8>, [Argument; 2]);

/// A constant where only a register or a cell will do.
enum Misplaced<'a> {
    HashConstant(HashConstant<'a>),
    Bare(Token<'a>),
}

pub struct Assembler<'a> {
    pub machine: &'a dyn Definition,
    pub word: Word,
    pub settings: Settings,
    pub rules: &'a PlaceRules,
}

impl Assembler<'_> {
    /// The code is indexed by instruction number.
    pub fn assemble(&self, lines: &[String], diagnostics: &mut Diagnostics) -> (Vec<Encoded>, Listing) {
        let mut code = vec![Default::default(); self.settings.first_line as usize];
        let mut listing = Listing::default();
        let mut places = Places::new(self.rules, self.machine.register_operands());
        // These are reported at the end, since their remedy names a place that no line uses.
        let mut misplaced = Vec::new();
        for mut line in tokenize(lines) {
            let Some(head) = line.next() else { continue };
            let given: Vec<Token> = line.collect();
            let span = head.span.to(given.last().unwrap_or(&head).span);
            let mut statement = Statement { address: code.len() as u32, span, ..Statement::default() };
            let mut arguments = [Argument::default(); 2];
            let instruction = operands::mnemonic(self.machine, head, diagnostics).filter(|&instruction| {
                let is_source = |position| places.is_source(instruction, position);
                match HashConstant::find(lines, instruction, head, &given) {
                    Some(constant) if is_source(given.len()) => {
                        misplaced.push((instruction, Misplaced::HashConstant(constant)))
                    }
                    Some(constant) => constant.report(instruction, None, diagnostics),
                    None if !operands::count(instruction, head, &given, diagnostics) => {}
                    None if is_source(0) && self.is_no_register(instruction, given[0]) => {
                        misplaced.push((instruction, Misplaced::Bare(given[0])));
                    }
                    None => return true,
                }
                false
            });
            if let Some(instruction) = instruction {
                statement.text = instruction.mnemonic.to_string();
                statement.control = instruction.control;
                for (position, (&kind, &token)) in instruction.operands.iter().zip(&given).enumerate() {
                    statement.text.extend([" ", token.text]);
                    let Some(argument) = self.argument(instruction, kind, token, diagnostics) else {
                        continue;
                    };
                    arguments[position] = argument;
                    statement.target = (kind == Operand::InstructionNumber).then_some(argument.number);
                    if argument.is_register || kind == Operand::Address {
                        places.note(instruction, position, argument.number, token.span);
                    }
                }
            }
            code.push((instruction.and_then(|instruction| instruction.opcode), arguments));
            listing.statements.push(statement);
        }
        self.report_misplaced(misplaced, &places, diagnostics);
        if !diagnostics.has_errors() {
            self.check_jumps(&listing, diagnostics);
            places.check_reads(lines, &mut listing, diagnostics);
        }
        (code, listing)
    }

    /// Whether `token` is a number that names no register, where the first operand must be one.
    fn is_no_register(&self, instruction: &Instruction, token: Token) -> bool {
        let is_number = number::parse(token.text).is_some();
        instruction.operands[0] == Operand::Register && is_number && self.find_register(token).is_none()
    }

    fn report_misplaced(
        &self,
        misplaced: Vec<(&Instruction, Misplaced)>,
        places: &Places,
        diagnostics: &mut Diagnostics,
    ) {
        let spare = places.spare((self.word.max() as u32).saturating_add(1));
        for (instruction, constant) in misplaced {
            match constant {
                Misplaced::HashConstant(constant) => {
                    constant.report(
                        instruction,
                        Some(places.workaround(instruction, constant.number, spare)),
                        diagnostics,
                    );
                }
                Misplaced::Bare(token) => {
                    let workaround = places.workaround(instruction, token.text, spare);
                    self.report_no_register(token, &format!("; for the number, {workaround}"), diagnostics);
                }
            }
        }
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

    fn find_register(&self, token: Token) -> Option<u32> {
        let names = self.machine.register_operands();
        let bare = number::parse(token.text).filter(|_| self.rules.bare_registers);
        let bare = bare.and_then(|number| usize::try_from(number).ok()).filter(|&index| index < names.len());
        names.iter().position(|name| token.is(name)).or(bare).map(|index| index as u32)
    }

    fn register(&self, token: Token, diagnostics: &mut Diagnostics) -> Option<u32> {
        let found = self.find_register(token);
        if found.is_none() {
            self.report_no_register(token, "", diagnostics);
        }
        found
    }

    fn report_no_register(&self, token: Token, more_advice: &str, diagnostics: &mut Diagnostics) {
        let remedy = format!("use one of {}{more_advice}", self.machine.register_operands().join(", "));
        diagnostics.error(token.span, format!("{} is not a register", quoted(token.text)), remedy);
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
                    self.machine.facts().name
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
