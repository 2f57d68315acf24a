//! A von Neumann machine with a stack, whose binary file is its memory.

mod assemble;
mod disassemble;
mod execute;
mod image;
mod parse;
#[cfg(test)]
mod tests;

use super::recognise;
use crate::machine::architecture::{Addressing, Architecture, InputKind, Memory, Register, Stack};
use crate::machine::data_path::{CONTROL_UNIT, DataPath, Part, block, control, data};
use crate::machine::instruction::{self, Instruction, instruction_table};
use crate::machine::program::{Listing, Region};
use crate::machine::state::{Place, State};
use crate::machine::word::Word;
use crate::machine::{Assembly, Dialect, Machine, MachineCode, Settings};
use crate::source::diagnostic::Diagnostics;
use crate::source::lexer::tokenize;

instruction_table! {
    Push = 0, "push", [Variable], Next, "puts the variable's value on the stack";
    Pop = 1, "pop", [Variable], Next, "takes the top of the stack into the variable";
    Call = 2, "call", [Function], Branch, "pushes the address of the next instruction, and goes to the function";
    Copy = 3, "copy", [Variable, Variable], Next, "copies the first variable into the second";
    Load = 4, "load", [Variable, Variable], Next, "like copy, for a first variable beyond address 255";
    Add = 5, "add", [Variable, Variable], Next, "adds the first variable to the second";
    Subtract = 6, "sub", [Variable, Variable], Next, "takes the first variable away from the second";
    IsEqual = 7, "isequal", [Variable, Variable], Next, "pushes 1 if the two are equal, else 0";
    If = 8, "if", [Variable], Branch, "runs the next instruction if the variable is 1 (original dialect: not 0), else skips it";
    Return = 9, "return", [], End, "pops an address, and goes there";
    Exit = 10, "exit", [], End, "halts";
    Print = 11, "print", [Variable], Next, "prints the variable, and ends the line";
    PrintText = 12, "printconst", [Text], Next, "prints the constant's text, and ends the line";
    Scan = 13, "scan", [Variable], Next, "reads a number into the variable";
    Exec = 14, "exec", [Function], Jump, "goes to the function without pushing anything";
    @ "var", [], "section: `var { name value }` declares global variables";
    @ "const", [], "section: each line in `const { }` is a name and its text";
    @ "def", [], "section: `def { main { exit } }` holds the functions";
    @ "static", [], "in a function: `static { n 0 }` declares its own variable `&n`";
}

const WORD: Word = Word::signed(32);

const IP_WORD: u32 = 1;
const SP_WORD: u32 = 2;
const MAIN_WORD: u32 = 3;
const DATA_START: u32 = 5;
const STACK_BASE: u32 = 32_767;
const CODE_START: u32 = 32_768;
const MAGIC: [u8; 4] = [0xD0; 4];
/// Every unused byte below the code.
const FILL: u8 = b'N';

impl Op {
    fn row(self) -> &'static Instruction {
        instruction::with_opcode(INSTRUCTIONS, self as u8).expect("the table makes the enum")
    }

    /// The lowest bit and the width of each operand in an instruction word.
    #[inline(always)]
    const fn fields(self) -> &'static [(u32, u32)] {
        match self {
            Op::Return | Op::Exit => &[],
            Op::Copy | Op::Add | Op::Subtract | Op::IsEqual => &[(8, 8), (16, 16)],
            Op::Load => &[(8, 16), (24, 8)],
            _ => &[(8, 24)],
        }
    }

    #[inline(always)]
    const fn operand(self, word: u32, index: usize) -> u32 {
        let (shift, width) = self.fields()[index];
        word >> shift & ((1 << width) - 1)
    }
}

const DATA_PATH: DataPath = DataPath {
    blocks: &[
        block(Part::Memory, "Variables", (0, 0), (18, 3)),
        CONTROL_UNIT,
        block(Part::Alu, "ALU", (5, 7), (20, 9)),
        block(Part::Stack, "Stack", (25, 7), (39, 10)),
        block(Part::Input, "Input", (0, 11), (11, 13)),
        block(Part::Output, "Output", (13, 11), (39, 13)),
    ],
    wires: &[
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
};

/// Completes a program from its image, whose variables and constants end at `data_end`.
fn assembly(mut image: Vec<u8>, data_end: u32, mut listing: Listing, dialect: Dialect) -> Assembly {
    let words = image.as_chunks_mut::<4>().0;
    words[IP_WORD as usize] = words[MAIN_WORD as usize];
    let cells = words.len() as u32;
    listing.regions = vec![(DATA_START..data_end, Region::Variables), (CODE_START..cells, Region::Code)];
    let architecture = Architecture {
        word: WORD,
        registers: vec![
            Register { name: "IP", place: Place::cell(IP_WORD) },
            Register { name: "SP", place: Place::cell(SP_WORD) },
        ],
        flags: Vec::new(),
        memory: Some(Memory { cells, cell_bytes: 4, word_cells: 1 }),
        stack: Some(Stack { pointer: Place::cell(SP_WORD), base: STACK_BASE }),
        input: Some(InputKind::Numbers),
        has_output: true,
        addressing: Addressing::Decimal,
        data_path: &DATA_PATH,
    };
    let engine = Box::new(execute::Cpu { data_end, dialect });
    Assembly { architecture, listing, initial: State { memory: image, ..State::default() }, engine }
}

pub struct VnVm;

impl Machine for VnVm {
    fn name(&self) -> &'static str {
        "vnvm"
    }

    fn summary(&self) -> &'static str {
        "32-bit von Neumann machine with a stack"
    }

    fn instructions(&self) -> &'static [Instruction] {
        INSTRUCTIONS
    }

    fn template(&self) -> &'static str {
        "var {\n    x 1\n}\ndef {\n    main {\n        print x\n        exit\n    }\n}\n"
    }

    /// No other machine has blocks, so a word before a brace tells more than any mnemonic.
    fn fit(&self, lines: &[String]) -> usize {
        let words = || tokenize(lines).flatten();
        let mut blocks = words().zip(words().skip(1)).filter(|(_, next)| next.is("{"));
        let opens_section =
            blocks.any(|(name, _)| ["var", "const", "def", "main"].iter().any(|known| name.is(known)));
        // Bare instructions are no program here, so they lose a tie.
        if opens_section {
            usize::MAX
        } else {
            recognise::fit_by_mnemonics(lines, INSTRUCTIONS, &[]).saturating_sub(1)
        }
    }

    fn assemble(&self, lines: &[String], settings: Settings, diagnostics: &mut Diagnostics) -> Assembly {
        assemble::assemble(lines, settings.dialect, diagnostics)
    }

    fn machine_code(&self) -> Option<&dyn MachineCode> {
        Some(self)
    }
}
