//! Looks at the machine and its past, and changes nothing.

use super::error::{Error, Problem};
use super::expression::Expression;
use super::location::{Location, Site};
use super::state::{Frame, MachineState};
use super::{Debugger, Monitor};
use crate::backend::timeline::edit::Edit;
use crate::backend::timeline::search::PastWrite;
use crate::backend::vm::diagnosis::Diagnosis;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::Place;

/// A register, flag or variable at the present step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedValue {
    /// Its name in the source or the machine's manual.
    pub name: String,
    /// Where it lives.
    pub place: Place,
    /// What it holds. A flag holds 0 or 1.
    pub value: i64,
}

impl Debugger {
    /// The machine at the present step.
    pub fn state(&self) -> MachineState<'_> {
        MachineState {
            scope: self.scope(),
            timeline: Some(&self.timeline),
            waiting_input: self.waiting_input(),
        }
    }

    /// How many steps have run. A step is one machine instruction.
    pub fn steps(&self) -> u64 {
        self.now().step()
    }

    /// How many of them overflowed.
    pub fn overflows(&self) -> u64 {
        self.now().counters.overflows
    }

    /// Whether the program has halted at this step.
    pub fn is_halted(&self) -> bool {
        self.now().state.halted
    }

    /// The address or number of the next instruction.
    pub fn address(&self) -> u32 {
        self.now().state.pc
    }

    /// The file line of the next instruction; `None` after a halt, or outside the source.
    pub fn line(&self) -> Option<usize> {
        self.state().line()
    }

    /// The file line of the instruction at an address.
    pub fn line_at(&self, address: u32) -> Option<usize> {
        self.program().line_at(address)
    }

    /// Resolves a location in the program.
    pub fn site(&self, location: &Location) -> Result<Site, Error> {
        Site::of(self.program(), location)
    }

    /// The address of the first instruction at a location.
    pub fn address_of(&self, location: &Location) -> Result<u32, Error> {
        Ok(Site::of(self.program(), location)?.address)
    }

    /// The instruction that would run at an address now, which the program may have changed.
    pub fn instruction_at(&self, address: u32) -> Option<String> {
        Site::of(self.program(), &Location::Address(address)).ok()?;
        Some(self.program().instruction_at(&self.now().state, address))
    }

    /// What the program has printed so far; of a long output, the first 8 MiB.
    pub fn output(&self) -> &str {
        self.timeline.output()
    }

    /// What it has printed from byte `from` on. Past the first 8 MiB only the last few screenfuls are kept.
    pub fn output_since(&self, from: u64) -> &str {
        self.timeline.output_since(from)
    }

    /// All the input so far, read or not.
    pub fn input(&self) -> &str {
        self.timeline.input().text
    }

    /// The input that the program has yet to read.
    pub fn waiting_input(&self) -> &str {
        self.timeline.waiting_input()
    }

    /// Computes an expression with C's operators, such as `max - counter` or `mem[i] & 15`.
    pub fn evaluate(&self, expression: &str) -> Result<i64, Error> {
        Expression::parse(self.program(), expression)?.evaluate(self.scope())
    }

    /// The register, flag, variable or cell that a text such as `A`, `sum` or `mem[3]` names.
    pub fn place(&self, name: &str) -> Result<Place, Error> {
        Expression::parse(self.program(), name)?.to_place(self.scope())
    }

    /// The name of a place, as [`Debugger::place`] reads it.
    pub fn place_name(&self, place: Place) -> String {
        self.program().place_name(place)
    }

    /// The value that a place holds; 0 for a place that this machine lacks.
    pub fn read(&self, place: Place) -> i64 {
        self.own(place).map_or(0, |place| self.program().architecture.value(&self.now().state, place))
    }

    /// The places that a write or an override has changed at the present step.
    pub fn edited_places(&self) -> impl Iterator<Item = Place> {
        self.timeline.history().log.edits_at(self.steps()).iter().flat_map(Edit::places)
    }

    /// Checks that a place, which may come from another debugger, is one of this machine's.
    pub(super) fn own(&self, place: Place) -> Result<Place, Error> {
        let architecture = &self.program().architecture;
        let exists = match (place, architecture.memory) {
            (Place::Memory { address, cells }, Some(memory)) => {
                address < memory.cells && (cells == 1 || cells == memory.word_cells)
            }
            _ => architecture.named_places().any(|(_, own)| own == place),
        };
        if exists { Ok(place) } else { Err(Problem::ForeignPlace.into()) }
    }

    fn named(&self, name: &str, place: Place) -> NamedValue {
        NamedValue { name: name.into(), place, value: self.read(place) }
    }

    /// The machine's registers.
    pub fn registers(&self) -> Vec<NamedValue> {
        self.program()
            .architecture
            .registers
            .iter()
            .map(|register| self.named(&register.name, register.place))
            .collect()
    }

    /// The machine's flags.
    pub fn flags(&self) -> Vec<NamedValue> {
        self.program().architecture.flags.iter().map(|flag| self.named(&flag.name, flag.place)).collect()
    }

    /// The program's variables, in order of declaration.
    pub fn variables(&self) -> Vec<NamedValue> {
        self.program().variables().map(|(name, place)| self.named(name, place)).collect()
    }

    /// How many cells the memory has; 0 on a machine without any.
    pub fn memory_size(&self) -> u32 {
        self.program().architecture.cells()
    }

    /// The cell at an address; `None` outside the memory.
    pub fn cell(&self, address: u32) -> Option<Place> {
        (address < self.memory_size()).then(|| Place::cell(address))
    }

    /// The values on the machine's stack, the top first.
    pub fn stack(&self) -> Vec<Place> {
        self.program().architecture.stack_words(&self.now().state).collect()
    }

    /// Why the next instruction cannot run, in words that give the cause and the remedy.
    pub fn fault(&self) -> Option<Diagnosis> {
        let Err(Blocked::Fault(fault)) = self.timeline.preview() else { return None };
        Some(self.state().diagnose(fault))
    }

    /// The present position, then each call in progress from the innermost out. Of a very deep recursion
    /// only the outermost 65,536 calls are kept.
    pub fn frames(&self) -> Vec<Frame> {
        self.state().frames().collect()
    }

    /// The latest `max` writes to a place, the oldest first.
    pub fn writes(
        &self,
        place: Place,
        max: usize,
        monitor: &mut dyn Monitor,
    ) -> Result<Vec<PastWrite>, Error> {
        let pulse = &mut |progress| monitor.pulse(self, progress);
        Ok(self.timeline.history().writes(self.own(place)?, self.steps(), max, pulse)?)
    }
}
