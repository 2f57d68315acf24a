//! A von Neumann machine with a stack, whose binary file is its memory.

mod architecture;
mod assemble;
mod balance;
mod disassemble;
mod execute;
mod image;
mod isa;
mod literals;
mod parse;
#[cfg(test)]
mod tests;
mod threaded;

use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::tokenize;
use crate::backend::vm::fit;
use crate::backend::vm::{Assembly, Definition, Facts, Settings};
use isa::INSTRUCTIONS;

pub struct VnVm;

impl Definition for VnVm {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: "vnvm",
            summary: "32-bit von Neumann machine with a stack",
            instructions: INSTRUCTIONS,
            template: "var {\n    x 1\n}\ndef {\n    main {\n        print x\n        exit\n    }\n}\n",
            machine_code: Some(&image::ImageFile),
            ..Facts::default()
        }
    }

    /// No other machine has blocks, so a word before a brace tells more than any mnemonic.
    fn fit(&self, lines: &[String]) -> usize {
        let words = || tokenize(lines).flatten();
        let mut blocks = words().zip(words().skip(1)).filter(|(_, next)| next.is("{"));
        let opens_section =
            blocks.any(|(name, _)| ["var", "const", "def", "main"].iter().any(|known| name.is(known)));
        // Bare instructions are no program here, so they lose a tie.
        if opens_section { usize::MAX } else { fit::by_mnemonics(lines, INSTRUCTIONS, &[]).saturating_sub(1) }
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        assemble::assemble(self, lines, settings.dialect, diagnostics)
    }
}
