//! A described machine's program, as the rest of the debugger sees it.

use std::sync::{Arc, Mutex, PoisonError};

use super::cache::Cache;
use super::core::Lent;
use super::error::{ExecError, format_cell};
use super::loaded::Loaded;
use super::notes::Detail;
use super::op::Values;
use crate::backend::machines::described::model::analysis;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::{Engine, Footprint, Probe};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::listing::AddressNames;
use crate::backend::vm::state::{Snapshot, State};

/// A cache, and the values that its operations work on.
type Workspace = Box<(Cache, Box<Values>)>;

pub struct DescribedEngine {
    loaded: Arc<Loaded>,
    /// One for each [`Detail`]. A run takes it out, so a run on another thread makes its own and need not wait.
    workspaces: [Mutex<Option<Workspace>>; 4],
}

impl DescribedEngine {
    pub fn new(loaded: Loaded) -> DescribedEngine {
        DescribedEngine { loaded: Arc::new(loaded), workspaces: Default::default() }
    }

    /// Also returns the error of a step that could not run.
    fn run_lowered(
        &self,
        snapshot: &mut Snapshot,
        input: Input,
        budget: u64,
        probe: Probe,
    ) -> (Result<(), Blocked>, Option<ExecError>) {
        let (detail, watched) = match &probe {
            Probe::None | Probe::Addresses(..) | Probe::Count(_) => (Detail::Steps, &[][..]),
            Probe::WatchObserver(watches) | Probe::Tested(watches, _) => (Detail::Values, watches.places()),
            Probe::Flows(_) => (Detail::Sources, &[][..]),
            Probe::Record(_) => (Detail::Formulas, &[][..]),
        };
        let kept = || self.workspaces[detail as usize].lock().unwrap_or_else(PoisonError::into_inner);
        let taken = kept().take().filter(|workspace| workspace.0.code.watched == watched);
        let mut workspace = taken.unwrap_or_else(|| {
            // Allocated this way, its pages cost nothing until they are used.
            let values =
                vec![0; size_of::<Values>() / size_of::<i64>()].try_into().expect("it has that length");
            Box::new((Cache::new(self.loaded.clone(), detail, watched.into()), values))
        });
        let (cache, values) = &mut *workspace;
        let outcome = Lent(Mutex::new(Some((cache, values)))).run(snapshot, input, budget, probe);
        let error = workspace.0.error.take();
        *kept() = Some(workspace);
        (outcome, error)
    }

    /// Why the next instruction cannot run with this input.
    fn error(&self, snapshot: &Snapshot, waiting: &str) -> Option<ExecError> {
        let mut trial = Snapshot { calls: snapshot.calls.clone(), ..Snapshot::start(snapshot.state.clone()) };
        self.run_lowered(&mut trial, Input { text: waiting, ended: false }, 1, Probe::None).1
    }
}

impl Engine for DescribedEngine {
    fn run(&self, snapshot: &mut Snapshot, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        self.run_lowered(snapshot, input, budget, probe).0
    }

    fn normalize(&self, state: &mut State) {
        let parts = &self.loaded.description.parts;
        for (slot, &start) in (0..).zip(&parts.starts).filter(|&(slot, _)| parts.is_read_only(slot)) {
            state.registers[usize::from(slot)] = start;
        }
        state.halted |= state.pc >= self.loaded.end();
    }

    fn footprint(&self, state: &State, address: u32) -> Option<Footprint> {
        let description = &self.loaded.description;
        let footprint = |decoded| {
            let known = description.known(&decoded, address);
            analysis::footprint(&description.variants[decoded.variant].actions, &known, &description.parts)
        };
        Some(self.loaded.fetch(state.memory.as_chunks().0, address).map(footprint).unwrap_or_default())
    }

    fn decode(&self, state: &State, address: u32, names: &AddressNames) -> Option<String> {
        let loaded = Some(&self.loaded).filter(|loaded| loaded.is_in_memory())?;
        Some(match loaded.fetch(state.memory.as_chunks().0, address) {
            Ok(decoded) => loaded.description.disassemble(&decoded, address, names),
            Err(_) if address >= loaded.description.parts.addressable_cells => String::new(),
            Err(_) => format_cell(&loaded.architecture, state, address),
        })
    }

    fn fault_cause(&self, snapshot: &Snapshot, waiting: &str) -> Option<String> {
        let Loaded { description, architecture, io, .. } = &*self.loaded;
        self.error(snapshot, waiting)?.cause(description, architecture, *io, &snapshot.state, waiting)
    }

    fn wanted_input(&self, snapshot: &Snapshot) -> Option<InputKind> {
        match self.error(snapshot, "")? {
            ExecError::NeedsInput(kind) => Some(kind),
            _ => None,
        }
    }
}
