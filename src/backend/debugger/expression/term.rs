//! An expression whose names are resolved, and how it is computed.

use std::ops::Range;

use crate::backend::debugger::derived;
use crate::backend::debugger::error::{Error, Problem};
use crate::backend::text::expression::{ArithmeticError, Operator};
use crate::backend::timeline::history::History;
use crate::backend::vm::architecture::FlagMeaning;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};
use crate::backend::vm::word::Word;

#[derive(Clone, Debug)]
pub(super) enum Term {
    Number(i64),
    /// A text constant, which computes as its address.
    Text(u32),
    Place(Place, Word),
    Derived(FlagMeaning),
    Steps,
    Overflows,
    Counter,
    /// `mem[i]` or `word[i]`, and how many cells it takes.
    Indexed(u8, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    Choice(Box<[Expression; 3]>),
}

/// An expression with C's operators, whose names are resolved in one program.
/// [`MachineState::evaluate`](crate::MachineState::evaluate) computes it.
#[derive(Clone, Debug)]
pub struct Expression {
    pub(super) term: Term,
    /// Its bytes in the text that it was read from.
    pub(super) span: Range<usize>,
}

/// What an expression is computed from.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub snapshot: &'a Snapshot,
    /// Only derived flags need it.
    pub history: Option<&'a History>,
}

impl<'a> Scope<'a> {
    pub fn without_history(program: &'a Program, snapshot: &'a Snapshot) -> Scope<'a> {
        Scope { program, snapshot, history: None }
    }

    pub fn new(history: &'a History, snapshot: &'a Snapshot) -> Scope<'a> {
        Scope { program: history.program(), snapshot, history: Some(history) }
    }
}

/// Why a part has no value. It is small, since a condition may be computed in every round of a long loop.
#[derive(Clone, Copy)]
enum Undefined {
    Arithmetic(ArithmeticError),
    OutsideMemory,
    NoHistory,
}

type Computed<'a, T> = Result<T, (&'a Expression, Undefined)>;

fn error(scope: Scope, (culprit, undefined): (&Expression, Undefined)) -> Error {
    let problem = match undefined {
        Undefined::Arithmetic(error) => Problem::Arithmetic(error),
        Undefined::OutsideMemory => Problem::OutsideMemory { cells: scope.program.architecture.cells() },
        Undefined::NoHistory => Problem::NoHistory,
    };
    problem.at(culprit.span.clone())
}

impl Expression {
    /// Computes with whole numbers of 64 bits, which do not wrap as the machine's do.
    pub(in crate::backend) fn evaluate(&self, scope: Scope) -> Result<i64, Error> {
        self.value(&scope).map_err(|undefined| error(scope, undefined))
    }

    /// `None` where it cannot be computed.
    #[inline]
    pub(in crate::backend) fn value_in(&self, scope: Scope) -> Option<i64> {
        self.value(&scope).ok()
    }

    /// Numbers and places, the commonest parts, are computed without a call.
    #[inline(always)]
    fn value(&self, scope: &Scope) -> Computed<'_, i64> {
        match self.term {
            Term::Number(number) => Ok(number),
            Term::Place(place, word) => {
                Ok(word.value(scope.program.architecture.read(&scope.snapshot.state, place)))
            }
            _ => self.compute(scope),
        }
    }

    fn compute(&self, scope: &Scope) -> Computed<'_, i64> {
        let Scope { program, snapshot, history } = *scope;
        match &self.term {
            Term::Number(_) | Term::Place(..) => self.value(scope),
            Term::Text(address) => Ok((*address).into()),
            Term::Derived(flag) => {
                Ok(derived::is_set_at(*flag, history.ok_or((self, Undefined::NoHistory))?, snapshot.step())
                    .into())
            }
            Term::Steps => Ok(snapshot.step() as i64),
            Term::Overflows => Ok(snapshot.counters.overflows as i64),
            Term::Counter => Ok(snapshot.state.pc.into()),
            Term::Indexed(cells, index) => {
                Ok(program.architecture.value(&snapshot.state, index.cell(*cells, scope)?))
            }
            Term::Choice(parts) => parts[if parts[0].value(scope)? != 0 { 1 } else { 2 }].value(scope),
            Term::Binary(operator, sides) => {
                let left = sides[0].value(scope)?;
                match (operator, left != 0) {
                    (Operator::And, false) | (Operator::Or, true) => Ok((left != 0).into()),
                    _ => operator
                        .apply(left, sides[1].value(scope)?)
                        .map_err(|error| (self, Undefined::Arithmetic(error))),
                }
            }
        }
    }

    /// The place that this is the address of.
    fn cell(&self, cells: u8, scope: &Scope) -> Computed<'_, Place> {
        let address = u32::try_from(self.value(scope)?)
            .ok()
            .filter(|&address| address < scope.program.architecture.cells());
        address.map(|address| Place::Memory { address, cells }).ok_or((self, Undefined::OutsideMemory))
    }

    /// The register, flag, variable or cell that this names, if it names one.
    pub(in crate::backend) fn as_place(&self, scope: Scope) -> Result<Option<Place>, Error> {
        match &self.term {
            Term::Place(place, _) => Ok(Some(*place)),
            Term::Indexed(cells, index) => {
                index.cell(*cells, &scope).map(Some).map_err(|undefined| error(scope, undefined))
            }
            _ => Ok(None),
        }
    }

    /// Like [`Expression::as_place`], where a place is needed.
    pub(in crate::backend) fn to_place(&self, scope: Scope) -> Result<Place, Error> {
        let architecture = &scope.program.architecture;
        self.as_place(scope)?.ok_or_else(|| {
            let register =
                architecture.registers.first().map_or("pc".into(), |register| register.name.to_string());
            let problem = match self.term {
                Term::Derived(_) => Problem::DerivedFlag,
                _ => Problem::NotAPlace { register, has_memory: architecture.memory.is_some() },
            };
            problem.at(self.span.clone())
        })
    }

    /// The address of the text constant that this names, if it names one.
    pub(in crate::backend) fn as_text(&self) -> Option<u32> {
        if let Term::Text(address) = self.term { Some(address) } else { None }
    }

    /// Whether it is just `pc`.
    pub fn is_counter(&self) -> bool {
        matches!(self.term, Term::Counter)
    }

    /// The places whose values alone decide its value; `None` where anything else does too.
    pub(in crate::backend) fn inputs(&self) -> Option<Vec<Place>> {
        let of_all = |parts: &[Expression]| parts.iter().map(Expression::inputs).collect::<Option<Vec<_>>>();
        match &self.term {
            Term::Number(_) | Term::Text(_) => Some(Vec::new()),
            Term::Place(place, _) => Some(vec![*place]),
            Term::Binary(_, sides) => Some(of_all(&sides[..])?.concat()),
            Term::Choice(parts) => Some(of_all(&parts[..])?.concat()),
            Term::Derived(_) | Term::Steps | Term::Overflows | Term::Counter | Term::Indexed(..) => None,
        }
    }
}
