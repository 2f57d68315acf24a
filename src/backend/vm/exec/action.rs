//! What a step did, as formulas with the values that they had.

use crate::backend::text::expression::Operator;
use crate::backend::vm::state::Place;

/// One thing that a step did. Its jump is told apart, by [`StepJump`](crate::StepJump).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// It gave a place a value.
    #[non_exhaustive]
    Store {
        /// The place.
        place: Place,
        /// The exact value.
        term: Term,
        /// What the place made of it; `None` for a register that ignores writes.
        stored: Option<i64>,
    },
    /// It worked out a value only to set the flags.
    Test(Term),
    /// It tested a condition, which held unless its value is 0. The next action, or else the jump, depends on it.
    Decide(Term),
    /// It printed this value, or the text that begins there.
    Print(Term),
    /// It was an instruction to halt.
    Halt,
}

impl Action {
    /// Its formula, if it has one.
    pub fn term(&self) -> Option<&Term> {
        match self {
            Action::Store { term, .. } | Action::Test(term) | Action::Decide(term) | Action::Print(term) => {
                Some(term)
            }
            Action::Halt => None,
        }
    }
}

/// A formula and its value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The exact value, which may not fit in a word.
    pub value: i128,
    /// How the value came about.
    pub kind: TermKind,
}

/// How the value of a [`Term`] came about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermKind {
    /// It is part of the instruction.
    Constant,
    /// It was read from this place.
    Place(Place),
    /// It was read from the input as a number.
    InputNumber,
    /// It is the code of a character from the input, or 0 at the end of the input.
    InputCharacter,
    /// It is the result of an operator on a left and a right operand.
    Binary(Operator, Box<[Term; 2]>),
    /// It is the machine's code for whether the left operand is less than, equal to or more than the right.
    Order(Box<[Term; 2]>),
    /// The step worked it out in a way that is not spelled out, as with a carry.
    Derived,
}

impl Term {
    pub(in crate::backend) fn new(kind: TermKind, value: impl Into<i128>) -> Term {
        Term { value: value.into(), kind }
    }

    /// Its left and right operand, if it has any.
    pub fn operands(&self) -> Option<&[Term; 2]> {
        match &self.kind {
            TermKind::Binary(_, operands) | TermKind::Order(operands) => Some(operands),
            _ => None,
        }
    }

    /// The terms in it that have no operands, from left to right.
    pub fn leaves(&self) -> Vec<&Term> {
        self.operands().map_or(vec![self], |operands| operands.iter().flat_map(Term::leaves).collect())
    }

    /// The place that it was read from, if it is no more than that.
    pub fn place(&self) -> Option<Place> {
        if let TermKind::Place(place) = self.kind { Some(place) } else { None }
    }
}
