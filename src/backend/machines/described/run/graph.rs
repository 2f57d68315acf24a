//! The values on one path through an instruction, as pure functions of the state before it.
//!
//! Each knows its range, which settles most checks and wraps before the instruction runs.

use crate::backend::machines::described::model::meaning::apply;
use crate::backend::text::expression::Operator::{self, *};
use crate::backend::vm::word::Word;

/// Two values up to this size have a difference that fits in 64 bits.
const NARROW: i128 = 1 << 62;

/// How far back an equal node is looked for.
const REUSE_WINDOW: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Constant(i64),
    Register(u8),
    /// This many cells at an address that has been checked.
    Load(Node, u8),
    Binary(Operator, Node, Node),
    /// Whether a value lies from the first number to the second.
    Within(Node, i64, i64),
    /// A value, wrapped into the machine's word.
    Fit(Node),
    /// What the task that was emitted with this slot gives.
    Task(u16),
}

impl Form {
    pub fn inputs(self) -> impl Iterator<Item = Node> {
        let inputs = match self {
            Form::Binary(_, left, right) => [Some(left), Some(right)],
            Form::Load(input, _) | Form::Within(input, ..) | Form::Fit(input) => [Some(input), None],
            Form::Constant(_) | Form::Register(_) | Form::Task(_) => [None, None],
        };
        inputs.into_iter().flatten()
    }
}

/// The lowest and the highest value.
pub type Range = (i128, i128);

pub fn range_of(word: Word) -> Range {
    (word.min().into(), word.max().into())
}

pub struct Graph {
    pub word: Word,
    pub forms: Vec<Form>,
    pub ranges: Vec<Range>,
}

impl Graph {
    pub fn node(&mut self, form: Form, range: Range) -> Node {
        let mut recent = (0..self.forms.len()).rev().take(REUSE_WINDOW);
        Node(recent.find(|&index| self.forms[index] == form).unwrap_or_else(|| {
            self.forms.push(form);
            self.ranges.push(range);
            self.forms.len() - 1
        }))
    }

    pub fn constant(&mut self, value: impl Into<i64>) -> Node {
        let value = value.into();
        self.node(Form::Constant(value), (value.into(), value.into()))
    }

    /// Its value, if it can have only one.
    pub fn known(&self, node: Node) -> Option<i64> {
        let (low, high) = self.ranges[node.0];
        i64::try_from(low).ok().filter(|_| low == high)
    }

    pub fn lies_in(&self, node: Node, (low, high): Range) -> bool {
        low <= self.ranges[node.0].0 && self.ranges[node.0].1 <= high
    }

    pub fn is_narrow(&self, node: Node) -> bool {
        self.lies_in(node, (1 - NARROW, NARROW))
    }

    /// The node as another one plus a constant.
    fn linear(&self, node: Node) -> (Node, i64) {
        match self.forms[node.0] {
            Form::Binary(Add, base, offset) if self.is_narrow(base) && self.is_narrow(offset) => {
                self.known(offset).map_or((node, 0), |offset| (base, offset))
            }
            _ => (node, 0),
        }
    }

    pub fn with(&mut self, operator: Operator, left: Node, right: impl Into<i64>) -> Node {
        let right = self.constant(right);
        self.binary(operator, left, right)
    }

    /// A divisor of 0 and a negative shift must have been ruled out.
    pub fn binary(&mut self, operator: Operator, left: Node, right: Node) -> Node {
        let ((base, offset), (right_base, right_offset)) = (self.linear(left), self.linear(right));
        let small = self.known(right).filter(|value| value.unsigned_abs() < 1 << 40);
        let range = self.range(operator, left, right);
        match (operator, small) {
            _ if let (Ok(value), true) = (i64::try_from(range.0), range.0 == range.1) => self.constant(value),
            (Equal | Unequal, _) if base == right_base => {
                self.constant((offset == right_offset) == (operator == Equal))
            }
            (Add | BitOr | ShiftLeft | ShiftRight, Some(0)) | (Multiply, Some(1)) => left,
            (Unequal, Some(0)) if self.lies_in(left, (0, 1)) => left,
            (BitAnd, Some(mask)) if mask & (mask + 1) == 0 && self.lies_in(left, (0, mask.into())) => left,
            (And | Or, _) => {
                let [left, right] = [left, right].map(|side| self.with(Unequal, side, 0));
                self.binary(if operator == And { BitAnd } else { BitOr }, left, right)
            }
            (Subtract, Some(amount)) => self.with(Add, left, -amount),
            (Add, Some(amount)) if base != left => self.with(Add, base, offset + amount),
            (Add | BitAnd | BitOr, _) if self.known(left).is_some() && self.known(right).is_none() => {
                self.binary(operator, right, left)
            }
            _ => self.node(Form::Binary(operator, left, right), range),
        }
    }

    fn range(&self, operator: Operator, left: Node, right: Node) -> Range {
        const ANY: Range = (i128::MIN, i128::MAX);
        let (one, other) = (self.ranges[left.0], self.ranges[right.0]);
        let size = |(low, high): Range| high.max(low.saturating_neg());
        let corners = |combine: &dyn Fn(i128, i128) -> Option<i128>| {
            let all = [(one.0, other.0), (one.0, other.1), (one.1, other.0), (one.1, other.1)];
            let widen = |(low, high): Range, (left, right)| {
                combine(left, right).map(|at| (low.min(at), high.max(at)))
            };
            all.into_iter().try_fold((i128::MAX, i128::MIN), widen).unwrap_or(ANY)
        };
        let around_zero = |size: i128, has_sign: bool| (if has_sign { -size } else { 0 }, size);
        let are_apart = one.1 < other.0 || other.1 < one.0;
        match operator {
            _ if one.0 == one.1 && other.0 == other.1 => corners(&|left, right| apply(operator, left, right)),
            Equal | Unequal if are_apart => corners(&|left, right| apply(operator, left, right)),
            Equal | Unequal | And | Or => (0, 1),
            Less | AtMost | Greater | AtLeast => corners(&|left, right| apply(operator, left, right)),
            _ if one == ANY && !matches!(operator, BitAnd | Remainder) => ANY,
            Add => corners(&i128::checked_add),
            Subtract => corners(&i128::checked_sub),
            Multiply => corners(&i128::checked_mul),
            ShiftLeft => corners(&|left, right| left.checked_mul(apply(ShiftLeft, 1, right.max(0))?)),
            ShiftRight => corners(&|left, right| apply(ShiftRight, left, right.max(0))),
            Divide => around_zero(size(one), one.0 < 0 || other.0 < 0),
            Remainder => around_zero(size(one).min(size(other)), one.0 < 0),
            BitAnd if other.0 >= 0 => (0, other.1),
            BitAnd if one.0 >= 0 => (0, one.1),
            BitAnd | BitOr | BitXor => {
                let ones = i128::MAX >> (size(one) | size(other) | 1).leading_zeros().saturating_sub(1);
                (if one.0 < 0 || other.0 < 0 { !ones } else { 0 }, ones)
            }
        }
    }

    pub fn within(&mut self, node: Node, low: i64, high: i64) -> Node {
        let ((base, offset), range) = (self.linear(node), self.ranges[node.0]);
        let fits = self.lies_in(node, (low.into(), high.into()));
        if fits || low > high || range.1 < low.into() || range.0 > high.into() {
            self.constant(fits)
        } else if base != node {
            self.within(base, low - offset, high - offset)
        } else if self.is_narrow(node) {
            self.node(Form::Within(node, low, high), (0, 1))
        } else {
            let sides = (self.with(AtLeast, node, low), self.with(AtMost, node, high));
            self.binary(BitAnd, sides.0, sides.1)
        }
    }

    /// Notes which way a condition went.
    pub fn assume(&mut self, condition: Node, holds: bool) {
        self.ranges[condition.0] = (holds.into(), holds.into());
        if let (Form::Within(node, low, high), true) = (self.forms[condition.0], holds) {
            let range = &mut self.ranges[node.0];
            *range = (range.0.max(low.into()), range.1.min(high.into()));
        }
    }

    /// The remainder from 0 up.
    pub fn modulo(&mut self, node: Node, modulus: i64) -> Node {
        if modulus & (modulus - 1) == 0 {
            return self.with(BitAnd, node, modulus - 1);
        }
        let remainder = self.with(Remainder, node, modulus);
        let positive = self.with(Add, remainder, modulus);
        self.with(Remainder, positive, modulus)
    }

    /// The number that a place of this word makes of it.
    pub fn wrap(&mut self, node: Node, word: Word) -> Node {
        if self.lies_in(node, range_of(word)) {
            node
        } else if let Some(value) = self.known(node) {
            self.constant(word.value(word.wrap(value)))
        } else if word == self.word && self.is_narrow(node) {
            self.node(Form::Fit(node), range_of(word))
        } else {
            let above_min = self.with(Subtract, node, word.min());
            let reduced = self.modulo(above_min, word.modulus());
            self.with(Add, reduced, word.min())
        }
    }
}
