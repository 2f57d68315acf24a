//! Four signed registers of 32 bits and two flags, without memory.

mod execute;
mod isa;
#[cfg(test)]
mod tests;
mod threaded;

use crate::backend::assembler::numbered;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::architecture::{Addressing, Architecture, Flag, FlagMeaning, Register};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::exec::threaded::engine::Threaded;
use crate::backend::vm::instruction::Instruction;
use crate::backend::vm::{Assembly, Machine, Settings};
use isa::{INSTRUCTIONS, N, Op, REGISTERS, WORD, Z};

const BANK: Part = Part::Registers(0, 3);
const FLAGS: Part = Part::Registers(4, 5);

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

impl Machine for RegVm {
    fn name(&self) -> &str {
        "regvm"
    }

    fn summary(&self) -> &str {
        "four signed 32-bit registers"
    }

    fn instructions(&self) -> &[Instruction] {
        INSTRUCTIONS
    }

    fn template(&self) -> &str {
        "; machine: regvm\nMOV A 1\nPRINT A\n"
    }

    fn register_operands(&self) -> Vec<&str> {
        REGISTERS.into()
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        let assembler = numbered::Assembler { machine: self, word: WORD, settings, rules: &isa::RULES };
        let (code, listing) =
            assembler.assemble(lines, diagnostics, |opcode, [first, second]| execute::Decoded {
                op: opcode.and_then(Op::decode).unwrap_or(Op::Compare),
                register: first.number as u8,
                source: second.is_register.then_some(second.number as u8),
                number: if first.is_register { second.number } else { first.number },
            });
        let architecture = Architecture {
            word: WORD,
            registers: Register::numbered(&REGISTERS, WORD),
            flags: vec![Flag::new("Z", Z, FlagMeaning::Zero), Flag::new("N", N, FlagMeaning::Negative)],
            memory: None,
            stack: None,
            input: None,
            has_output: true,
            has_calls: false,
            addressing: Addressing::InstructionNumbers,
            data_path: data_path(),
        };
        let engine = Box::new(Threaded::new(execute::Code { code, dialect: settings.dialect }));
        Assembly { architecture, listing, initial: numbered::initial_state(settings, 0), engine }
    }
}
