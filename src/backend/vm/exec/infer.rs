//! The actions of a step whose machine did not record them.
//!
//! Such a machine makes one calculation at most, from the values that it has read, and writes the result first.

use super::action::{Action, Term, TermKind};
use super::bus::{Condition, Event, Origin};
use super::effects::{Effects, Read};
use crate::backend::text::expression::Operator;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::instruction::{self, Control};
use crate::backend::vm::program::Program;
use crate::backend::vm::word::{Calculation, Operation};

pub fn actions(program: &Program, effects: &Effects) -> Vec<Action> {
    let architecture = &program.architecture;
    let term = |read: &Read| {
        let kind = match read.origin {
            Origin::Place(place) => TermKind::Place(place),
            Origin::Constant => TermKind::Constant,
            Origin::Input if architecture.input == Some(InputKind::Characters) => TermKind::InputCharacter,
            Origin::Input => TermKind::InputNumber,
        };
        Term::new(kind, program.value_read(read))
    };
    let mut reads = effects.reads.iter().map(term);
    let store = |term| {
        let write = effects.result()?;
        let stored = Some(architecture.word_of(write.place).value(write.new));
        Some(Action::Store { place: write.place, term, stored })
    };
    let actions = match (effects.calculation, effects.jump.and_then(|jump| jump.condition)) {
        (Some(calculation), _) => vec![store(formula(calculation, reads))],
        (_, Some(condition)) => vec![reads.next().map(|tested| decide(tested, condition))],
        _ if effects.had(Event::ZeroDivision) => vec![
            reads.next_back().map(|divisor| decide(divisor, Condition::Is(0))),
            store(Term::new(TermKind::Constant, 1)),
        ],
        _ if effects.had(Event::Output) => vec![reads.next().map(Action::Print)],
        _ => vec![reads.next().and_then(store)],
    };
    // A program also halts after its last instruction, whatever that is.
    let row = || instruction::find(program.machine.instructions(), effects.mnemonic());
    let halts = effects.halted && row().is_some_and(|row| row.control == Control::Halt);
    actions.into_iter().flatten().chain(halts.then_some(Action::Halt)).collect()
}

fn decide(tested: Term, condition: Condition) -> Action {
    let (operator, constant) = match condition {
        Condition::Is(constant) => (Operator::Equal, constant),
        Condition::IsNot(constant) => (Operator::Unequal, constant),
        Condition::Above(constant) => (Operator::Greater, constant),
    };
    let holds = condition.holds(tested.value as u32);
    let operands = Box::new([tested, Term::new(TermKind::Constant, constant)]);
    Action::Decide(Term::new(TermKind::Binary(operator, operands), holds))
}

fn formula(calculation: Calculation, mut reads: impl Iterator<Item = Term>) -> Term {
    // An operand that was not read is implied, as the distance of a shift may be.
    let operand = |pattern| {
        Term::new(reads.next().map_or(TermKind::Constant, |read| read.kind), calculation.word.value(pattern))
    };
    let operands = Box::new([calculation.left, calculation.right].map(operand));
    let operator = match calculation.operation {
        Operation::Add => Operator::Add,
        Operation::Subtract => Operator::Subtract,
        Operation::Multiply => Operator::Multiply,
        Operation::Divide => Operator::Divide,
        Operation::And => Operator::BitAnd,
        Operation::Or => Operator::BitOr,
        Operation::Xor => Operator::BitXor,
        Operation::ShiftLeft => Operator::ShiftLeft,
        Operation::ShiftRight => Operator::ShiftRight,
        Operation::Equal => Operator::Equal,
        Operation::Order => return Term::new(TermKind::Order(operands), calculation.exact()),
    };
    Term::new(TermKind::Binary(operator, operands), calculation.exact())
}
