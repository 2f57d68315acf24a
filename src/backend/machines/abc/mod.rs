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
use crate::backend::vm::{Assembly, Definition, Facts, Settings};
use isa::INSTRUCTIONS;

pub struct Abc;

impl Definition for Abc {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: "abc",
            summary: "16-bit ALU machine with byte code",
            instructions: INSTRUCTIONS,
            template: "// machine: abc\nVAR x\nBEGIN\nSTC 1 x\nSTP\n",
            machine_code: Some(&machine_code::CodeFile),
            ..Facts::default()
        }
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        assemble::assemble(self, lines, settings.dialect, diagnostics)
    }
}
