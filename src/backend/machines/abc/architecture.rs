//! The machine's parts and wires, and the program that runs on them.

use super::execute;
use super::isa::{D, FIRST_VARIABLE, G, MEMORY_BYTES, O, Z, register_word};
use crate::backend::vm::architecture::{Addressing, Architecture, Flag, FlagMeaning, Memory, Register};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::exec::engine::Engine;
use crate::backend::vm::exec::threaded::engine::Threaded;
use crate::backend::vm::program::{Listing, Region};
use crate::backend::vm::state::State;
use crate::backend::vm::word::Word;
use crate::backend::vm::{Assembly, Dialect};

const PART_A: Part = Part::Registers(0, 0);
const PART_B: Part = Part::Registers(1, 1);
const PART_C: Part = Part::Registers(2, 6);

fn data_path(original: bool) -> DataPath {
    let blocks = vec![
        block(Part::Memory, "RAM", (0, 0), (18, 3)),
        control_unit(),
        block(PART_A, "A", (3, 6), (14, 8)),
        block(PART_B, "B", (16, 6), (27, 8)),
        block(Part::Alu, "ALU", (3, 10), (21, 12)),
        block(PART_C, "C, flags", (26, 9), (39, 12)),
    ];
    let mut wires = vec![
        data(Part::Memory, PART_A, &[(8, 3), (8, 6)]),
        data(Part::Memory, PART_B, &[(17, 3), (17, 5), (22, 5), (22, 6)]),
        data(Part::Control, PART_B, &[(25, 4), (25, 6)]),
        data(PART_A, Part::Alu, &[(12, 8), (12, 10)]),
        data(PART_B, Part::Alu, &[(18, 8), (18, 10)]),
        data(Part::Alu, PART_C, &[(21, 11), (26, 11)]),
        data(PART_C, Part::Memory, &[(30, 12), (30, 13), (1, 13), (1, 3)]),
        data(PART_C, PART_A, &[(30, 12), (30, 13), (1, 13), (1, 7), (3, 7)]),
        data(PART_C, PART_B, &[(30, 9), (30, 7), (27, 7)]),
        control(Part::Control, Part::Memory, &[(22, 1), (18, 1)]),
        control(Part::Control, Part::Alu, &[(22, 3), (20, 3), (20, 4), (15, 4), (15, 10)]),
        control(PART_C, Part::Control, &[(38, 9), (38, 4)]),
    ];
    // A constant goes to A in the original dialect, and to C in the manual's.
    if original {
        wires.push(data(Part::Control, PART_A, &[(22, 3), (20, 3), (20, 4), (12, 4), (12, 6)]));
    } else {
        wires.insert(0, data(Part::Control, PART_C, &[(32, 4), (32, 9)]));
    }
    DataPath { blocks, wires }
}

/// Completes a program from its bytes, whose variables end at `code_start`.
pub fn assembly(mut bytes: Vec<u8>, code_start: u32, mut listing: Listing, dialect: Dialect) -> Assembly {
    let original = dialect == Dialect::Original;
    let end = bytes.len().min(MEMORY_BYTES) as u32;
    listing.regions = vec![(FIRST_VARIABLE..code_start, Region::Variables), (0..end, Region::Code)];
    bytes.resize(MEMORY_BYTES, 0);
    let architecture = Architecture {
        word: register_word(original),
        registers: Register::numbered(&["A", "B", "C"], register_word(original)),
        flags: vec![
            Flag::new("Z", Z, FlagMeaning::Zero),
            Flag::new("G", G, FlagMeaning::Positive),
            Flag::new("O", O, FlagMeaning::Overflow),
            Flag::new("D", D, FlagMeaning::ZeroDivision),
        ],
        memory: Some(Memory::new(MEMORY_BYTES as u32, Word::unsigned(8), 2)),
        stack: None,
        input: None,
        has_output: false,
        has_calls: false,
        addressing: Addressing::Hexadecimal,
        data_path: data_path(original),
    };
    let code = code_start.max(FIRST_VARIABLE).min(end)..end;
    let engine: Box<dyn Engine> = if original {
        Box::new(Threaded::new(execute::Cpu::<true> { code }))
    } else {
        Box::new(Threaded::new(execute::Cpu::<false> { code }))
    };
    Assembly { architecture, listing, initial: State { memory: bytes, ..State::default() }, engine }
}
