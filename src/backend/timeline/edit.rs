//! A change that reaches a run from outside.

use super::start::put;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, State};

/// It takes effect on arrival at its step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub step: u64,
    pub change: Change,
    /// The flags that changed with it, because they follow a register.
    followers: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The user's `set`.
    Set { place: Place, old: u32, new: u32 },
    /// The step stored `stored` over `old`, and `new` takes its place.
    Override { place: Place, old: u32, stored: u32, new: u32 },
    /// The user's `set pc`.
    Counter { old: u32, was_halted: bool, new: u32 },
}

impl Edit {
    /// Makes the change to `state`, and returns its record.
    pub fn make(program: &Program, state: &mut State, step: u64, change: Change) -> Edit {
        let architecture = &program.architecture;
        let flags = || architecture.flags.iter().map(|flag| flag.place);
        let before: Vec<u32> = flags().map(|flag| architecture.read(state, flag)).collect();
        let mut edit = Edit { step, change, followers: Vec::new() };
        edit.apply(program, state);
        let own = edit.value().map(|(place, _)| place);
        let follows =
            |&(flag, before): &(Place, u32)| Some(flag) != own && architecture.read(state, flag) != before;
        edit.followers = flags().zip(before).filter(follows).map(|(flag, _)| flag).collect();
        edit
    }

    /// The place that it gives a value, and that value.
    pub fn value(&self) -> Option<(Place, u32)> {
        match self.change {
            Change::Set { place, new, .. } | Change::Override { place, new, .. } => Some((place, new)),
            Change::Counter { .. } => None,
        }
    }

    pub fn is_override(&self) -> bool {
        matches!(self.change, Change::Override { .. })
    }

    /// The place that it gives a value, and those that changed with it.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.value().map(|(place, _)| place).into_iter().chain(self.followers.iter().copied())
    }

    pub fn apply(&self, program: &Program, state: &mut State) {
        match self.change {
            Change::Set { place, new, .. } | Change::Override { place, new, .. } => {
                put(program, state, place, new)
            }
            Change::Counter { new, .. } => {
                state.pc = new;
                state.halted = false;
                program.engine.normalize(state);
            }
        }
    }

    pub fn undo(&self, program: &Program, state: &mut State) {
        match self.change {
            Change::Set { place, old, .. } | Change::Override { place, stored: old, .. } => {
                put(program, state, place, old)
            }
            Change::Counter { old, was_halted, .. } => {
                state.pc = old;
                state.halted = was_halted;
            }
        }
    }
}
