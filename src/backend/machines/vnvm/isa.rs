//! The instruction set, and the constants that the assembler and the processor share.

use crate::backend::vm::instruction::instruction_table;
use crate::backend::vm::word::Word;

instruction_table! {
    Push = 0, "push", [Variable], Next, "puts the variable's value on the stack";
    Pop = 1, "pop", [Variable], Next, "takes the top of the stack into the variable";
    Call = 2, "call", [Function], Call, "pushes the address of the next instruction, and goes to the function";
    Copy = 3, "copy", [Variable, Variable], Next, "copies the first variable into the second";
    Load = 4, "load", [Variable, Variable], Next, "like copy, for a first variable beyond address 255";
    Add = 5, "add", [Variable, Variable], Next, "adds the first variable to the second";
    Subtract = 6, "sub", [Variable, Variable], Next, "takes the first variable away from the second";
    IsEqual = 7, "isequal", [Variable, Variable], Next, "pushes 1 if the two are equal, else 0";
    If = 8, "if", [Variable], Skip, "runs the next instruction if the variable is 1 (original dialect: not 0), else skips it";
    Return = 9, "return", [], Return, "pops an address, and goes there";
    Exit = 10, "exit", [], Halt, "halts";
    Print = 11, "print", [Variable], Next, "prints the variable, and ends the line";
    PrintText = 12, "printconst", [Text], Next, "prints the constant's text, and ends the line";
    Scan = 13, "scan", [Variable], Next, "reads a number into the variable";
    Exec = 14, "exec", [Function], Jump, "goes to the function without pushing anything";
    @ "var", [], "section: `var { name value }` declares global variables";
    @ "const", [], "section: each line in `const { }` is a name and its text";
    @ "def", [], "section: `def { main { exit } }` holds the functions";
    @ "static", [], "in a function: `static { n 0 }` declares its own variable `&n`";
}

pub const WORD: Word = Word::signed(32);

pub const IP_WORD: u32 = 1;
pub const SP_WORD: u32 = 2;
pub const MAIN_WORD: u32 = 3;
pub const DATA_START: u32 = 5;
pub const STACK_BASE: u32 = 32_767;
pub const CODE_START: u32 = 32_768;
pub const MAGIC: [u8; 4] = [0xD0; 4];
/// Every unused byte below the code.
pub const FILL: u8 = b'N';

impl Op {
    /// The lowest bit and the width of each operand in an instruction word.
    #[inline(always)]
    pub const fn fields(self) -> &'static [(u32, u32)] {
        match self {
            Op::Return | Op::Exit => &[],
            Op::Copy | Op::Add | Op::Subtract | Op::IsEqual => &[(8, 8), (16, 16)],
            Op::Load => &[(8, 16), (24, 8)],
            _ => &[(8, 24)],
        }
    }

    /// The operands in an instruction word, and 0 for those that it does not have.
    #[inline(always)]
    pub fn operands(self, word: u32) -> [u32; 2] {
        let operand = |index: usize| match self.fields().get(index) {
            Some(&(shift, width)) => word >> shift & ((1 << width) - 1),
            None => 0,
        };
        [operand(0), operand(1)]
    }
}
