//! The flags that a machine lacks, read off its last result so that every machine shows the same three.

use crate::backend::timeline::history::History;
use crate::backend::vm::architecture::{Architecture, FlagMeaning};
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::effects::Effects;

/// A result further back than this many steps is no longer the last.
const REACH: u64 = 64;

const DERIVED: [(&str, FlagMeaning); 3] =
    [("Z", FlagMeaning::Zero), ("N", FlagMeaning::Negative), ("O", FlagMeaning::Overflow)];

impl Architecture {
    /// The name and the meaning of each flag among zero, negative and overflow that the machine lacks.
    /// [`MachineState::is_derived_flag_set`](crate::MachineState::is_derived_flag_set) reads them.
    pub fn derived_flags(&self) -> impl Iterator<Item = (&'static str, FlagMeaning)> {
        DERIVED.into_iter().filter(|&(name, meaning)| {
            self.flags.iter().all(|own| own.meaning != meaning)
                && self.named_places().all(|(own, _)| own != name)
        })
    }
}

/// `recent` are the steps that led here, the latest first.
pub fn is_set<'a>(
    flag: FlagMeaning,
    architecture: &Architecture,
    recent: impl Iterator<Item = &'a Effects>,
) -> bool {
    let result = |effects: &'a Effects| {
        Some((effects, effects.result().filter(|write| !architecture.is_flag(write.place))?))
    };
    let Some((effects, write)) = recent.take(REACH as usize).find_map(result) else { return false };
    let word = architecture.word_of(write.place);
    let value = word.value(write.new);
    match flag {
        FlagMeaning::Zero => value == 0,
        FlagMeaning::Negative => value < 0 || (word.is_binary() && write.new >> (word.bits - 1) == 1),
        FlagMeaning::Overflow => effects.had(Event::Overflow),
        _ => false,
    }
}

pub fn is_set_at(flag: FlagMeaning, history: &History, step: u64) -> bool {
    let recent: Vec<Effects> =
        history.effects_of_each(step.saturating_sub(REACH) + 1..=step).flatten().collect();
    is_set(flag, &history.program().architecture, recent.iter().rev())
}
