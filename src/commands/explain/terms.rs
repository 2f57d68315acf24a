//! A step's formulas and conditions in words.

use std::cmp::Ordering;

use crate::backend::{Operator, Place, Program, Step, Term, TermKind};
use crate::commands::format::in_prose;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tense {
    /// A step of some time ago, whose values are gone: "Z was set".
    Earlier,
    /// "Z is set, so it jumped".
    Last,
    /// "Z is set, so it will jump".
    Next,
}

pub struct Terms<'a> {
    pub program: &'a Program,
    pub step: &'a Step,
    pub tense: Tense,
}

/// Whether a term asks a question, as opposed to calculating.
pub fn is_condition(term: &Term) -> bool {
    use Operator::*;
    matches!(
        term.kind,
        TermKind::Order(_)
            | TermKind::Binary(And | Or | Equal | Unequal | Less | AtMost | Greater | AtLeast, _)
    )
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Subtract => "−",
        Operator::Multiply => "×",
        Operator::Divide => "÷",
        other => other.spelling(),
    }
}

impl Terms<'_> {
    /// A cell that is pushed or popped goes unnamed, as its address would tell nothing.
    pub fn place_name(&self, place: Place) -> Option<String> {
        (!self.step.is_stack_cell(place)).then(|| self.program.place_name(place))
    }

    pub fn name(&self, term: &Term) -> Option<String> {
        match term.kind {
            TermKind::Place(place) => self.place_name(place),
            TermKind::InputNumber | TermKind::InputCharacter => Some("input".into()),
            _ => None,
        }
    }

    fn is_flag(&self, term: &Term) -> bool {
        term.place().is_some_and(|place| self.program.architecture().is_flag(place))
    }

    /// "A + x" with names, and "3 + 4" without.
    fn formula(&self, term: &Term, with_names: bool) -> String {
        let name = |term| self.name(term).filter(|_| with_names);
        let TermKind::Binary(operator, operands) = &term.kind else {
            return name(term).unwrap_or_else(|| in_prose(term.value));
        };
        let operand = |operand, is_right: bool| {
            let text = self.formula(operand, with_names);
            let needs_brackets = match operand.kind {
                TermKind::Binary(inner, _) => is_right || inner.precedence() < operator.precedence(),
                _ => is_right && operand.value < 0 && name(operand).is_none(),
            };
            if needs_brackets { format!("({text})") } else { text }
        };
        format!("{} {} {}", operand(&operands[0], false), symbol(*operator), operand(&operands[1], true))
    }

    /// "A + x = 3 + 4 = 7".
    pub fn worked_out(&self, term: &Term) -> String {
        let mut stages = vec![self.formula(term, true), self.formula(term, false), in_prose(term.value)];
        stages.dedup();
        stages.join(" = ")
    }

    /// "A + x", or `None` for a bare number.
    pub fn label(&self, term: &Term) -> Option<String> {
        if term.operands().is_some() { Some(self.formula(term, true)) } else { self.name(term) }
    }

    /// "A (3)".
    pub fn with_value(&self, term: &Term) -> String {
        let value = in_prose(term.value);
        self.label(term).map_or(value.clone(), |label| format!("{label} ({value})"))
    }

    fn is(&self) -> &'static str {
        if self.tense == Tense::Earlier { "was" } else { "is" }
    }

    /// The facts that decided a condition, whether or not it held.
    pub fn facts(&self, condition: &Term) -> String {
        let Some([left, right]) = condition.operands().filter(|_| is_condition(condition)) else {
            return self.against_constant(condition, 0, false);
        };
        let is_logical = matches!(condition.kind, TermKind::Binary(Operator::And | Operator::Or, _));
        let orders = !matches!(condition.kind, TermKind::Binary(Operator::Equal | Operator::Unequal, _));
        if is_logical || (self.is_flag(left) && self.is_flag(right)) {
            return format!("{} and {}", self.facts(left), self.facts(right));
        }
        match (&left.kind, &right.kind, &condition.kind) {
            (_, TermKind::Constant, _) => self.against_constant(left, right.value, orders),
            (TermKind::Constant, ..) => self.against_constant(right, left.value, orders),
            // The jumps that follow an ordering are named from the side of its right operand.
            (.., TermKind::Order(_)) => self.against_term(right, left, orders),
            _ => self.against_term(left, right, orders),
        }
    }

    /// "Z is set", "C is 0", "C is 5, not 0", or "C is 5, above 0" where the order matters.
    fn against_constant(&self, term: &Term, constant: i128, orders: bool) -> String {
        let (subject, is) = (self.label(term).unwrap_or_else(|| "the value".into()), self.is());
        let relation = match term.value.cmp(&constant) {
            _ if is_condition(term) => return self.facts(term),
            _ if self.is_flag(term) => {
                return format!("{subject} {is} {}", if term.value == 0 { "clear" } else { "set" });
            }
            Ordering::Equal => return format!("{subject} {is} {}", in_prose(constant)),
            _ if !orders => "not",
            Ordering::Less => "below",
            Ordering::Greater => "above",
        };
        format!("{subject} {is} {}, {relation} {}", in_prose(term.value), in_prose(constant))
    }

    /// "x (3) is less than y (4)".
    fn against_term(&self, left: &Term, right: &Term, orders: bool) -> String {
        let relation = match left.value.cmp(&right.value) {
            Ordering::Equal if self.tense == Tense::Earlier => "was equal to".into(),
            Ordering::Equal => "equals".into(),
            _ if !orders => format!("{} not", self.is()),
            Ordering::Less => format!("{} less than", self.is()),
            Ordering::Greater => format!("{} more than", self.is()),
        };
        format!("{} {relation} {}", self.with_value(left), self.with_value(right))
    }
}
