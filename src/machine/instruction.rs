//! A row of a machine's instruction table, which the assembler, the warnings and the help all read.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Constant,
    /// A place in memory: a number, or a name on machines that have names.
    Address,
    Register,
    /// A constant, or else a register or variable.
    Value,
    InstructionNumber,
    Label,
    Variable,
    Function,
    /// The name of a text constant.
    Text,
    /// A name that the line declares.
    NewName,
}

impl Operand {
    /// What stands for it in a usage line.
    pub fn placeholder(self) -> &'static str {
        match self {
            Operand::Constant => "n",
            Operand::Address => "address",
            Operand::Register => "register",
            Operand::Value => "value",
            Operand::InstructionNumber => "instruction",
            Operand::Label => "label",
            Operand::Variable => "variable",
            Operand::Function => "function",
            Operand::Text => "constant",
            Operand::NewName => "name",
        }
    }
}

/// Where the run can go after an instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Control {
    #[default]
    Next,
    Jump,
    /// To its target or on to the next instruction.
    Branch,
    /// Halts or returns.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub mnemonic: &'static str,
    /// `None` for a macro or a directive.
    pub opcode: Option<u8>,
    pub operands: &'static [Operand],
    pub control: Control,
    pub summary: &'static str,
}

impl Instruction {
    /// The mnemonic with a placeholder for each operand.
    pub fn usage(&self) -> String {
        let placeholders = self.operands.iter().map(|operand| operand.placeholder());
        [self.mnemonic].into_iter().chain(placeholders).collect::<Vec<_>>().join(" ")
    }
}

pub fn find(table: &'static [Instruction], mnemonic: &str) -> Option<&'static Instruction> {
    table.iter().find(|instruction| instruction.mnemonic.eq_ignore_ascii_case(mnemonic))
}

pub fn with_opcode(table: &'static [Instruction], opcode: u8) -> Option<&'static Instruction> {
    table.iter().find(|instruction| instruction.opcode == Some(opcode))
}

/// Makes a machine's `Op` enum and its `INSTRUCTIONS` from one table.
macro_rules! instruction_table {
    (
        $($op:ident = $opcode:literal, $mnemonic:literal, [$($operand:ident),*], $control:ident, $summary:literal;)*
        $(@ $word:literal, [$($argument:ident),*], $meaning:literal;)*
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Op {
            $($op = $opcode,)*
        }

        impl Op {
            #[inline(always)]
            pub fn decode(opcode: u8) -> Option<Op> {
                match opcode {
                    $($opcode => Some(Op::$op),)*
                    _ => None,
                }
            }
        }

        pub const INSTRUCTIONS: &[$crate::machine::instruction::Instruction] = {
            use $crate::machine::instruction::{Control, Instruction, Operand};
            &[
                $(Instruction {
                    mnemonic: $mnemonic,
                    opcode: Some($opcode),
                    operands: &[$(Operand::$operand),*],
                    control: Control::$control,
                    summary: $summary,
                },)*
                $(Instruction {
                    mnemonic: $word,
                    opcode: None,
                    operands: &[$(Operand::$argument),*],
                    control: Control::Next,
                    summary: $meaning,
                },)*
            ]
        };
    };
}
pub(crate) use instruction_table;
