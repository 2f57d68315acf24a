//! The instruction set, and the constants that the assembler and the processor share.

use crate::backend::vm::instruction::instruction_table;
use crate::backend::vm::word::Word;

instruction_table! {
    Set = 0, "SETT", [Constant], Next, "sets AKK to n";
    Load = 1, "HENT", [Address], Next, "copies the cell into AKK";
    Store = 2, "LAGRE", [Address], Next, "copies AKK into the cell";
    Clear = 3, "NULLSTILL", [], Next, "sets AKK to 0";
    Add = 4, "PLUSS", [Address], Next, "adds the cell to AKK";
    Subtract = 5, "MINUS", [Address], Next, "takes the cell away from AKK";
    Multiply = 6, "GANG", [Address], Next, "multiplies AKK by the cell";
    Divide = 7, "DELE", [Address], Next, "divides AKK by the cell, rounding down; by 0 is a fault";
    Jump = 8, "HOPP", [InstructionNumber], Jump, "jumps";
    JumpIfZero = 9, "ER_LIK", [InstructionNumber], Branch, "jumps if AKK is 0";
    JumpUnlessZero = 10, "ER_ULIK", [InstructionNumber], Branch, "jumps if AKK is not 0";
    JumpIfPositive = 11, "ER_POS", [InstructionNumber], Branch, "jumps if AKK is above 0; AKK is never negative";
    Stop = 12, "STOPP", [], Halt, "halts";
    Read = 13, "LES", [Address], Next, "reads one character into the cell; 0 at the end of the input";
    Write = 14, "SKRIV", [Address], Next, "prints the cell as a character";
    Show = 15, "VIS", [], Next, "prints AKK as a number, and ends the line";
}

pub const WORD: Word = Word::unsigned(8);
pub const CELLS: usize = 256;
