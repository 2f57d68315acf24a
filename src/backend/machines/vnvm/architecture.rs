//! The machine's parts and wires, and the program that runs on them.

use super::execute;
use super::isa::{CODE_START, DATA_START, IP_WORD, MAIN_WORD, SP_WORD, STACK_BASE, WORD};
use crate::backend::vm::architecture::{Addressing, Architecture, InputKind, Memory, Register, Stack};
use crate::backend::vm::data_path::{DataPath, Part, block, control, control_unit, data};
use crate::backend::vm::exec::threaded::engine::Threaded;
use crate::backend::vm::program::{Listing, Region};
use crate::backend::vm::state::{Place, State};
use crate::backend::vm::{Assembly, Dialect};

fn data_path() -> DataPath {
    DataPath {
        blocks: vec![
            block(Part::Memory, "Variables", (0, 0), (18, 3)),
            control_unit(),
            block(Part::Alu, "ALU", (5, 7), (20, 9)),
            block(Part::Stack, "Stack", (25, 7), (39, 10)),
            block(Part::Input, "Input", (0, 11), (11, 13)),
            block(Part::Output, "Output", (13, 11), (39, 13)),
        ],
        wires: vec![
            data(Part::Memory, Part::Alu, &[(6, 3), (6, 7)]),
            data(Part::Alu, Part::Memory, &[(17, 7), (17, 3)]),
            data(Part::Alu, Part::Stack, &[(20, 8), (25, 8)]),
            data(Part::Memory, Part::Stack, &[(18, 2), (20, 2), (20, 5), (28, 5), (28, 7)]),
            data(Part::Stack, Part::Memory, &[(28, 7), (28, 5), (20, 5), (20, 2), (18, 2)]),
            data(Part::Control, Part::Stack, &[(31, 4), (31, 7)]),
            data(Part::Input, Part::Memory, &[(1, 11), (1, 3)]),
            data(Part::Memory, Part::Output, &[(3, 3), (3, 10), (23, 10), (23, 11)]),
            control(Part::Stack, Part::Control, &[(38, 7), (38, 4)]),
            control(Part::Control, Part::Memory, &[(22, 1), (18, 1)]),
            control(Part::Memory, Part::Control, &[(18, 1), (22, 1)]),
        ],
    }
}

/// Completes a program from its image, whose variables and constants end at `data_end`.
pub fn assembly(mut image: Vec<u8>, data_end: u32, mut listing: Listing, dialect: Dialect) -> Assembly {
    let words = image.as_chunks_mut::<4>().0;
    words[IP_WORD as usize] = words[MAIN_WORD as usize];
    let cells = words.len() as u32;
    listing.regions = vec![(DATA_START..data_end, Region::Variables), (CODE_START..cells, Region::Code)];
    let architecture = Architecture {
        word: WORD,
        registers: vec![
            Register { name: "IP".into(), place: Place::cell(IP_WORD), word: WORD },
            Register { name: "SP".into(), place: Place::cell(SP_WORD), word: WORD },
        ],
        flags: Vec::new(),
        memory: Some(Memory::new(cells, WORD, 1)),
        stack: Some(Stack {
            pointer: Place::cell(SP_WORD),
            empty: STACK_BASE,
            grows_up: false,
            points_at_top: false,
            word_cells: 1,
            modulus: 1 << 32,
        }),
        input: Some(InputKind::Numbers),
        has_output: true,
        has_calls: true,
        addressing: Addressing::Decimal,
        data_path: data_path(),
    };
    let engine = Box::new(Threaded::new(execute::Cpu { data_end, dialect }));
    Assembly { architecture, listing, initial: State { memory: image, ..State::default() }, engine }
}
