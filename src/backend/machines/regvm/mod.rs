//! Four signed registers of 32 bits and two flags, without memory.

mod execute;
mod isa;
#[cfg(test)]
mod tests;

use super::numbered;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::architecture::{Addressing, Architecture, Flag, FlagMeaning, Register};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::state::Place;
use crate::backend::vm::{Assembly, Definition, Facts, Settings};
use isa::{INSTRUCTIONS, N_SLOT, REGISTERS, WORD, Z_SLOT};

const BANK: Part = Part::Registers(0, 3);
const FLAGS: Part = Part::Registers(Z_SLOT, N_SLOT);

fn data_path() -> DataPath {
    DataPath {
        blocks: vec![
            block(BANK, "Registers", (0, 0), (17, 5)),
            control_unit(),
            block(Part::Alu, "ALU", (5, 8), (26, 10)),
            block(FLAGS, "Flags", (30, 8), (39, 10)),
            block(Part::Output, "Output", (0, 11), (26, 13)),
        ],
        wires: vec![
            data(BANK, Part::Alu, &[(7, 5), (7, 8)]),
            data(Part::Alu, BANK, &[(16, 8), (16, 5)]),
            data(Part::Control, BANK, &[(22, 3), (17, 3)]),
            data(Part::Control, Part::Alu, &[(25, 4), (25, 8)]),
            data(Part::Alu, FLAGS, &[(26, 9), (30, 9)]),
            data(BANK, Part::Output, &[(1, 5), (1, 11)]),
            control(FLAGS, Part::Control, &[(38, 8), (38, 4)]),
            control(Part::Control, BANK, &[(22, 1), (17, 1)]),
        ],
    }
}

pub struct RegVm;

impl Definition for RegVm {
    fn facts(&self) -> Facts<'_> {
        Facts {
            name: "regvm",
            summary: "four signed 32-bit registers",
            instructions: INSTRUCTIONS,
            template: "; machine: regvm\nMOV A 1\nPRINT A\n",
            ..Facts::default()
        }
    }

    fn register_operands(&self) -> Vec<&str> {
        REGISTERS.into()
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        let architecture = Architecture {
            word: WORD,
            registers: Register::numbered(&REGISTERS, WORD),
            flags: vec![
                Flag::new("Z", Place::Register(Z_SLOT), FlagMeaning::Zero),
                Flag::new("N", Place::Register(N_SLOT), FlagMeaning::Negative),
            ],
            memory: None,
            stack: None,
            input: None,
            has_output: true,
            has_calls: false,
            addressing: Addressing::InstructionNumbers,
            data_path: data_path(),
        };
        numbered::assemble(self, architecture, lines, settings, diagnostics)
    }
}
