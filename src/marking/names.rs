//! Makes sure that the names in a case mean in a student's program what the teacher meant.
//!
//! The debugger is generous: without a variable `c` it takes the register C, and it takes a label for its
//! address. A mark must not rest on such a guess.

use crate::backend::{Addressing, Error, ErrorKind, Expression, MachineState, Program};
use crate::support::printable::quoted;
use crate::teaching::numbers::Entry;

const MAX_LISTED: usize = 20;

/// Why a part of a case does not suit a program.
#[derive(Debug, thiserror::Error)]
pub enum NameError {
    #[error("the program has no variable {}{hint}; {}", quoted(.name), listed(.variables))]
    NoVariable { name: String, hint: String, variables: Vec<String> },
    #[error("{value} does not fit: {name} holds {range}")]
    DoesNotFit { value: i64, name: String, range: String },
    #[error(transparent)]
    Other(#[from] Error),
}

fn listed(variables: &[String]) -> String {
    match variables.len() {
        0 => "it has none".into(),
        1..=MAX_LISTED => format!("its variables are {}", variables.join(", ")),
        _ => format!("its variables are {}, …", variables[..MAX_LISTED].join(", ")),
    }
}

/// Whether programs for this machine can name their own places.
pub fn can_have_variables(program: &Program) -> bool {
    program.architecture().addressing != Addressing::InstructionNumbers
        || program.machine().instructions().iter().any(|row| row.is_directive())
}

pub fn resolve(program: &Program, text: &str) -> Result<Expression, NameError> {
    let no_variable = |name: &str, hint: String| NameError::NoVariable {
        name: name.into(),
        hint,
        variables: program.variables().map(|(name, _)| name.into()).collect(),
    };
    let expression = Expression::parse(program, text).map_err(|error| {
        let name = error.span().and_then(|span| text.get(span));
        match name.filter(|name| !text.contains(&format!("{name}["))) {
            Some(name) if error.kind() == ErrorKind::UnknownName && can_have_variables(program) => {
                no_variable(name, String::new())
            }
            _ => error.into(),
        }
    })?;
    let names = Expression::value_names(program, text)?;
    let is_about_addresses = names.iter().any(|name| name.trim_start_matches('$').eq_ignore_ascii_case("pc"));
    for name in names {
        let registers = || program.architecture().named_places().map(|(register, _)| register);
        let declared = program.data_symbol(&name).map(|symbol| program.word_at(symbol.address));
        let is_variable = program.variables().any(|(_, place)| Some(place) == declared);
        if is_variable || registers().any(|register| register == name) {
            continue;
        }
        if let Some(register) = registers().find(|register| register.eq_ignore_ascii_case(&name)) {
            if can_have_variables(program) {
                return Err(no_variable(&name, format!(" (the register is written `{register}`)")));
            }
        } else if declared.is_some() {
            return Err(no_variable(&name, " (that is a text)".into()));
        } else if program.label(&name).is_some() && !is_about_addresses {
            return Err(no_variable(&name, " (that is a label)".into()));
        }
    }
    Ok(expression)
}

/// What an `expect` wants, and what it finds. As in `set`, -1 is 255 for a place of 8 bits.
pub fn wanted_and_found(state: MachineState, entry: &Entry) -> Result<(i64, i64), NameError> {
    let expression = resolve(state.program(), &entry.name)?;
    let found = state.evaluate(&expression)?;
    let Some(place) = state.place_of(&expression)? else { return Ok((entry.value, found)) };
    let word = state.program().architecture().word_of(place);
    match word.constant(entry.value) {
        Some(pattern) => Ok((word.value(pattern), found)),
        // The bits of a negative number, such as 0xFFFFFFFF.
        None if word.is_binary() && (0..word.modulus()).contains(&entry.value) => {
            Ok((word.value(word.wrap(entry.value)), found))
        }
        None => {
            Err(NameError::DoesNotFit { value: entry.value, name: entry.name.clone(), range: word.range() })
        }
    }
}
