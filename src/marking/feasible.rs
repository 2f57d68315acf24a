//! Finds the cases that no program for the spec's machine could pass.

use super::names::{self, NameError};
use super::spec::Spec;
use crate::backend::{ErrorKind, Program};
use crate::support::number;
use crate::support::printable::quoted;
use crate::support::toml::Mistakes;

/// Tries the cases on the machine's shortest program. A spec that names no machine has nothing to try.
pub fn check(spec: &Spec, mistakes: &mut Mistakes) {
    let Some(machine) = &spec.options.machine else { return };
    let lines = machine.template().lines().map(String::from).collect();
    let program = Program::assemble(machine, lines, &spec.options);
    let state = program.initial_state();
    for case in &spec.cases {
        let start_values = case.set.iter().chain(&case.overrides).map(|entry| {
            let outcome = names::resolve(&program, &entry.name)
                .and_then(|_| Ok(state.assignment(&entry.assignment())?));
            (entry, outcome.err())
        });
        let end_values = case.expect.iter().map(|entry| (entry, names::wanted_and_found(state, entry).err()));
        for (entry, error) in start_values.chain(end_values) {
            match error {
                // Another program may have that variable, and other values to divide or index by.
                None | Some(NameError::NoVariable { .. }) => {}
                Some(NameError::Other(error)) if error.kind() == ErrorKind::Arithmetic => {}
                Some(NameError::Other(error))
                    if error.kind() == ErrorKind::OutOfRange && has_computed_index(&entry.name) => {}
                Some(error) => mistakes.report(&entry.site, format!("in {}: {error}", quoted(&entry.name))),
            }
        }
        let output = case.output.as_ref().filter(|output| !output.text.trim().is_empty());
        if let Some(output) = output.filter(|_| !program.architecture().has_output) {
            let cause = format!("{} has no output; check a variable with `expect`", machine.name());
            mistakes.report(&output.site, cause);
        }
    }
}

fn has_computed_index(text: &str) -> bool {
    text.split('[').skip(1).any(|rest| rest.split(']').next().and_then(number::parse).is_none())
}
