//! An accumulator and eight registers of 32 bits, without memory.

mod execute;
mod isa;
#[cfg(test)]
mod tests;

use super::numbered;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::architecture::{Addressing, Architecture, InputKind, Register};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::{Assembly, Definition, Facts, Settings};
use isa::{INSTRUCTIONS, REGISTERS, WORD};

const ACC: Part = Part::Registers(0, 0);
const BANK: Part = Part::Registers(1, 8);

fn data_path() -> DataPath {
    DataPath {
        blocks: vec![
            block(BANK, "R0–R7", (0, 0), (18, 3)),
            control_unit(),
            block(Part::Alu, "ALU", (5, 6), (21, 9)),
            block(ACC, "ACC", (28, 6), (39, 9)),
            block(Part::Output, "Output", (0, 11), (22, 13)),
            block(Part::Input, "Input", (25, 11), (39, 13)),
        ],
        wires: vec![
            data(BANK, Part::Alu, &[(8, 3), (8, 6)]),
            data(ACC, Part::Alu, &[(28, 7), (21, 7)]),
            data(Part::Alu, ACC, &[(21, 8), (28, 8)]),
            data(BANK, ACC, &[(18, 2), (20, 2), (20, 5), (30, 5), (30, 6)]),
            data(ACC, BANK, &[(30, 6), (30, 5), (20, 5), (20, 2), (18, 2)]),
            data(Part::Control, ACC, &[(33, 4), (33, 6)]),
            data(Part::Input, ACC, &[(35, 11), (35, 9)]),
            data(BANK, Part::Output, &[(1, 3), (1, 10), (14, 10), (14, 11)]),
            control(ACC, Part::Control, &[(38, 6), (38, 4)]),
            control(Part::Control, BANK, &[(22, 1), (18, 1)]),
        ],
    }
}

pub struct R8;

impl Definition for R8 {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: "r8",
            summary: "32-bit accumulator and eight registers",
            instructions: INSTRUCTIONS,
            template: "; machine: r8\nipsh 1\nista R0\niout R0\nihlt\n",
            ..Facts::default()
        }
    }

    fn register_operands(&self) -> Vec<&str> {
        REGISTERS[1..].into()
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        let architecture = Architecture {
            word: WORD,
            registers: Register::numbered(&REGISTERS, WORD),
            flags: Vec::new(),
            memory: None,
            stack: None,
            input: Some(InputKind::Numbers),
            has_output: true,
            has_calls: false,
            addressing: Addressing::InstructionNumbers,
            data_path: data_path(),
        };
        numbered::assemble(self, architecture, lines, settings, diagnostics)
    }
}
