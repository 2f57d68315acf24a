//! The instruction set, and the constants that the assembler and the processor share.

use crate::backend::vm::instruction::instruction_table;
use crate::backend::vm::word::Word;

instruction_table! {
    Move = 0, "MOV", [Register, Value], Next, "copies a constant or a register into the register; sets no flag";
    Add = 1, "ADD", [Register, Value], Next, "adds the value to the register; sets Z and N";
    Subtract = 2, "SUB", [Register, Value], Next, "takes the value away from the register; sets Z and N";
    Multiply = 3, "MUL", [Register, Value], Next, "multiplies the register by the value; sets Z and N";
    Compare = 4, "CMP", [Register, Value], Next, "sets Z if the two are equal, else clears it";
    Jump = 5, "JMP", [InstructionNumber], Jump, "jumps";
    JumpIfZero = 6, "JZ", [InstructionNumber], Branch, "jumps if Z is set";
    Print = 7, "PRINT", [Register], Next, "prints the register, and ends the line";
}

pub const WORD: Word = Word::signed(32);
pub const REGISTERS: [&str; 4] = ["A", "B", "C", "D"];
pub const Z_SLOT: u8 = 4;
pub const N_SLOT: u8 = 5;
