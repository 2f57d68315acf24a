//! How a step's values came about, for machines whose instructions can be any formula.

use super::bus::Origin;
use crate::backend::text::expression::Operator;
use crate::backend::vm::state::Place;

/// A formula with the values that it had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Value { origin: Origin, value: i64 },
    Binary { operator: Operator, sides: Box<[Term; 2]>, value: i64 },
}

impl Term {
    pub fn value(&self) -> i64 {
        match self {
            Term::Value { value, .. } | Term::Binary { value, .. } => *value,
        }
    }

    /// Where its values came from, from left to right.
    pub fn origins(&self) -> Vec<Origin> {
        self.leaves().into_iter().map(|(origin, _)| origin).collect()
    }

    pub fn leaves(&self) -> Vec<(Origin, i64)> {
        match self {
            Term::Value { origin, value } => vec![(*origin, *value)],
            Term::Binary { sides, .. } => sides.iter().flat_map(Term::leaves).collect(),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Term::Value { .. } => 1,
            Term::Binary { sides, .. } => 1 + sides[0].size() + sides[1].size(),
        }
    }
}

/// One thing that a step did, in the order of doing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    /// `stored` is `None` for a register that ignores writes.
    Stores {
        place: Place,
        term: Term,
        stored: Option<i64>,
    },
    /// Works out a value only for the flags.
    Tests(Term),
    Decides {
        term: Term,
        holds: bool,
    },
    Prints(Term),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Working {
    pub clauses: Vec<Clause>,
    /// What it took from the input were characters, not numbers.
    pub reads_characters: bool,
    /// The instruction halts the machine, as opposed to being its last.
    pub halts: bool,
}

impl Working {
    /// The conditions that the step tested.
    pub fn conditions(&self) -> impl Iterator<Item = &Term> {
        self.clauses
            .iter()
            .filter_map(|clause| if let Clause::Decides { term, .. } = clause { Some(term) } else { None })
    }
}
