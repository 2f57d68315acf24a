//! Lowers the expressions of a meaning.

use std::rc::Rc;
use std::sync::Arc;

use super::error::ExecError;
use super::graph::range_of;
use super::notes::{Detail, Formula, Note, Shape};
use super::path::{Ended, Lowerer};
use super::tasks::Task;
use super::value::{LastOperation, Purpose, Value};
use crate::backend::machines::described::model::meaning::Expr;
use crate::backend::text::expression::Operator::{self, *};
use crate::backend::vm::Io;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::exec::action::TermKind;
use crate::backend::vm::fault::Fault;

impl Lowerer<'_> {
    pub fn constant(&mut self, exact: i64, purpose: Purpose) -> Value {
        let word = self.parts.word;
        if purpose == Purpose::Data {
            self.notes.push(Note::Constant(word.wrap(exact)));
        }
        let node = self.graph().constant(exact);
        Value { is_fixed: true, ..Value::new(node, word, 0, Shape::Leaf(TermKind::Constant)) }
    }

    pub fn value(&mut self, expression: &Expr, purpose: Purpose) -> Result<Value, Ended> {
        Ok(match expression {
            Expr::Number(number) => self.constant(*number, purpose),
            Expr::Operand(index) => self.constant(self.known.operands[usize::from(*index)], purpose),
            Expr::Here => self.constant(self.known.here.into(), purpose),
            Expr::Next => self.constant(self.known.next.into(), purpose),
            Expr::Place(target) => {
                let place = self.place(target)?;
                self.read(place, purpose)?
            }
            Expr::Pop | Expr::Top => {
                let place = self.top(self.parts.stack, *expression == Expr::Pop)?;
                self.read(place, purpose)?
            }
            Expr::Input(kind) => self.input(*kind)?,
            Expr::Local(index) => {
                self.locals[usize::from(*index)].clone().unwrap_or_else(|| self.constant(0, Purpose::Choice))
            }
            Expr::Property(property) => self.property(*property)?,
            Expr::Reading { signed, value } => {
                let inner = self.value(value, purpose)?;
                let node = self.reread(inner.node, inner.word, *signed);
                // A formula is true only of the value that it gives.
                let differs = self.graph().binary(Unequal, node, inner.node);
                let is_formula = self.detail == Detail::Formulas && matches!(inner.shape, Shape::Binary(..));
                let shape = if is_formula && self.decide(differs)? {
                    Shape::Leaf(TermKind::Derived)
                } else {
                    inner.shape
                };
                Value { node, word: self.parts.word, shape, last: None, ..inner }
            }
            Expr::Binary(operator @ (And | Or), sides) => self.logical(*operator, sides, purpose, false)?,
            Expr::Binary(operator, sides) => self.binary(*operator, sides, purpose)?,
            Expr::Choice(parts) => {
                let condition = self
                    .value(&parts[0], if purpose == Purpose::Address { purpose } else { Purpose::Choice })?;
                let holds = self.decide(condition.node)?;
                let chosen = self.value(&parts[if holds { 1 } else { 2 }], purpose)?;
                let (is_fixed, sources) =
                    (chosen.is_fixed && condition.is_fixed, chosen.sources | condition.sources);
                Value { is_fixed, sources, ..chosen }
            }
        })
    }

    fn input(&mut self, kind: InputKind) -> Result<Value, Ended> {
        let word = self.parts.word;
        let kind = if self.loaded.io == Io::Text { InputKind::Characters } else { kind };
        let value = self.attempt(Task::Input(kind), range_of(word))?;
        self.notes.push(Note::Input { mask: word.mask(), value });
        self.uses_ports = true;
        let kind = if kind == InputKind::Numbers { TermKind::InputNumber } else { TermKind::InputCharacter };
        Ok(Value::new(value, word, 0, Shape::Leaf(kind)))
    }

    fn binary(&mut self, operator: Operator, sides: &[Expr; 2], purpose: Purpose) -> Result<Value, Ended> {
        let compares = matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast);
        let mut side = |side: &Expr| match side {
            Expr::Binary(inner @ (And | Or), sides) => self.logical(*inner, sides, purpose, !compares),
            _ => self.value(side, purpose),
        };
        let (left, right) = (side(&sides[0])?, side(&sides[1])?);
        let check = match operator {
            Divide | Remainder => Some((Equal, ExecError::Common(Fault::DivisionByZero))),
            ShiftLeft | ShiftRight => Some((Less, ExecError::NegativeShift)),
            _ => None,
        };
        if let Some((comparison, error)) = check {
            let is_wrong = self.graph().with(comparison, right.node, 0);
            if self.decide(is_wrong)? {
                return Err(self.fail(Task::Fail(error)));
            }
        }
        Ok(self.combine(operator, left, right))
    }

    fn combine(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let is_fixed = left.is_fixed && right.is_fixed;
        let node = self.graph().binary(operator, left.node, right.node);
        let shape = match operator {
            _ if is_fixed => Shape::Leaf(TermKind::Constant),
            _ => Shape::Binary(operator, Arc::new([left.formula(), right.formula()])),
        };
        let value = Value::new(node, self.parts.word, left.sources | right.sources, shape);
        let last = LastOperation { operator, sides: [left, right], redone: Default::default() };
        Value { is_fixed, last: Some(Rc::new(last)), ..value }
    }

    /// `&&` or `||`. A condition is explained by the sides that decided it, and a term of a calculation by both.
    fn logical(
        &mut self,
        operator: Operator,
        sides: &[Expr; 2],
        purpose: Purpose,
        is_term: bool,
    ) -> Result<Value, Ended> {
        let left = self.value(&sides[0], purpose)?;
        if self.is_sketching || self.decide(left.node)? == (operator == And) {
            let right = self.value(&sides[1], purpose)?;
            // A constant side explains nothing.
            let only_right = (left.is_fixed && !right.is_fixed && !is_term).then(|| right.shape.clone());
            let value = self.combine(operator, left, right);
            return Ok(Value { shape: only_right.unwrap_or(value.shape), ..value });
        }
        let shape = match is_term && !left.is_fixed {
            true => self.sketch(&sides[1]).map_or(Shape::Leaf(TermKind::Derived), |right| {
                Shape::Binary(operator, Arc::new([left.formula(), right]))
            }),
            false => left.shape,
        };
        let node = self.graph().constant(operator == Or);
        Ok(Value { node, word: self.parts.word, shape, last: None, ..left })
    }

    /// The formula of an expression that is not evaluated, unless it could fault or change something.
    fn sketch(&mut self, expression: &Expr) -> Option<Formula> {
        if self.detail != Detail::Formulas
            || expression.any(&|part| matches!(part, Expr::Pop | Expr::Top | Expr::Input(_)))
        {
            return None;
        }
        let told = self.notes.len();
        self.is_sketching = true;
        let value = self.value(expression, Purpose::Choice);
        self.is_sketching = false;
        self.notes.truncate(told);
        value.ok().map(|value| value.formula())
    }
}
