//! The instruction set, and the constants that the assembler and the processor share.

use crate::backend::vm::instruction::instruction_table;
use crate::backend::vm::word::Word;

instruction_table! {
    Set = 0, "ipsh", [Constant], Next, "sets ACC to n";
    Store = 1, "ista", [Register], Next, "copies ACC into the register";
    Load = 2, "ilda", [Register], Next, "copies the register into ACC";
    Add = 3, "iadd", [Register], Next, "adds the register to ACC";
    Subtract = 4, "isub", [Register], Next, "takes the register away from ACC";
    Compare = 5, "icmp", [Register], Next, "sets ACC to 1 if the register is less than ACC, 2 if more, 0 if equal";
    Jump = 6, "ijmp", [InstructionNumber], Jump, "jumps";
    JumpIfLess = 7, "ijlt", [InstructionNumber], Branch, "jumps if ACC is 1: icmp found the register less";
    JumpIfEqual = 8, "ijet", [InstructionNumber], Branch, "jumps if ACC is 0: icmp found the register equal";
    JumpIfMore = 9, "ijmt", [InstructionNumber], Branch, "jumps if ACC is 2: icmp found the register more";
    Input = 10, "iinp", [], Next, "reads a number into ACC";
    Output = 11, "iout", [Register], Next, "prints the register, and ends the line";
    Halt = 12, "ihlt", [], Halt, "halts";
    Nothing = 13, "inop", [], Next, "does nothing";
}

pub const WORD: Word = Word::unsigned(32);
pub const REGISTERS: [&str; 9] = ["ACC", "R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7"];
