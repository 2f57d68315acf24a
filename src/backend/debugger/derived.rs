//! The flags that a machine lacks, read off its last result so that every machine shows the same three.

use crate::backend::timeline::history::History;
use crate::backend::vm::architecture::{Architecture, FlagMeaning};
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::effects::Effects;

/// A result further back than this many steps is no longer the last.
const REACH: u64 = 64;

/// A flag that a machine lacks, and that is read off its last result instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DerivedFlag {
    /// The last result was 0.
    Zero,
    /// The last result was below 0, read as signed.
    Negative,
    /// The last result wrapped around.
    Overflow,
}

impl DerivedFlag {
    /// Those that the machine has no flag for.
    pub fn of(architecture: &Architecture) -> impl Iterator<Item = DerivedFlag> {
        let all = [
            (DerivedFlag::Zero, FlagMeaning::Zero),
            (DerivedFlag::Negative, FlagMeaning::Negative),
            (DerivedFlag::Overflow, FlagMeaning::Overflow),
        ];
        let is_lacking = |(flag, meaning): &(DerivedFlag, FlagMeaning)| {
            architecture.flags.iter().all(|own| own.meaning != *meaning)
                && architecture.named_places().all(|(name, _)| name != flag.name())
        };
        all.into_iter().filter(is_lacking).map(|(flag, _)| flag)
    }

    /// Its name in expressions.
    pub fn name(self) -> &'static str {
        match self {
            DerivedFlag::Zero => "Z",
            DerivedFlag::Negative => "N",
            DerivedFlag::Overflow => "O",
        }
    }

    /// `recent` are the steps that led here, the latest first.
    pub(super) fn is_set<'a>(
        self,
        architecture: &Architecture,
        recent: impl Iterator<Item = &'a Effects>,
    ) -> bool {
        let result = |effects: &'a Effects| {
            Some((effects, effects.result().filter(|write| !architecture.is_flag(write.place))?))
        };
        let Some((effects, write)) = recent.take(REACH as usize).find_map(result) else { return false };
        let word = architecture.word_of(write.place);
        match self {
            DerivedFlag::Zero => word.value(write.new) == 0,
            DerivedFlag::Negative => {
                word.value(write.new) < 0 || (word.is_binary() && write.new >> (word.bits - 1) == 1)
            }
            DerivedFlag::Overflow => effects.had(Event::Overflow),
        }
    }

    pub(super) fn is_set_at(self, history: &History, step: u64) -> bool {
        let recent: Vec<Effects> =
            history.effects_of_each(step.saturating_sub(REACH) + 1..=step).flatten().collect();
        self.is_set(&history.program().architecture, recent.iter().rev())
    }
}
