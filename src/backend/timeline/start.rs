//! How a run begins, and how a value from outside gets into a machine.

use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, State};

#[derive(Clone, Debug, Default)]
pub struct Start {
    pub input: String,
    /// No more input will come.
    pub input_ended: bool,
    /// What places hold before the first step.
    pub values: Vec<(Place, u32)>,
    /// The first instruction to run, where that is not the program's own.
    pub counter: Option<u32>,
    /// Values that take the place of the program's first store to each place.
    pub overrides: Vec<(Place, u32)>,
}

impl Start {
    pub fn state(&self, program: &Program) -> State {
        let mut state = program.initial.clone();
        if let Some(address) = self.counter {
            (state.pc, state.halted) = (address, false);
            counter_register(program).into_iter().for_each(|place| put(program, &mut state, place, address));
        }
        self.values.iter().for_each(|&(place, pattern)| put(program, &mut state, place, pattern));
        state
    }
}

/// Writes a place, and updates whatever is derived from it.
pub fn put(program: &Program, state: &mut State, place: Place, pattern: u32) {
    program.architecture.write(state, place, pattern);
    program.engine.normalize(state);
}

/// Whether `place` would keep `pattern`. A flag that follows a register does not.
pub fn can_hold(program: &Program, state: &State, place: Place, pattern: u32) -> bool {
    let mut changed = state.clone();
    put(program, &mut changed, place, pattern);
    program.architecture.read(&changed, place) == pattern
}

/// The register that is the counter, on machines that let programs see it.
pub fn counter_register(program: &Program) -> Option<Place> {
    let moves_counter = |&place: &Place| {
        let mut state = program.initial.clone();
        let other = state.pc ^ 1;
        put(program, &mut state, place, other);
        state.pc == other
    };
    program.architecture.registers.iter().map(|register| register.place).find(moves_counter)
}
