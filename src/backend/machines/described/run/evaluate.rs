//! Works out the expressions of a meaning.

use super::error::ExecError;
use super::outcome::Effect;
use super::step::Step;
use super::value::Value;
use crate::backend::machines::described::model::meaning::{Context, Expr, Lvalue, MAX_LOCALS};
use crate::backend::text::expression::{ArithmeticError, Operator};
use crate::backend::vm::Io;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::exec::action::{Term, TermKind};
use crate::backend::vm::exec::bus::Origin;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::Word;

/// A `let` is spelled out in an explanation up to this many values.
const MAX_LOCAL_TERM: usize = 5;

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

/// The latest value that was stored or tested, and the word that it had to fit.
#[derive(Clone, Copy)]
pub struct LatestResult {
    pub value: Value,
    pub word: Word,
}

pub struct Evaluator<'a, 'b> {
    pub step: Step<'a, 'b>,
    pub known: Context,
    pub result: Option<LatestResult>,
    locals: [Value; MAX_LOCALS],
    /// Only while a step is explained: a stack with the term of each pending value.
    terms: Option<Vec<Term>>,
    local_terms: Vec<Option<Term>>,
}

impl<'a, 'b> Evaluator<'a, 'b> {
    pub fn new(step: Step<'a, 'b>, known: Context, explains: bool) -> Evaluator<'a, 'b> {
        let terms = explains.then(Vec::new);
        Evaluator { step, known, result: None, locals: Default::default(), terms, local_terms: Vec::new() }
    }

    /// The term of the latest value, while a step is explained.
    pub fn take_term(&mut self) -> Option<Term> {
        self.terms.as_mut()?.pop()
    }

    fn leaf(&mut self, kind: TermKind, value: Value) -> Value {
        if let Some(terms) = &mut self.terms {
            terms.push(Term::new(kind, value.exact));
        }
        value
    }

    pub fn define(&mut self, local: u8, expression: &Expr) -> Result<(), ExecError<'a>> {
        let index = usize::from(local);
        self.locals[index] = self.value(expression, Purpose::Data)?;
        if let Some(term) = self.take_term() {
            self.local_terms.resize(MAX_LOCALS, None);
            self.local_terms[index] = Some(term).filter(|term| term.leaves().len() <= MAX_LOCAL_TERM);
        }
        Ok(())
    }

    /// A value whose term is not wanted.
    pub fn number(&mut self, expression: &Expr, purpose: Purpose) -> Result<Value, ExecError<'a>> {
        let value = self.value(expression, purpose)?;
        self.take_term();
        Ok(value)
    }

    pub fn place(&mut self, target: &Lvalue) -> Result<Place, ExecError<'a>> {
        let parts = self.step.parts;
        match target {
            Lvalue::Slot(slot) => Ok(Place::Register(*slot)),
            Lvalue::Bank(number) => {
                let number = self.index(number)?;
                parts.bank_slot(number).map(Place::Register).ok_or(ExecError::NoRegister(number))
            }
            Lvalue::Memory { address, cells } => {
                let wanted = self.index(address)?;
                let address = parts.address(wanted, *cells).ok_or(ExecError::NoCell(wanted))?;
                Ok(Place::Memory { address, cells: *cells })
            }
        }
    }

    fn index(&mut self, expression: &Expr) -> Result<i64, ExecError<'a>> {
        match expression {
            Expr::Operand(index) => Ok(self.known.operands[usize::from(*index)]),
            _ => Ok(self.number(expression, Purpose::Address)?.exact),
        }
    }

    pub fn read(&mut self, place: Place, purpose: Purpose) -> Value {
        let pattern = self.step.peek(place);
        self.step.outcome.effects.push(match purpose {
            Purpose::Address => Effect::ReadAddress(place, pattern),
            Purpose::Data | Purpose::Choice => Effect::Read(Origin::Place(place), pattern),
        });
        self.leaf(TermKind::Place(place), Value::stored_in(self.step.word_of(place), pattern))
    }

    fn constant(&mut self, exact: i64, purpose: Purpose) -> Value {
        let word = self.step.parts.word;
        if purpose == Purpose::Data {
            self.step.outcome.effects.push(Effect::Read(Origin::Constant, word.wrap(exact)));
        }
        self.leaf(TermKind::Constant, Value::plain(word, exact, true))
    }

    pub fn value(&mut self, expression: &Expr, purpose: Purpose) -> Result<Value, ExecError<'a>> {
        let word = self.step.parts.word;
        let stack = || self.step.parts.stack.ok_or(ExecError::Common(Fault::EmptyStack));
        Ok(match expression {
            Expr::Number(number) => self.constant(*number, purpose),
            Expr::Operand(index) => self.constant(self.known.operands[usize::from(*index)], purpose),
            Expr::Here => self.constant(self.known.here.into(), purpose),
            Expr::Next => self.constant(self.known.next.into(), purpose),
            Expr::Place(target) => {
                let place = self.place(target)?;
                self.read(place, purpose)
            }
            Expr::Pop => {
                let place = self.step.shrink(stack()?)?;
                self.read(place, purpose)
            }
            Expr::Top => self.read(self.step.top(stack()?)?, purpose),
            Expr::Input(kind) => {
                let pattern = self.step.input(*kind)?;
                let is_text = *kind == InputKind::Characters || self.step.loaded.io == Io::Text;
                let kind = if is_text { TermKind::InputCharacter } else { TermKind::InputNumber };
                self.leaf(kind, Value::stored_in(word, pattern))
            }
            Expr::Local(index) => {
                let value = self.locals[usize::from(*index)];
                match (self.local_terms.get(usize::from(*index)), &mut self.terms) {
                    (Some(Some(term)), Some(terms)) => terms.push(term.clone()),
                    _ => _ = self.leaf(TermKind::Derived, value),
                }
                value
            }
            Expr::Property(fact) => {
                let value =
                    self.result.map_or(Value::default(), |result| result.value.fact(*fact, result.word));
                self.leaf(TermKind::Derived, value)
            }
            Expr::Reading { signed, value } => self.reading(*signed, value, purpose)?,
            Expr::Binary(operator, sides) => self.binary(*operator, sides, purpose)?,
            Expr::Choice(parts) => {
                let condition = self
                    .number(&parts[0], if purpose == Purpose::Address { purpose } else { Purpose::Choice })?;
                let chosen = self.value(&parts[if condition.exact != 0 { 1 } else { 2 }], purpose)?;
                Value { is_fixed: chosen.is_fixed && condition.is_fixed, ..chosen }
            }
        })
    }

    fn reading(&mut self, signed: bool, expression: &Expr, purpose: Purpose) -> Result<Value, ExecError<'a>> {
        let word = self.step.parts.word;
        let inner = self.value(expression, purpose)?;
        let bits = if inner.last.is_some() { Value::plain(word, inner.exact, inner.is_fixed) } else { inner };
        let exact = if signed { bits.signed } else { bits.unsigned };
        if exact != inner.exact {
            let leaf = self.take_term().filter(|term| term.operands().is_none());
            self.leaf(leaf.map_or(TermKind::Derived, |leaf| leaf.kind), Value { exact, ..bits });
        }
        Ok(Value::plain(word, exact, inner.is_fixed))
    }

    fn binary(
        &mut self,
        operator: Operator,
        [left, right]: &[Expr; 2],
        purpose: Purpose,
    ) -> Result<Value, ExecError<'a>> {
        let word = self.step.parts.word;
        let left = self.value(left, purpose)?;
        let is_decided = matches!((operator, left.exact != 0), (Operator::And, false) | (Operator::Or, true));
        if is_decided {
            return Ok(Value::plain(word, (left.exact != 0).into(), left.is_fixed));
        }
        let right = self.value(right, purpose)?;
        let value = left.combine(operator, right, word).map_err(|error| match error {
            ArithmeticError::BadShift => ExecError::NegativeShift,
            ArithmeticError::DivisionByZero | ArithmeticError::TooLarge => {
                ExecError::Common(Fault::DivisionByZero)
            }
        })?;
        if let (Some(right_term), Some(left_term), Some(terms)) =
            (self.take_term(), self.take_term(), &mut self.terms)
        {
            terms.push(match operator {
                _ if value.is_fixed => Term::new(TermKind::Constant, value.exact),
                // A constant operand explains nothing.
                Operator::And | Operator::Or if left.is_fixed => right_term,
                _ => Term::new(TermKind::Binary(operator, Box::new([left_term, right_term])), value.exact),
            });
        }
        Ok(value)
    }
}
