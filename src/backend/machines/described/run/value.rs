//! An intermediate value of an instruction, with all that flags are computed from.

use crate::backend::machines::described::model::meaning::{Property, apply, is_arithmetic};
use crate::backend::text::expression::{ArithmeticError, Operator};
use crate::backend::vm::word::{Calculation, Operation, Word};

#[derive(Clone, Copy, Debug, Default)]
pub struct Value {
    pub exact: i64,
    /// What it would be if every word in it were read without a sign, and with one. These give carry and overflow.
    pub unsigned: i64,
    pub signed: i64,
    /// The width of the widest place that it came from; 0 for a plain number.
    pub bits: u32,
    /// It is a constant of the instruction.
    pub is_fixed: bool,
    pub last: Option<LastOperation>,
}

#[derive(Clone, Copy, Debug)]
pub struct LastOperation {
    pub operator: Operator,
    pub left: i64,
    pub right: i64,
}

impl Value {
    pub fn stored_in(word: Word, pattern: u32) -> Value {
        let exact = word.value(pattern);
        // A flag's one bit is no sign.
        let (unsigned, signed) = if word.is_binary() && word.bits > 1 {
            (pattern.into(), Word::signed(word.bits).value(pattern))
        } else {
            (exact, exact)
        };
        Value { exact, unsigned, signed, bits: word.bits, is_fixed: false, last: None }
    }

    /// A number that came from no place, on a machine with this word.
    pub fn plain(word: Word, exact: i64, is_fixed: bool) -> Value {
        Value { exact, is_fixed, bits: 0, ..Value::stored_in(word, word.wrap(exact)) }
    }

    /// Widens it for an operation with `other`. The sign is extended only if its place is signed.
    fn widened_for(self, other: Value) -> Value {
        if self.bits == 0 || self.bits >= other.bits {
            return self;
        }
        let wide = Word::unsigned(other.bits);
        let unsigned = if self.exact < 0 { wide.wrap(self.exact).into() } else { self.exact };
        Value { unsigned, signed: self.exact, ..self }
    }

    pub fn combine(self, operator: Operator, right: Value, word: Word) -> Result<Value, ArithmeticError> {
        let exact = apply(operator, self.exact, right.exact)?;
        let mut value = Value::plain(word, exact, self.is_fixed && right.is_fixed);
        let sides = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply if word.is_binary() => {
                Some((self.widened_for(right), right.widened_for(self)))
            }
            Operator::ShiftLeft => {
                Some((self, Value { unsigned: right.exact, signed: right.exact, bits: 0, ..right }))
            }
            Operator::Add | Operator::Subtract | Operator::Multiply => Some((self, right)),
            _ => None,
        };
        if let Some((left, right)) = sides {
            value.unsigned = apply(operator, left.unsigned, right.unsigned)?;
            value.signed = apply(operator, left.signed, right.signed)?;
            value.bits = left.bits.max(right.bits);
        }
        value.last = Some(LastOperation { operator, left: self.exact, right: right.exact });
        Ok(value)
    }

    pub fn overflows(self, word: Word) -> bool {
        !word.holds(self.exact)
            && !self.is_fixed
            && self.last.is_some_and(|last| is_arithmetic(last.operator))
    }

    /// Its last operation as a calculation in this word, if it can be shown as one.
    pub fn calculation(self, word: Word) -> Option<Calculation> {
        let LastOperation { operator, left, right } = self.last.filter(|_| !self.is_fixed)?;
        // Adding −1 to a word without a sign is taking 1 away.
        let (operator, right) = match operator {
            Operator::Add if right < 0 && !word.signed => (Operator::Subtract, right.checked_neg()?),
            _ => (operator, right),
        };
        let operation = operation(operator)?;
        let is_shift = matches!(operation, Operation::ShiftLeft | Operation::ShiftRight);
        let fits = word.holds(left) && word.holds(right) && !(is_shift && right >= 32);
        fits.then(|| Calculation { operation, word, left: word.wrap(left), right: word.wrap(right) })
    }

    /// `word` is that of the place which got this value as a result.
    pub fn fact(self, fact: Property, word: Word) -> Value {
        let stored = Value::stored_in(word, word.wrap(self.exact));
        let carries = || match self.last {
            _ if !word.is_binary() => self.overflows(word),
            Some(LastOperation { operator: Operator::ShiftRight, left, right }) => {
                right > 0 && left >> (right - 1).min(63) & 1 == 1
            }
            Some(LastOperation { operator: Operator::ShiftLeft, .. }) => self.unsigned >> word.bits & 1 == 1,
            last => last.is_some() && !Word::unsigned(word.bits).holds(self.unsigned),
        };
        let exact = match fact {
            Property::Result => return stored,
            Property::Exact => self.exact,
            Property::Left => self.last.map_or(self.exact, |last| last.left),
            Property::Right => self.last.map_or(0, |last| last.right),
            Property::Zero => (stored.exact == 0).into(),
            Property::Negative => (stored.signed < 0).into(),
            Property::Carry => carries().into(),
            Property::Overflow if !word.is_binary() => self.overflows(word).into(),
            Property::Overflow => (self.last.is_some() && !Word::signed(word.bits).holds(self.signed)).into(),
        };
        Value::plain(word, exact, false)
    }
}

pub fn operation(operator: Operator) -> Option<Operation> {
    Some(match operator {
        Operator::Add => Operation::Add,
        Operator::Subtract => Operation::Subtract,
        Operator::Multiply => Operation::Multiply,
        Operator::Divide => Operation::Divide,
        Operator::BitAnd => Operation::And,
        Operator::BitOr => Operation::Or,
        Operator::BitXor => Operation::Xor,
        Operator::ShiftLeft => Operation::ShiftLeft,
        Operator::ShiftRight => Operation::ShiftRight,
        _ => return None,
    })
}
