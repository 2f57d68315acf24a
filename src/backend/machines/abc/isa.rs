//! The instruction set, and the constants that the assembler and the processor share.

use crate::backend::vm::instruction::instruction_table;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;

instruction_table! {
    Stop = 0x00, "STP", [], Halt, "halts";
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

pub const MEMORY_BYTES: usize = 1 << 16;
/// Variables follow the jump at address 0.
pub const FIRST_VARIABLE: u32 = 3;
pub const MEMORY_WORD: Word = Word::unsigned(16);

pub const A: Place = Place::Register(0);
pub const B: Place = Place::Register(1);
pub const C: Place = Place::Register(2);
pub const Z: Place = Place::Register(3);
pub const G: Place = Place::Register(4);
pub const O: Place = Place::Register(5);
pub const D: Place = Place::Register(6);

pub const fn register_word(original: bool) -> Word {
    Word::unsigned(if original { 32 } else { 16 })
}
