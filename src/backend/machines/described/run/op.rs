//! The small operations that instructions are lowered to.

use crate::backend::text::expression::Operator;
use crate::backend::vm::state::REGISTER_SLOTS;

/// The registers, then the temporaries, then the constants, each as the number that it stands for.
pub type Values = [i64; 1 << Slot::BITS];

/// An index into [`Values`], which needs no bounds check.
pub type Slot = u16;

/// Takes the results that nothing reads. The temporaries follow it.
pub const DISCARD: Slot = REGISTER_SLOTS as Slot;
pub const FIRST_CONSTANT: Slot = 1 << 14;

/// A link from this up is the index of the step's next operation. A lower one is the next step's address.
pub const INNER: u32 = 1 << 31;

/// `target`, `left` and `right` stand for the values in those slots. The kinds up to `LoadWord` set `target`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Kind {
    Copy,
    Add,
    /// Any other `operator`.
    Binary,
    /// Whether `left - right` lies from 0 to the value in slot `extra`. `flag` negates it.
    Test,
    /// Wraps `left` into the machine's word. With `flag`, it counts an overflow.
    Fit,
    /// `Add` or `Subtract` and then `Fit`; of the cell at `extra` in place of `right`.
    Sum,
    Difference,
    SumCell,
    DifferenceCell,
    /// The cell at `extra`; the cell at `(left + right) & extra`; the word of several cells there.
    LoadAt,
    Load,
    LoadWord,
    /// As the loads, but from `target`.
    StoreAt,
    Store,
    StoreWord,
    /// Counts an overflow unless `left` is 0.
    Overflow,
    /// Follows the link `extra` if `left - right` lies from 0 to `target`.
    Branch,
    /// Notes a call that will return to `extra`; a return to `left`.
    Call,
    Return,
    /// Ends the step at the address `left`.
    Jump,
    /// Runs the task, or tells the notes, with the index `extra`.
    Task,
    Tell,
    /// As `Jump`, and hands over input and output. It halts with `flag`; `extra` marks a cell that nothing filled.
    Finish,
    /// Ends the step with the error that a task has left.
    Fail,
    /// Stands for an instruction, or for the side of a branch with the index `extra`, that has yet to be lowered.
    Unlowered,
    UnloweredSide,
}

#[derive(Clone, Copy, Debug)]
pub struct Op {
    pub kind: Kind,
    pub flag: bool,
    pub operator: Operator,
    /// The slots that are told whether the result is below, at and above 0.
    pub signs: Option<[u8; 3]>,
    pub target: Slot,
    pub left: Slot,
    pub right: Slot,
    pub extra: u32,
    /// The link to follow afterwards.
    pub next: u32,
}

impl Op {
    pub const fn new(kind: Kind) -> Op {
        let (target, left, right) = (DISCARD, DISCARD, DISCARD);
        Op { kind, flag: false, operator: Operator::Add, signs: None, target, left, right, extra: 0, next: 0 }
    }
}

/// Where a value is kept. One that may need more than 64 bits has its upper half in the next slot.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub slot: Slot,
    pub is_wide: bool,
}

impl Operand {
    pub fn read(self, values: &Values) -> i128 {
        let (index, low) = (usize::from(self.slot), values[usize::from(self.slot)]);
        if self.is_wide { i128::from(values[index + 1]) << 64 | i128::from(low as u64) } else { low.into() }
    }
}
