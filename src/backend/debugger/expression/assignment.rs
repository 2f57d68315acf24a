//! `PLACE = EXPR`, and the checks on a value that comes from outside.

use super::term::{Expression, Scope};
use crate::backend::debugger::error::{Error, Problem};
use crate::backend::debugger::location::{Location, Site};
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

/// Reads `pc = ADDRESS`, and checks that the run can go there. Any other text gives `None`.
pub fn of_counter(scope: Scope, text: &str) -> Option<Result<u32, Error>> {
    let (name, value) = text.split_once('=')?;
    let offset = name.len() + 1;
    Expression::parse(scope.program, name).ok().filter(Expression::is_counter)?;
    let address = Expression::parse_address(scope.program, value).and_then(|address| address.evaluate(scope));
    Some(address.map_err(|error| error.shifted(offset)).and_then(|value| {
        let max = scope.program.statements().last().map_or(0, |last| last.address.into());
        let unfit = |_| Problem::DoesNotFit { value, name: "pc".into(), min: 0, max }.at(offset..text.len());
        Ok(Site::of(scope.program, &Location::Address(value.try_into().map_err(unfit)?))?.address)
    }))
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
