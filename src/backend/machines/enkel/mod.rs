//! A Norwegian accumulator machine with 256 bytes of data.

mod execute;
mod isa;
#[cfg(test)]
mod tests;

use super::numbered;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::architecture::{Addressing, Architecture, InputKind, Memory, Register};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::{Assembly, Definition, Facts, Settings};
use isa::{CELLS, INSTRUCTIONS, WORD};

const AKK: Part = Part::Registers(0, 0);

fn data_path() -> DataPath {
    DataPath {
        blocks: vec![
            block(Part::Memory, "Memory", (0, 0), (18, 3)),
            control_unit(),
            block(Part::Alu, "ALU", (6, 6), (21, 9)),
            block(AKK, "AKK", (28, 6), (39, 9)),
            block(Part::Input, "Input", (0, 11), (11, 13)),
            block(Part::Output, "Output", (14, 11), (39, 13)),
        ],
        wires: vec![
            data(Part::Memory, Part::Alu, &[(10, 3), (10, 6)]),
            data(AKK, Part::Alu, &[(28, 7), (21, 7)]),
            data(Part::Alu, AKK, &[(21, 8), (28, 8)]),
            data(Part::Memory, AKK, &[(18, 2), (20, 2), (20, 5), (30, 5), (30, 6)]),
            data(AKK, Part::Memory, &[(30, 6), (30, 5), (20, 5), (20, 2), (18, 2)]),
            data(Part::Control, AKK, &[(33, 4), (33, 6)]),
            data(Part::Input, Part::Memory, &[(1, 11), (1, 3)]),
            data(Part::Memory, Part::Output, &[(3, 3), (3, 10), (24, 10), (24, 11)]),
            data(AKK, Part::Output, &[(33, 9), (33, 11)]),
            control(AKK, Part::Control, &[(38, 6), (38, 4)]),
            control(Part::Control, Part::Memory, &[(22, 1), (18, 1)]),
        ],
    }
}

pub struct Enkel;

impl Definition for Enkel {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: "enkel",
            summary: "8-bit accumulator machine, in Norwegian",
            instructions: INSTRUCTIONS,
            template: "; machine: enkel\nSETT 1\nVIS\nSTOPP\n",
            ..Facts::default()
        }
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        let architecture = Architecture {
            word: WORD,
            registers: Register::numbered(&["AKK"], WORD),
            flags: Vec::new(),
            memory: Some(Memory::new(CELLS as u32, WORD, 1)),
            stack: None,
            input: Some(InputKind::Characters),
            has_output: true,
            has_calls: false,
            addressing: Addressing::InstructionNumbers,
            data_path: data_path(),
        };
        numbered::assemble(self, architecture, lines, settings, diagnostics)
    }
}
