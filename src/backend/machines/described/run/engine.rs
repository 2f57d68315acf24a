//! A described machine's program, as the rest of the debugger sees it.

use super::core::{Compiled, Interpreted};
use super::error::{ExecError, format_cell};
use super::interpreter::perform;
use super::loaded::Loaded;
use super::step::StateBefore;
use crate::backend::vm::architecture::{Architecture, InputKind};
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::{Engine, Probe};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::listing::AddressNames;
use crate::backend::vm::state::Snapshot;
use crate::backend::vm::state::State;

pub struct DescribedEngine {
    compiled: Compiled,
    architecture: Architecture,
}

impl DescribedEngine {
    pub fn new(loaded: Loaded, architecture: Architecture) -> DescribedEngine {
        DescribedEngine { compiled: Compiled::new(loaded), architecture }
    }

    fn error(&self, snapshot: &Snapshot, waiting: &str) -> Option<ExecError<'_>> {
        perform(&self.compiled.loaded, before(snapshot, Input { text: waiting, ended: false }), None).err()
    }
}

fn before<'a>(snapshot: &'a Snapshot, input: Input<'a>) -> StateBefore<'a> {
    let State { pc, registers, memory, .. } = &snapshot.state;
    StateBefore {
        pc: *pc,
        registers,
        memory: memory.as_chunks().0,
        input,
        call: snapshot.calls.frames().last().copied(),
    }
}

impl Engine for DescribedEngine {
    fn run(&self, snapshot: &mut Snapshot, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        let Probe::Record(effects) = probe else { return self.compiled.run(snapshot, input, budget, probe) };
        if !snapshot.state.halted {
            let waiting = Input { text: input.waiting(&snapshot.counters), ..input };
            perform(
                &self.compiled.loaded,
                before(snapshot, waiting),
                Some(effects.actions.insert(Vec::new())),
            )?;
        }
        Interpreted(&self.compiled).run(snapshot, input, budget, Probe::Record(effects))
    }

    fn normalize(&self, state: &mut State) {
        let parts = &self.compiled.loaded.description.parts;
        for (slot, &start) in (0..).zip(&parts.starts).filter(|&(slot, _)| parts.is_read_only(slot)) {
            state.registers[usize::from(slot)] = start;
        }
        self.compiled.normalize(state);
    }

    fn decode(&self, state: &State, address: u32, names: &AddressNames) -> Option<String> {
        let loaded = Some(&self.compiled.loaded).filter(|loaded| loaded.is_in_memory())?;
        Some(match loaded.fetch(state.memory.as_chunks().0, address) {
            Ok(decoded) => loaded.description.disassemble(&decoded, address, names),
            Err(_) if address >= loaded.description.parts.addressable_cells => String::new(),
            Err(_) => format_cell(&self.architecture, state, address),
        })
    }

    fn fault_cause(&self, snapshot: &Snapshot, waiting: &str) -> Option<String> {
        self.error(snapshot, waiting)?.cause(
            &self.compiled.loaded,
            &self.architecture,
            &snapshot.state,
            waiting,
        )
    }

    fn wanted_input(&self, snapshot: &Snapshot) -> Option<InputKind> {
        match self.error(snapshot, "")? {
            ExecError::NeedsInput(kind) => Some(kind),
            _ => None,
        }
    }
}
