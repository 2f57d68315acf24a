//! What an instruction does, as a syntax tree whose names are resolved.

use super::encoding::Operands;
use crate::backend::text::expression::Operator;
use crate::backend::vm::architecture::InputKind;

/// The most `let`s in one meaning.
pub const MAX_LOCALS: usize = 8;

/// Something about the instruction's latest result, which flags are made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Result,
    Exact,
    Left,
    Right,
    Zero,
    Negative,
    Carry,
    Overflow,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Lvalue {
    /// A register or flag.
    Slot(u8),
    /// The bank's register with this number.
    Bank(Box<Expr>),
    Memory {
        address: Box<Expr>,
        cells: u8,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(i64),
    Operand(u8),
    /// The address of this instruction, and of the one after it.
    Here,
    Next,
    Local(u8),
    Place(Lvalue),
    Input(InputKind),
    Pop,
    Top,
    Property(Property),
    /// The same bits, read with or without a sign.
    Reading {
        signed: bool,
        value: Box<Expr>,
    },
    Binary(Operator, Box<[Expr; 2]>),
    Choice(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printed {
    NumberAndLineEnd,
    Number,
    Character,
    /// The characters from an address up to a 0.
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Assign(Lvalue, Expr),
    Let(u8, Expr),
    If {
        condition: Expr,
        then: Vec<Action>,
        otherwise: Vec<Action>,
    },
    /// Makes a result for the flags, and stores it nowhere.
    Test(Expr),
    /// Sets a flag by its rule.
    Rule(u8, Expr),
    Push(Expr),
    Goto(Expr),
    /// With `saves`, the return address is pushed on a stack. Otherwise other actions store it.
    Call {
        target: Expr,
        saves: bool,
    },
    /// Without an address, it pops the one that a call pushed.
    Return(Option<Expr>),
    Skip,
    Halt,
    Fault(String),
    Print(Printed, Expr),
    Say(String),
}

/// Calculates with 128 bits, beyond which a result loses its top. `None` for a divisor of 0 or a negative shift.
pub fn apply(operator: Operator, left: i128, right: i128) -> Option<i128> {
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide | Operator::Remainder if right == 0 => return None,
        Operator::Divide => left.wrapping_div(right),
        Operator::Remainder => left.wrapping_rem(right),
        Operator::ShiftLeft | Operator::ShiftRight if right < 0 => return None,
        // A word that is shifted by 64 places still fits, and so is still seen to overflow.
        Operator::ShiftLeft => left << right.min(64),
        Operator::ShiftRight => left >> right.min(127),
        Operator::BitAnd => left & right,
        Operator::BitOr => left | right,
        Operator::BitXor => left ^ right,
        Operator::And => (left != 0 && right != 0).into(),
        Operator::Or => (left != 0 || right != 0).into(),
        comparison => comparison.apply(left.cmp(&right) as i64, 0).ok()?.into(),
    })
}

/// Whether a result that does not fit counts as an overflow. That of a bitwise operator is just truncated.
pub fn is_arithmetic(operator: Operator) -> bool {
    use Operator::{Add, Divide, Multiply, ShiftLeft, Subtract};
    matches!(operator, Add | Subtract | Multiply | Divide | ShiftLeft)
}

/// What is known of an instruction before it runs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub operands: Operands,
    pub here: u32,
    pub next: u32,
}

impl Lvalue {
    /// The expression that says which place it is.
    pub fn index(&self) -> Option<&Expr> {
        match self {
            Lvalue::Slot(_) => None,
            Lvalue::Bank(index) | Lvalue::Memory { address: index, .. } => Some(index),
        }
    }
}

impl Expr {
    pub fn children(&self) -> &[Expr] {
        match self {
            Expr::Place(target) => target.index().map_or(&[], std::slice::from_ref),
            Expr::Reading { value, .. } => std::slice::from_ref(value),
            Expr::Binary(_, sides) => &sides[..],
            Expr::Choice(parts) => &parts[..],
            _ => &[],
        }
    }

    /// Whether this or any part of it passes the test.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.children().iter().map(Expr::size).sum::<usize>()
    }

    /// The value, where it does not depend on the machine's state.
    pub fn fold(&self, known: &Context) -> Option<i64> {
        match self {
            Expr::Number(value) => Some(*value),
            Expr::Operand(index) => Some(known.operands[usize::from(*index)]),
            Expr::Here => Some(known.here.into()),
            Expr::Next => Some(known.next.into()),
            Expr::Binary(operator, sides) => match (operator, sides[0].fold(known)?) {
                (Operator::And, 0) => Some(0),
                (Operator::Or, left) if left != 0 => Some(1),
                (_, left) => apply(*operator, left.into(), sides[1].fold(known)?.into())?.try_into().ok(),
            },
            Expr::Choice(parts) => parts[if parts[0].fold(known)? != 0 { 1 } else { 2 }].fold(known),
            _ => None,
        }
    }
}

impl Action {
    /// Folds the value of an assignment to a constant, where it is one. Any other action stays as it is.
    pub fn with(&self, known: &Context) -> Action {
        match self {
            Action::Assign(target, value) => {
                Action::Assign(target.clone(), value.fold(known).map_or(value.clone(), Expr::Number))
            }
            _ => self.clone(),
        }
    }

    /// Its own expressions, without those of the actions inside it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (index, value) = match self {
            Action::Assign(target, value) => (target.index(), Some(value)),
            Action::Let(_, value)
            | Action::If { condition: value, .. }
            | Action::Test(value)
            | Action::Rule(_, value)
            | Action::Push(value)
            | Action::Goto(value)
            | Action::Call { target: value, .. }
            | Action::Print(_, value) => (None, Some(value)),
            Action::Return(address) => (None, address.as_ref()),
            Action::Skip | Action::Halt | Action::Fault(_) | Action::Say(_) => (None, None),
        };
        index.into_iter().chain(value)
    }
}

/// The actions, each followed by those inside it.
pub fn flattened(actions: &[Action]) -> Vec<&Action> {
    let mut all = Vec::new();
    for action in actions {
        all.push(action);
        if let Action::If { then, otherwise, .. } = action {
            all.extend(flattened(then));
            all.extend(flattened(otherwise));
        }
    }
    all
}

/// Whether any part of any expression passes the test.
pub fn mentions(actions: &[Action], test: impl Fn(&Expr) -> bool) -> bool {
    flattened(actions).into_iter().flat_map(Action::expressions).any(|expression| expression.any(&test))
}
