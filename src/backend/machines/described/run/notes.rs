//! What a path tells its observer, with the values that the operations have left.

use std::sync::Arc;

use super::graph::Node;
use super::op::{Operand, Values};
use crate::backend::text::expression::Operator;
use crate::backend::vm::exec::action::{Action, Term, TermKind};
use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::Place;
use crate::backend::vm::word::{Calculation, Operation, Word};

/// How much an observer wants to hear. Instructions are lowered apart for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only which instructions run.
    Steps,
    /// The reads and writes of the places that it watches, with their values.
    Values,
    /// What each result is made from, without values.
    Sources,
    /// The values, and the formulas of an explanation.
    Formulas,
}

/// A [`Place`] whose address is worked out as the instruction runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(u8),
    Memory(Node, u8),
}

/// A [`Term`] whose values are worked out as the instruction runs.
#[derive(Clone, Debug)]
pub struct Formula {
    pub value: Node,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Leaf(TermKind),
    Place(Location),
    Binary(Operator, Arc<[Formula; 2]>),
}

impl Formula {
    pub fn leaves(&self) -> usize {
        if let Shape::Binary(_, sides) = &self.shape { sides[0].leaves() + sides[1].leaves() } else { 1 }
    }
}

/// `sources` are as [`Observer::made_from`] takes them, and `mask` makes a value a bit pattern. A read `is_own` if
/// the step itself has written the value. A store's `alu` is the word in which its calculation may be shown.
#[derive(Clone, Debug)]
pub enum Note {
    Read { location: Location, mask: u32, value: Node, is_address: bool, is_own: bool },
    Write { location: Location, mask: u32, old: Node, new: Node, is_result: bool, sources: u64 },
    Input { mask: u32, value: Node },
    Jump { kind: Control, target: Node, taken: bool, sources: u64 },
    Output { sources: u64 },
    Constant(u32),
    Store { location: Location, formula: Formula, stored: Option<Node>, alu: Option<Word> },
    Explain(fn(Term) -> Action, Formula),
    Halt,
}

impl Note {
    /// The nodes that it needs at less detail than `Formulas`, or `None` if it is not told at that detail.
    pub fn nodes(&self, detail: Detail) -> Option<Vec<Node>> {
        let (location, values) = match *self {
            Note::Read { is_own: true, .. } if detail == Detail::Sources => return None,
            Note::Read { location, value, .. } => (location, vec![value]),
            Note::Write { location, old, new, .. } => (location, vec![old, new]),
            Note::Input { value, .. } => return Some(vec![value]),
            Note::Jump { target, .. } if detail == Detail::Sources => return Some(vec![target]),
            Note::Output { .. } => return Some(Vec::new()),
            _ => return None,
        };
        let address = if let Location::Memory(address, _) = location { Some(address) } else { None };
        Some(values.into_iter().filter(|_| detail == Detail::Values).chain(address).collect())
    }
}

pub struct Notes {
    pub notes: Vec<Note>,
    /// Where each node is kept.
    pub homes: Vec<Operand>,
    pub explains: bool,
    /// The sources that an observer assumes until it is told others: all the reads.
    pub assumed: u64,
}

impl Notes {
    #[inline(always)]
    fn bits(&self, node: Node, values: &Values) -> u32 {
        values[usize::from(self.homes[node.0].slot)] as u32
    }

    #[inline(always)]
    fn place(&self, location: Location, values: &Values) -> Place {
        match location {
            Location::Register(slot) => Place::Register(slot),
            Location::Memory(address, cells) => Place::Memory { address: self.bits(address, values), cells },
        }
    }

    /// `text` has the address and the content of each cell that the step has printed.
    #[inline(never)]
    pub fn tell<O: Observer>(&self, values: &Values, text: &[(u32, u32)], bus: &mut Bus<O>) {
        let pattern = |node, mask| if O::TRACKS_SOURCES { 0 } else { self.bits(node, values) & mask };
        let mut assumed = self.assumed;
        let mut made_from = |bus: &mut Bus<O>, sources| {
            if std::mem::replace(&mut assumed, sources) != sources {
                bus.made_from(sources);
            }
        };
        for note in &self.notes {
            match *note {
                Note::Read { location, mask, value, is_address, .. } => {
                    let (place, pattern) = (self.place(location, values), pattern(value, mask));
                    if is_address { bus.read_address(place, pattern) } else { _ = bus.read(place, pattern) }
                }
                Note::Write { location, mask, old, new, is_result, sources } => {
                    let place = self.place(location, values);
                    let (old, new) = (pattern(old, mask), pattern(new, mask));
                    if is_result {
                        made_from(bus, sources);
                        bus.wrote(place, old, new);
                    } else {
                        bus.advanced(place, old, new);
                    }
                }
                Note::Input { mask, value } => _ = bus.took_input(pattern(value, mask)),
                Note::Jump { kind, target, taken, sources } => {
                    made_from(bus, sources);
                    bus.go(kind, &mut 0_u32, self.bits(target, values), taken, None);
                }
                Note::Output { sources } => {
                    text.iter().for_each(|&(address, pattern)| _ = bus.read(Place::cell(address), pattern));
                    bus.made_from(sources);
                }
                Note::Constant(pattern) => _ = bus.constant(pattern),
                _ => {}
            }
        }
        if self.explains {
            self.calculation(values).into_iter().for_each(|calculation| bus.calculated(calculation));
            bus.explain(self.actions(values));
        }
    }

    fn term(&self, formula: &Formula, values: &Values) -> Term {
        let kind = match &formula.shape {
            Shape::Leaf(kind) => kind.clone(),
            Shape::Place(location) => TermKind::Place(self.place(*location, values)),
            Shape::Binary(operator, sides) => {
                TermKind::Binary(*operator, Box::new(sides.each_ref().map(|side| self.term(side, values))))
            }
        };
        Term::new(kind, self.homes[formula.value.0].read(values))
    }

    fn actions(&self, values: &Values) -> Vec<Action> {
        let action = |note: &Note| match note {
            Note::Store { location, formula, stored, .. } => Some(Action::Store {
                place: self.place(*location, values),
                term: self.term(formula, values),
                stored: stored.map(|stored| self.homes[stored.0].read(values) as i64),
            }),
            Note::Explain(action, formula) => Some(action(self.term(formula, values))),
            Note::Halt => Some(Action::Halt),
            _ => None,
        };
        self.notes.iter().filter_map(action).collect()
    }

    /// What the ALU shows: the first calculation that overflows, or else the first.
    fn calculation(&self, values: &Values) -> Option<Calculation> {
        let value = |node: Node| i64::try_from(self.homes[node.0].read(values)).ok();
        let shown = self.notes.iter().filter_map(|note| {
            let Note::Store { formula: Formula { value: exact, shape }, alu, .. } = note else { return None };
            let (Shape::Binary(operator, sides), &Some(word)) = (shape, alu) else { return None };
            let fits = value(*exact).is_some_and(|exact| word.holds(exact));
            Some((calculation(*operator, value(sides[0].value)?, value(sides[1].value)?, word)?, fits))
        });
        shown.min_by_key(|&(_, fits)| fits).map(|(calculation, _)| calculation)
    }
}

/// An operation as a calculation in this word, if it can be shown as one.
fn calculation(operator: Operator, left: i64, right: i64, word: Word) -> Option<Calculation> {
    let (operation, right) = match operator {
        // Adding −1 to a word without a sign is taking 1 away.
        Operator::Add if right < 0 && !word.signed => (Operation::Subtract, right.checked_neg()?),
        Operator::Add => (Operation::Add, right),
        Operator::Subtract => (Operation::Subtract, right),
        Operator::Multiply => (Operation::Multiply, right),
        Operator::Divide => (Operation::Divide, right),
        Operator::BitAnd => (Operation::And, right),
        Operator::BitOr => (Operation::Or, right),
        Operator::BitXor => (Operation::Xor, right),
        Operator::ShiftLeft if right < 32 => (Operation::ShiftLeft, right),
        Operator::ShiftRight if right < 32 => (Operation::ShiftRight, right),
        _ => return None,
    };
    let fits = word.holds(left) && word.holds(right);
    fits.then(|| Calculation { operation, word, left: word.wrap(left), right: word.wrap(right) })
}
