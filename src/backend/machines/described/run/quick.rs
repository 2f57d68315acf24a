//! Compiles the commonest shapes of instruction to steps that need no interpreter.

use super::value::operation;
use crate::backend::machines::described::model::description::{Decoded, Description};
use crate::backend::machines::described::model::meaning::{Action, Context, Expr, Lvalue, Property};
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::text::expression::Operator;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::word::{Operation, Word};

/// A word of the machine's own width.
#[derive(Clone, Copy, Debug)]
pub enum ValueSource {
    Constant(u32),
    Register(u8),
    Cell(u32),
}

/// Whether a number lies within a range, or outside it.
#[derive(Clone, Copy, Debug)]
pub struct RangeTest {
    low: i64,
    span: u64,
}

impl RangeTest {
    /// A range whose `high` is below its `low` wraps around, and so holds all but the numbers between them.
    fn new(low: i64, high: i64) -> RangeTest {
        RangeTest { low, span: high.wrapping_sub(low) as u64 }
    }

    fn comparing(operator: Operator, with: i64) -> Option<RangeTest> {
        let (below, above) = (with.checked_sub(1)?, with.checked_add(1)?);
        Some(match operator {
            Operator::Equal => RangeTest::new(with, with),
            Operator::Unequal => RangeTest::new(above, below),
            Operator::Less => RangeTest::new(i64::MIN, below),
            Operator::AtMost => RangeTest::new(i64::MIN, with),
            Operator::Greater => RangeTest::new(above, i64::MAX),
            Operator::AtLeast => RangeTest::new(with, i64::MAX),
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn holds(self, value: i64) -> bool {
        value.wrapping_sub(self.low) as u64 <= self.span
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Quick {
    /// Left to the interpreter.
    General,
    Load {
        register: u8,
        cell: u32,
    },
    Store {
        register: u8,
        cell: u32,
    },
    Copy {
        register: u8,
        source: ValueSource,
    },
    Add {
        target: u8,
        left: u8,
        right: ValueSource,
    },
    Subtract {
        target: u8,
        left: u8,
        right: ValueSource,
    },
    Calculate {
        operation: Operation,
        target: u8,
        left: u8,
        right: ValueSource,
    },
    Compare {
        left: u8,
        right: ValueSource,
    },
    Jump {
        target: u32,
    },
    Branch {
        kind: Control,
        register: u8,
        test: RangeTest,
        target: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Always(bool),
    Result(RangeTest),
    Exact(RangeTest),
    Carry,
    Overflow,
}

/// What an instruction does to a flag after its main work.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub slot: u8,
    pub condition: Condition,
    /// Where the condition does not hold, the flag stays as it is.
    pub only_sets: bool,
}

struct Compiler<'a> {
    description: &'a Description,
    parts: &'a Parts,
    known: Context,
}

pub fn compile(description: &Description, decoded: &Decoded, address: u32) -> Option<(Quick, Box<[Rule]>)> {
    let compiler =
        Compiler { description, parts: &description.parts, known: description.known(decoded, address) };
    let (first, others) = compiler.settled(&description.variants[decoded.variant].actions).split_first()?;
    let quick = compiler.main(first)?;
    let has_result = !matches!(quick, Quick::Jump { .. } | Quick::Branch { .. });
    Some((
        quick,
        others.iter().map(|action| compiler.rule(action).filter(|_| has_result)).collect::<Option<_>>()?,
    ))
}

impl Compiler<'_> {
    /// The actions inside an `if` whose condition is a constant.
    fn settled<'a>(&self, actions: &'a [Action]) -> &'a [Action] {
        let [Action::If { condition, then, otherwise }] = actions else { return actions };
        condition
            .fold(&self.known)
            .map_or(actions, |holds| self.settled(if holds != 0 { then } else { otherwise }))
    }

    fn slot(&self, target: &Lvalue) -> Option<u8> {
        match target {
            Lvalue::Slot(slot) => Some(*slot),
            Lvalue::Bank(number) => self.parts.bank_slot(number.fold(&self.known)?),
            Lvalue::Memory { .. } => None,
        }
    }

    fn place(&self, target: &Lvalue) -> Option<ValueSource> {
        let parts = self.parts;
        match target {
            Lvalue::Memory { address, cells: 1 } if parts.cell() == parts.word => {
                parts.address(address.fold(&self.known)?, 1).map(ValueSource::Cell)
            }
            _ => self
                .slot(target)
                .filter(|&slot| parts.word_of_slot(slot) == parts.word)
                .map(ValueSource::Register),
        }
    }

    fn source(&self, expression: &Expr) -> Option<ValueSource> {
        let word = self.parts.word;
        match expression.settled(&self.known) {
            Expr::Place(target) => self.place(target),
            Expr::Binary(..) => None,
            other => other
                .fold(&self.known)
                .filter(|&value| word.holds(value))
                .map(|value| ValueSource::Constant(word.wrap(value))),
        }
    }

    fn sides(&self, [left, right]: &[Expr; 2]) -> Option<(u8, ValueSource)> {
        let ValueSource::Register(left) = self.source(left)? else { return None };
        Some((left, self.source(right)?))
    }

    fn main(&self, action: &Action) -> Option<Quick> {
        match action {
            Action::Assign(target, value) => self.assignment(self.place(target)?, value.settled(&self.known)),
            Action::Test(Expr::Binary(Operator::Subtract, sides)) => {
                self.sides(sides).map(|(left, right)| Quick::Compare { left, right })
            }
            Action::Goto(target) => {
                Some(Quick::Jump { target: self.parts.destination(target.fold(&self.known)?)? })
            }
            Action::If { condition, then, otherwise } if otherwise.is_empty() => {
                let (kind, target) = match &then[..] {
                    [Action::Goto(target)] => {
                        (Control::Branch, self.parts.destination(target.fold(&self.known)?)?)
                    }
                    [Action::Skip] if self.description.variants.iter().all(|variant| variant.length == 1) => {
                        (Control::Skip, self.known.next + 1)
                    }
                    _ => return None,
                };
                let (Expr::Place(place), test) = self.test(condition)? else { return None };
                let register = self
                    .slot(place)
                    .filter(|&slot| [Word::FLAG, self.parts.word].contains(&self.parts.word_of_slot(slot)))?;
                Some(Quick::Branch { kind, register, test, target })
            }
            _ => None,
        }
    }

    fn assignment(&self, target: ValueSource, value: &Expr) -> Option<Quick> {
        let is_special =
            |slot| self.parts.is_read_only(slot) || self.parts.stack.is_some_and(|part| part.slot == slot);
        Some(match (target, value) {
            (ValueSource::Register(slot), _) if is_special(slot) => return None,
            (ValueSource::Register(target), Expr::Binary(operator, sides)) => {
                let (left, right) = self.sides(sides)?;
                match operation(*operator)? {
                    Operation::Add => Quick::Add { target, left, right },
                    Operation::Subtract => Quick::Subtract { target, left, right },
                    Operation::Divide | Operation::ShiftLeft | Operation::ShiftRight => return None,
                    operation => Quick::Calculate { operation, target, left, right },
                }
            }
            _ => match (target, self.source(value)?) {
                (ValueSource::Register(register), ValueSource::Cell(cell)) => Quick::Load { register, cell },
                (ValueSource::Register(register), source) => Quick::Copy { register, source },
                (ValueSource::Cell(cell), ValueSource::Register(register)) => Quick::Store { register, cell },
                _ => return None,
            },
        })
    }

    /// A condition as one value and the test that it must pass.
    fn test<'a>(&self, condition: &'a Expr) -> Option<(&'a Expr, RangeTest)> {
        match condition.settled(&self.known) {
            Expr::Binary(operator, sides) => match (sides[0].fold(&self.known), sides[1].fold(&self.known)) {
                (None, Some(with)) => Some((&sides[0], RangeTest::comparing(*operator, with)?)),
                (Some(with), None) if *operator == Operator::Equal => {
                    Some((&sides[1], RangeTest::new(with, with)))
                }
                _ => None,
            },
            other => Some((other, RangeTest::comparing(Operator::Unequal, 0)?)),
        }
    }

    fn condition(&self, expression: &Expr) -> Option<Condition> {
        let word = self.parts.word;
        Some(match expression {
            Expr::Number(value) => Condition::Always(*value != 0),
            Expr::Property(Property::Zero) => Condition::Result(RangeTest::new(0, 0)),
            Expr::Property(Property::Negative) if word.is_binary() && !word.signed => {
                Condition::Result(RangeTest::new(word.modulus() / 2, i64::MAX))
            }
            Expr::Property(Property::Negative) => Condition::Result(RangeTest::new(i64::MIN, -1)),
            Expr::Property(Property::Carry) if word.is_binary() => Condition::Carry,
            Expr::Property(Property::Overflow) if word.is_binary() => Condition::Overflow,
            _ => match self.test(expression)? {
                (Expr::Property(Property::Result), test) => Condition::Result(test),
                (Expr::Property(Property::Exact), test) => Condition::Exact(test),
                _ => return None,
            },
        })
    }

    fn rule(&self, action: &Action) -> Option<Rule> {
        let (slot, condition, only_sets) = match action {
            Action::Rule(slot, value) | Action::Assign(Lvalue::Slot(slot), value) => (*slot, value, false),
            Action::If { condition, then, otherwise } => match (&then[..], &otherwise[..]) {
                ([Action::Assign(Lvalue::Slot(slot), Expr::Number(1))], []) => (*slot, condition, true),
                _ => return None,
            },
            _ => return None,
        };
        self.parts.is_flag(slot).then_some(Rule { slot, condition: self.condition(condition)?, only_sets })
    }
}
