//! A machine, as users of the library see it.

use std::path::Path;
use std::sync::Arc;

use super::definition::{Definition, SourceLine};
use super::instruction::{self, Instruction, Operand};
use crate::backend::text::lexer::Token;
use crate::support::number;

/// A built-in or described machine: its name, its reference and its syntax. A
/// [`Registry`](crate::Registry) hands these out. Only a machine and its clones are equal.
#[derive(Clone)]
pub struct Machine(pub(in crate::backend) Arc<dyn Definition>);

impl Machine {
    /// Its name, such as `enkel`.
    pub fn name(&self) -> &str {
        self.0.facts().name
    }

    /// What kind of machine it is, in a few words.
    pub fn summary(&self) -> &str {
        self.0.facts().summary
    }

    /// What the names of its programs end in, without the dot.
    pub fn extension(&self) -> &str {
        self.0.facts().extension.unwrap_or(self.name())
    }

    /// The description's file, where its name alone does not choose it.
    pub fn file(&self) -> Option<&Path> {
        self.0.facts().file
    }

    /// Its instructions, then any macros and directives.
    pub fn instructions(&self) -> &[Instruction] {
        self.0.facts().instructions
    }

    /// The instruction with this mnemonic, in any letter case.
    pub fn instruction(&self, mnemonic: &str) -> Option<&Instruction> {
        instruction::find(self.instructions(), mnemonic)
    }

    /// How its reference writes the code of an instruction; empty where there is none.
    pub fn opcode(&self, instruction: &Instruction) -> String {
        match (&instruction.spelling, instruction.opcode) {
            (Some(spelling), _) => spelling.code.clone(),
            (None, Some(opcode)) if self.0.facts().machine_code.is_some() => format!("0x{opcode:02X}"),
            (None, _) => String::new(),
        }
    }

    /// The registers that an operand can name.
    pub fn register_operands(&self) -> Vec<&str> {
        self.0.register_operands()
    }

    /// The shortest program to start writing from.
    pub fn template(&self) -> &str {
        self.0.facts().template
    }

    /// The usual extension of its machine-code files, if it has such files.
    pub fn code_extension(&self) -> Option<&'static str> {
        Some(self.0.facts().machine_code?.extension())
    }

    /// Takes apart `text`, which is line number `line` of a source.
    pub fn split<'a>(&self, text: &'a str, line: usize) -> SourceLine<'a> {
        self.0.split(text, line)
    }

    /// Whether a line of source takes an instruction number, well spelled or not.
    pub fn is_instruction(&self, text: &str) -> bool {
        let is_directive = |head: &Token| self.instruction(head.text).is_some_and(Instruction::is_directive);
        self.split(text, 0).words.first().is_some_and(|head| !is_directive(head))
    }

    /// Where a line of source jumps to an instruction number: that operand, and the number.
    pub fn jump_operand<'a>(&self, text: &'a str) -> Option<(Token<'a>, u32)> {
        let mut words = self.split(text, 0).words.into_iter();
        let instruction = self.instruction(words.next()?.text)?;
        let operand = match *instruction.operands {
            [Operand::InstructionNumber, ..] => words.next()?,
            // A described machine may compare and jump in one, as in `BEQ R1, R2, 5`.
            [.., Operand::InstructionNumber] => words.last()?,
            _ => return None,
        };
        Some((operand, number::parse(operand.text)?.try_into().ok()?))
    }
}

impl PartialEq for Machine {
    fn eq(&self, other: &Machine) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Machine").field(&self.name()).finish()
    }
}
