//! An ALU machine whose byte code shares 64 KiB with its data.

mod architecture;
mod assemble;
mod execute;
mod isa;
mod lint;
mod machine_code;
#[cfg(test)]
mod tests;
mod threaded;

use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::instruction::Instruction;
use crate::backend::vm::{Assembly, Definition, MachineCode, Settings};
use isa::INSTRUCTIONS;

pub struct Abc;

impl Definition for Abc {
    fn name(&self) -> &str {
        "abc"
    }

    fn summary(&self) -> &str {
        "16-bit ALU machine with byte code"
    }

    fn instructions(&self) -> &[Instruction] {
        INSTRUCTIONS
    }

    fn template(&self) -> &str {
        "// machine: abc\nVAR x\nBEGIN\nSTC 1 x\nSTP\n"
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        assemble::assemble(self, lines, settings.dialect, diagnostics)
    }

    fn machine_code(&self) -> Option<&dyn MachineCode> {
        Some(&machine_code::CodeFile)
    }
}
