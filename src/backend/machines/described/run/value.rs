//! An intermediate value of an instruction.

use std::cell::RefCell;
use std::rc::Rc;

use super::graph::Node;
use super::notes::{Formula, Shape};
use crate::backend::machines::described::model::meaning::is_arithmetic;
use crate::backend::text::expression::Operator;
use crate::backend::vm::word::Word;

/// What a value is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To be stored or printed.
    Data,
    /// To decide something.
    Choice,
    /// To say where a value is.
    Address,
}

#[derive(Clone)]
pub struct Value {
    /// The exact number.
    pub node: Node,
    /// That of the place that it came from, or else the machine's.
    pub word: Word,
    /// It is a constant of the instruction.
    pub is_fixed: bool,
    /// A bit for each read that it was made from.
    pub sources: u64,
    pub shape: Shape,
    pub last: Option<Rc<LastOperation>>,
}

pub struct LastOperation {
    pub operator: Operator,
    pub sides: [Value; 2],
    /// Its results so far in other words. A `let` that is used often would else be worked out as often.
    pub redone: RefCell<Vec<(Word, Node)>>,
}

impl Value {
    pub fn new(node: Node, word: Word, sources: u64, shape: Shape) -> Value {
        Value { node, word, is_fixed: false, sources, shape, last: None }
    }

    pub fn formula(&self) -> Formula {
        Formula { value: self.node, shape: self.shape.clone() }
    }

    /// Whether it counts as an overflow where it does not fit.
    pub fn can_overflow(&self) -> bool {
        self.last.as_ref().is_some_and(|last| is_arithmetic(last.operator))
    }
}
