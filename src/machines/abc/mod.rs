//! An ALU machine whose byte code shares 64 KiB with its data.

mod assemble;
mod execute;
mod lint;
mod machine_code;
#[cfg(test)]
mod tests;

use crate::machine::architecture::{Addressing, Architecture, Flag, FlagMeaning, Memory, Register};
use crate::machine::data_path::{Block, CONTROL_UNIT, DataPath, Part, Wire, block, control, data};
use crate::machine::exec::engine::Engine;
use crate::machine::instruction::{Instruction, instruction_table};
use crate::machine::program::{Listing, Region};
use crate::machine::state::{Place, State};
use crate::machine::word::Word;
use crate::machine::{Assembly, Dialect, Machine, MachineCode, Settings};
use crate::source::diagnostic::Diagnostics;

instruction_table! {
    Stop = 0x00, "STP", [], End, "halts";
    Jump = 0x01, "JMP", [Label], Jump, "jumps";
    JumpIfPositive = 0x02, "JGZ", [Label], Branch, "jumps if C is above 0; C is never negative";
    JumpIfOverflow = 0x03, "JOF", [Label], Branch, "jumps if the last calculation overflowed";
    Add = 0x04, "ADD", [], Next, "C = A + B";
    Subtract = 0x05, "SUB", [], Next, "C = A − B; a borrow counts as overflow";
    And = 0x06, "AND", [], Next, "C = A & B, bit by bit";
    Or = 0x07, "BOR", [], Next, "C = A | B, bit by bit";
    ShiftLeft = 0x08, "SHL", [], Next, "C = A moved one bit to the left, which doubles it";
    ShiftRight = 0x09, "SHR", [], Next, "C = A moved one bit to the right, which halves it";
    LoadA = 0x0A, "LDA", [Address], Next, "copies the word at the address into A";
    LoadB = 0x0B, "LDB", [Address], Next, "copies the word at the address into B";
    LoadConstant = 0x0C, "LDC", [Constant], Next, "sets C to n (the original dialect sets A)";
    LoadZero = 0x0D, "LD0", [], Next, "sets B to 0";
    Store = 0x0E, "STR", [Address], Next, "copies C into the word at the address";
    Move = 0x0F, "MOV", [Address, Address], Next, "copies the word (original dialect: byte) at one address to the other";
    Nothing = 0x10, "NOP", [], Next, "does nothing";
    JumpIfZero = 0x12, "JEZ", [Label], Branch, "jumps if C is 0";
    JumpUnlessOverflow = 0x13, "JNO", [Label], Branch, "jumps if the last calculation did not overflow";
    Multiply = 0x14, "MUL", [], Next, "C = A × B";
    Divide = 0x15, "DIV", [], Next, "C = A ÷ B, rounded down; by 0 it only sets D";
    ReloadA = 0x1A, "RLA", [], Next, "copies C into A";
    ReloadB = 0x1B, "RLB", [], Next, "copies C into B";
    LoadMaximum = 0x1C, "LDM", [], Next, "sets B to the largest value";
    LoadOne = 0x1D, "LD1", [], Next, "sets B to 1";
    @ "EAD", [Value, Value], "macro: loads A and B from two variables or constants, then ADD";
    @ "ESU", [Value, Value], "macro: loads A and B from two variables or constants, then SUB";
    @ "EMU", [Value, Value], "macro: loads A and B from two variables or constants, then MUL";
    @ "EDI", [Value, Value], "macro: loads A and B from two variables or constants, then DIV";
    @ "STC", [Constant, Variable], "macro: stores n in the variable, by way of C; either order works";
    @ "VAR", [NewName], "declares a variable, which starts at 0";
    @ "LABEL", [NewName], "names the address of the next instruction";
    @ "BEGIN", [], "marks where the program starts";
}

const MEMORY_BYTES: usize = 1 << 16;
/// Variables follow the jump at address 0.
const FIRST_VARIABLE: u32 = 3;
const MEMORY_WORD: Word = Word::unsigned(16);

const A: Place = Place::Register(0);
const B: Place = Place::Register(1);
const C: Place = Place::Register(2);
const Z: Place = Place::Register(3);
const G: Place = Place::Register(4);
const O: Place = Place::Register(5);
const D: Place = Place::Register(6);

const fn register_word(original: bool) -> Word {
    Word::unsigned(if original { 32 } else { 16 })
}

const PART_A: Part = Part::Registers(0, 0);
const PART_B: Part = Part::Registers(1, 1);
const PART_C: Part = Part::Registers(2, 6);
const BLOCKS: &[Block] = &[
    block(Part::Memory, "RAM", (0, 0), (18, 3)),
    CONTROL_UNIT,
    block(PART_A, "A", (3, 6), (14, 8)),
    block(PART_B, "B", (16, 6), (27, 8)),
    block(Part::Alu, "ALU", (3, 10), (21, 12)),
    block(PART_C, "C, flags", (26, 9), (39, 12)),
];
/// The first wire takes a constant in the manual's dialect, and the last in the original one.
const WIRES: &[Wire] = &[
    data(Part::Control, PART_C, &[(32, 4), (32, 9)]),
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
    data(Part::Control, PART_A, &[(22, 3), (20, 3), (20, 4), (12, 4), (12, 6)]),
];
const MANUAL_PATH: DataPath = DataPath { blocks: BLOCKS, wires: WIRES.split_at(WIRES.len() - 1).0 };
const ORIGINAL_PATH: DataPath = DataPath { blocks: BLOCKS, wires: WIRES.split_at(1).1 };

/// Completes a program from its bytes, whose variables end at `code_start`.
fn assembly(mut bytes: Vec<u8>, code_start: u32, mut listing: Listing, dialect: Dialect) -> Assembly {
    let original = dialect == Dialect::Original;
    let end = bytes.len().min(MEMORY_BYTES) as u32;
    listing.regions = vec![(FIRST_VARIABLE..code_start, Region::Variables), (0..end, Region::Code)];
    bytes.resize(MEMORY_BYTES, 0);
    let architecture = Architecture {
        word: register_word(original),
        registers: Register::numbered(&["A", "B", "C"]),
        flags: vec![
            Flag { name: "Z", place: Z, meaning: FlagMeaning::Zero },
            Flag { name: "G", place: G, meaning: FlagMeaning::Other },
            Flag { name: "O", place: O, meaning: FlagMeaning::Overflow },
            Flag { name: "D", place: D, meaning: FlagMeaning::Other },
        ],
        memory: Some(Memory { cells: MEMORY_BYTES as u32, cell_bytes: 1, word_cells: 2 }),
        stack: None,
        input: None,
        has_output: false,
        addressing: Addressing::Hexadecimal,
        data_path: if original { &ORIGINAL_PATH } else { &MANUAL_PATH },
    };
    let engine: Box<dyn Engine> =
        if original { Box::new(execute::Cpu::<true>) } else { Box::new(execute::Cpu::<false>) };
    Assembly { architecture, listing, initial: State { memory: bytes, ..State::default() }, engine }
}

pub struct Abc;

impl Machine for Abc {
    fn name(&self) -> &'static str {
        "abc"
    }

    fn summary(&self) -> &'static str {
        "16-bit ALU machine with byte code"
    }

    fn instructions(&self) -> &'static [Instruction] {
        INSTRUCTIONS
    }

    fn template(&self) -> &'static str {
        "// machine: abc\nVAR x\nBEGIN\nSTC 1 x\nSTP\n"
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        assemble::assemble(lines, settings.dialect, diagnostics)
    }

    fn machine_code(&self) -> Option<&dyn MachineCode> {
        Some(self)
    }
}
