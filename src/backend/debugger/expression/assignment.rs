//! `PLACE = EXPR`, and the checks on a value that comes from outside.

use super::term::{Expression, Scope};
use crate::backend::debugger::error::{Error, Problem};
use crate::backend::timeline::start::can_hold;
use crate::backend::vm::state::Place;

/// Reads `PLACE = EXPR`, and checks that the place can hold the value.
pub fn parse(scope: Scope, text: &str) -> Result<(Place, u32), Error> {
    let (name, value) = text.split_once('=').ok_or_else(|| Problem::NoAssignment.at(0..text.len()))?;
    let offset = name.len() + 1;
    let place = Expression::parse(scope.program, name)?.to_place(scope)?;
    let value = Expression::parse(scope.program, value).and_then(|expression| expression.evaluate(scope));
    let pattern = pattern_for(scope, place, value.map_err(|error| error.shifted(offset))?);
    let pattern = pattern.map_err(|problem| match problem {
        Problem::DoesNotFit { .. } => problem.at(offset..text.len()),
        _ => problem.at(0..name.len()),
    })?;
    Ok((place, pattern))
}

/// The pattern that makes `place` hold `value`.
pub fn pattern_for(scope: Scope, place: Place, value: i64) -> Result<u32, Problem> {
    let Scope { program, snapshot, .. } = scope;
    let word = program.architecture.word_of(place);
    let name = program.place_name(place);
    match word.constant(value) {
        None => Err(Problem::DoesNotFit { value, name, min: word.min(), max: word.max() }),
        Some(pattern) if can_hold(program, &snapshot.state, place, pattern) => Ok(pattern),
        Some(_) => Err(Problem::FollowsRegister(name)),
    }
}
