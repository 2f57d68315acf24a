//! A row of a machine's instruction table, which the assembler, the warnings and the help all read.

use std::borrow::Cow;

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
#[non_exhaustive]
pub enum Control {
    /// To the next instruction.
    #[default]
    Next,
    /// To its target.
    Jump,
    /// To its target or on to the next instruction. Without a target it may return, halt or go anywhere.
    Branch,
    /// Over the next instruction, or on to it.
    Skip,
    /// To a function, which is expected to come back to the next instruction.
    Call,
    /// Back to the caller.
    Return,
    /// To an address that is worked out as the program runs.
    Indirect,
    /// Nowhere: the program ends.
    Halt,
}

impl Control {
    /// Whether the instruction after this one can be the next to run, at once or when a call returns.
    pub(in crate::backend) fn goes_on(self) -> bool {
        matches!(self, Control::Next | Control::Branch | Control::Skip | Control::Call)
    }
}

/// An instruction, macro or directive in a machine's reference.
#[derive(Clone, Debug)]
pub struct Instruction {
    pub(in crate::backend) mnemonic: Cow<'static, str>,
    /// `None` for a macro or a directive.
    pub(in crate::backend) opcode: Option<u8>,
    pub(in crate::backend) operands: Cow<'static, [Operand]>,
    pub(in crate::backend) control: Control,
    pub(in crate::backend) summary: Cow<'static, str>,
    pub(in crate::backend) spelling: Option<Spelling>,
}

/// How a machine with a syntax of its own shows an instruction, in place of `opcode` and `operands`.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub usage: String,
    /// Empty where it has none.
    pub code: String,
    pub is_directive: bool,
}

impl Instruction {
    /// The word that it is written with.
    pub fn mnemonic(&self) -> &str {
        &self.mnemonic
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Where the run can go after it.
    pub fn control(&self) -> Control {
        self.control
    }

    /// Whether it is a macro or a directive, and so no instruction of the machine itself.
    pub fn is_directive(&self) -> bool {
        self.spelling.as_ref().map_or(self.opcode.is_none(), |spelling| spelling.is_directive)
    }

    /// The mnemonic with a placeholder for each operand.
    pub fn usage(&self) -> String {
        if let Some(spelling) = &self.spelling {
            return spelling.usage.clone();
        }
        let placeholders = self.operands.iter().map(|operand| operand.placeholder());
        [&*self.mnemonic].into_iter().chain(placeholders).collect::<Vec<_>>().join(" ")
    }
}

pub fn find<'a>(table: &'a [Instruction], mnemonic: &str) -> Option<&'a Instruction> {
    table.iter().find(|instruction| instruction.mnemonic.eq_ignore_ascii_case(mnemonic))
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

            #[allow(dead_code, reason = "only a machine with machine code starts from an opcode")]
            pub fn row(self) -> &'static $crate::backend::vm::instruction::Instruction {
                let row = INSTRUCTIONS.iter().find(|row| row.opcode == Some(self as u8));
                row.expect("the table makes the enum")
            }

            #[inline(always)]
            #[allow(dead_code, reason = "only some machines have instructions of several lengths")]
            pub const fn operand_count(self) -> usize {
                match self {
                    $(Op::$op => <[&str]>::len(&[$(stringify!($operand)),*]),)*
                }
            }
        }

        pub const INSTRUCTIONS: &[$crate::backend::vm::instruction::Instruction] = {
            use std::borrow::Cow;

            use $crate::backend::vm::instruction::{Control, Instruction, Operand};
            &[
                $(Instruction {
                    mnemonic: Cow::Borrowed($mnemonic),
                    opcode: Some($opcode),
                    operands: Cow::Borrowed(&[$(Operand::$operand),*]),
                    control: Control::$control,
                    summary: Cow::Borrowed($summary),
                    spelling: None,
                },)*
                $(Instruction {
                    mnemonic: Cow::Borrowed($word),
                    opcode: None,
                    operands: Cow::Borrowed(&[$(Operand::$argument),*]),
                    control: Control::Next,
                    summary: Cow::Borrowed($meaning),
                    spelling: None,
                },)*
            ]
        };
    };
}
pub(in crate::backend) use instruction_table;
