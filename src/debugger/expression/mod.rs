//! Expressions with C's operators, for `print`, `display`, `set` and conditions.

mod parse;

use std::ops::Range;

use crate::commands::format::{self, Format};
use crate::commands::reply::Failure;
use crate::machine::program::Program;
use crate::machine::state::{Moment, Place};
use crate::machine::word::Word;
use crate::timeline::can_hold;
pub use parse::{MAX_DEPTH, MAX_TOKENS, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Binary {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Debug)]
enum Term {
    Number(i64),
    Place(Place, Word),
    Steps,
    Overflows,
    Counter,
    /// `mem[i]` or `word[i]`, and how many cells it takes.
    Indexed(u8, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    Choice(Box<[Expression; 3]>),
}

#[derive(Clone, Debug)]
pub struct Expression {
    term: Term,
    /// Its bytes in the text that it was read from.
    span: Range<usize>,
}

impl Expression {
    pub fn parse(program: &Program, text: &str) -> Result<Expression, Failure> {
        parse::parse(program, text)
    }

    /// Computes with whole numbers of 64 bits, which do not wrap as the machine's do.
    #[inline]
    pub fn evaluate(&self, program: &Program, moment: &Moment) -> Result<i64, Failure> {
        self.value(program, moment).map_err(|(culprit, message)| Failure::at(culprit.span.clone(), message))
    }

    /// `None` where it cannot be computed.
    #[inline]
    pub fn is_true(&self, program: &Program, moment: &Moment) -> Option<bool> {
        self.value(program, moment).ok().map(|value| value != 0)
    }

    /// Leaves come without a call, since a condition may be tested at every round of a long loop.
    #[inline(always)]
    fn value(&self, program: &Program, moment: &Moment) -> Result<i64, (&Expression, &'static str)> {
        match self.term {
            Term::Number(number) => Ok(number),
            Term::Place(place, word) => Ok(word.value(program.architecture.read(&moment.state, place))),
            _ => self.compute(program, moment),
        }
    }

    fn compute(&self, program: &Program, moment: &Moment) -> Result<i64, (&Expression, &'static str)> {
        match &self.term {
            Term::Number(_) | Term::Place(..) => self.value(program, moment),
            Term::Steps => Ok(moment.step() as i64),
            Term::Overflows => Ok(moment.tally.overflows as i64),
            Term::Counter => Ok(moment.state.pc.into()),
            Term::Indexed(cells, index) => {
                Ok(program.architecture.value(&moment.state, index.cell(*cells, program, moment)?))
            }
            Term::Choice(parts) => {
                parts[if parts[0].value(program, moment)? != 0 { 1 } else { 2 }].value(program, moment)
            }
            Term::Binary(operator, sides) => {
                let left = sides[0].value(program, moment)?;
                match (operator, left != 0) {
                    (Binary::And, false) | (Binary::Or, true) => Ok((left != 0).into()),
                    _ => apply(*operator, left, sides[1].value(program, moment)?)
                        .map_err(|message| (self, message)),
                }
            }
        }
    }

    /// The place that this is the address of.
    fn cell(
        &self,
        cells: u8,
        program: &Program,
        moment: &Moment,
    ) -> Result<Place, (&Expression, &'static str)> {
        let address = u32::try_from(self.value(program, moment)?)
            .ok()
            .filter(|&address| address < program.architecture.cells());
        address
            .map(|address| Place::Memory { address, cells })
            .ok_or((self, "this address is outside the memory"))
    }

    /// The register, flag, variable or cell that this names, if it names one.
    pub fn as_place(&self, program: &Program, moment: &Moment) -> Result<Option<Place>, Failure> {
        match &self.term {
            Term::Place(place, _) => Ok(Some(*place)),
            Term::Indexed(cells, index) => {
                index.cell(*cells, program, moment).map(Some).map_err(|(culprit, message)| {
                    Failure::at(
                        culprit.span.clone(),
                        format!("{message}, which goes from 0 to {}", program.architecture.cells() - 1),
                    )
                })
            }
            _ => Ok(None),
        }
    }

    /// The value as `print` shows it.
    pub fn show(
        &self,
        program: &Program,
        moment: &Moment,
        format: Option<Format>,
    ) -> Result<String, Failure> {
        let place = self.as_place(program, moment)?;
        let value = self.evaluate(program, moment)?;
        let word = place.map_or(program.architecture.word, |place| program.architecture.word_of(place));
        let pattern = word.constant(value).or_else(|| u32::try_from(value).ok().filter(|_| word.bits == 32));
        Ok(match (format, pattern) {
            (Some(Format::Signed), _) if place.is_none() => value.to_string(),
            (Some(format), Some(pattern)) => format.show(word, pattern),
            (Some(Format::Hex), None) => format!("{value:#X}"),
            (Some(Format::Binary), None) => format!("{value:#b}"),
            _ => match place.and_then(|_| format::other_reading(word, word.wrap(value))) {
                Some(other) => format!("{value} ({other})"),
                None => value.to_string(),
            },
        })
    }
}

#[inline(always)]
fn apply(operator: Binary, left: i64, right: i64) -> Result<i64, &'static str> {
    let shift = u32::try_from(right).ok().filter(|&bits| bits < 63);
    let result = match operator {
        Binary::Divide | Binary::Remainder if right == 0 => return Err("this divides by zero"),
        Binary::ShiftLeft | Binary::ShiftRight if shift.is_none() => {
            return Err("a shift goes by 0 to 62 bits");
        }
        Binary::Or | Binary::And => Some((right != 0).into()),
        Binary::BitOr => Some(left | right),
        Binary::BitXor => Some(left ^ right),
        Binary::BitAnd => Some(left & right),
        Binary::Equal => Some((left == right).into()),
        Binary::Unequal => Some((left != right).into()),
        Binary::Less => Some((left < right).into()),
        Binary::AtMost => Some((left <= right).into()),
        Binary::Greater => Some((left > right).into()),
        Binary::AtLeast => Some((left >= right).into()),
        Binary::ShiftLeft => shift.and_then(|bits| left.checked_mul(1 << bits)),
        Binary::ShiftRight => shift.map(|bits| left >> bits),
        Binary::Add => left.checked_add(right),
        Binary::Subtract => left.checked_sub(right),
        Binary::Multiply => left.checked_mul(right),
        Binary::Divide => left.checked_div(right),
        Binary::Remainder => left.checked_rem(right),
    };
    result.ok_or("this does not fit in 64 bits")
}

/// Reads the name of a register, flag, variable or cell.
pub fn place(program: &Program, moment: &Moment, text: &str) -> Result<Place, Failure> {
    let expression = Expression::parse(program, text)?;
    expression.as_place(program, moment)?.ok_or_else(|| {
        let first = &program.architecture.registers[0].name;
        let cell = if program.architecture.memory.is_some() {
            ", a variable, or a cell such as `mem[3]`"
        } else {
            ""
        };
        Failure::at(
            expression.span,
            format!("this is a value, not a place; name a register such as `{first}`{cell}"),
        )
    })
}

/// Reads `PLACE = EXPR`, and checks that the place can hold the value.
pub fn assignment(program: &Program, moment: &Moment, text: &str) -> Result<(Place, u32), Failure> {
    let (name, value) =
        text.split_once('=').ok_or_else(|| Failure::at(0..text.len(), "write it as `PLACE = VALUE`"))?;
    let (place, offset) = (place(program, moment, name)?, name.len() + 1);
    let value = Expression::parse(program, value).and_then(|expression| expression.evaluate(program, moment));
    let value = value.map_err(|failure| failure.within(text, offset))?;
    let (word, name) = (program.architecture.word_of(place), program.place_name(place));
    let too_large =
        || Failure::at(offset..text.len(), format!("{value} does not fit: {name} holds {}", word.range()));
    let pattern = word.constant(value).ok_or_else(too_large)?;
    if can_hold(program, &moment.state, place, pattern) {
        Ok((place, pattern))
    } else {
        Err(Failure::at(
            0..offset - 1,
            format!("{name} always follows a register; set that register instead"),
        ))
    }
}
