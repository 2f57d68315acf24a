//! Finds results that nothing used. A store to the wrong place, or a load in place of a store, is in no
//! slice, but it leaves such a result behind.

use std::collections::{HashMap, HashSet};

use super::summary::MAX_INSTRUCTION_CELLS;
use crate::backend::timeline::history::History;
use crate::backend::vm::exec::action::Action;
use crate::backend::vm::exec::bus::Observer;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::listing::Region;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};

/// How many steps are looked at on either side of the one in question.
const REACH: u64 = 512;
const MAX_FOUND: usize = 3;

impl History {
    /// The instructions none of whose results was read, each as its latest step up to `step` and its address.
    /// The run is known up to `last`.
    pub fn unused_results(&self, step: u64, last: u64) -> Vec<(u64, u32)> {
        let program = self.program();
        let architecture = &program.architecture;
        let window = step.saturating_sub(REACH) + 1..=last.min(step + REACH);
        let steps: Vec<Effects> = self.effects_of_each(window).flatten().collect();
        // For each slot, the instruction whose result it holds.
        let mut writers: HashMap<usize, u32> = HashMap::new();
        let mut used = HashSet::new();
        let is_whole = last <= step + REACH;
        let refused = is_whole.then(|| self.refused_step(last)).flatten();
        for effects in steps.iter().chain(&refused) {
            // Data that runs as code is read too.
            let fetched = (effects.address..architecture.cells()).take(MAX_INSTRUCTION_CELLS as usize);
            let fetched = fetched.filter(|_| program.line_at(effects.address).is_none()).map(Place::cell);
            for place in effects.places_read().chain(fetched) {
                used.extend(architecture.slots(place).filter_map(|slot| writers.get(&slot).copied()));
            }
            for write in &effects.writes {
                let slots = || architecture.slots(write.place);
                if !write.is_result {
                    // A pointer moves on from the value that it had.
                    used.extend(slots().filter_map(|slot| writers.remove(&slot)));
                    continue;
                }
                writers.extend(slots().map(|slot| (slot, effects.address)));
                // A store into the code is read when that runs.
                let mut cells = slots().filter_map(|slot| slot.checked_sub(REGISTER_SLOTS));
                let is_code =
                    cells.any(|cell| program.region_at(&program.initial, cell as u32) == Region::Code);
                used.extend(is_code.then_some(effects.address));
            }
        }
        let is_over = refused.is_some() || (is_whole && steps.last().is_some_and(|effects| effects.halted));
        if !is_over {
            used.extend(writers.values().copied());
        } else if !architecture.has_output {
            // The variables are then the program's answer.
            let slots = program.variables().flat_map(|(_, place)| architecture.slots(place));
            used.extend(slots.filter_map(|slot| writers.get(&slot).copied()));
        }
        let is_unused = |effects: &&Effects| {
            // A step may print or test its own result.
            let tests = effects.actions.iter().flatten().any(|action| matches!(action, Action::Decide(_)));
            effects.step() <= step
                && !tests
                && effects.output.is_empty()
                && effects.result().is_some()
                && effects.jump.is_none()
                && program.line_at(effects.address).is_some()
                && used.insert(effects.address)
        };
        steps
            .iter()
            .rev()
            .filter(is_unused)
            .take(MAX_FOUND)
            .map(|effects| (effects.step(), effects.address))
            .collect()
    }

    /// If the instruction after `step` faults, what it read before it was refused.
    pub fn refused_step(&self, step: u64) -> Option<Effects> {
        let program = self.program();
        let mut snapshot = self.snapshot_at(step);
        let mut effects = Effects { address: snapshot.state.pc, ..Effects::default() };
        let outcome =
            program.engine.run(&mut snapshot, self.log.input_at(step), 1, Probe::Record(&mut effects));
        let Err(Blocked::Fault(fault)) = outcome else { return None };
        // A push or pop need not tell of its pointer as a read, yet that is what it has failed on.
        if let (Fault::EmptyStack | Fault::FullStack, Some(stack), []) =
            (fault, program.architecture.stack, &effects.addresses[..])
        {
            effects.read_address(stack.pointer, program.architecture.read(&snapshot.state, stack.pointer));
        }
        Some(effects)
    }
}
