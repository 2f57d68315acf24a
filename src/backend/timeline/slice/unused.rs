//! Finds results that nothing used. A store to the wrong place, or a load in place of a store, is in no
//! slice, but it leaves such a result behind.

use std::collections::{HashMap, HashSet};

use crate::backend::timeline::history::History;
use crate::backend::vm::exec::bus::Origin;
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::listing::Region;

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
        for effects in &steps {
            for read in effects.reads.iter().chain(&effects.addresses) {
                let Origin::Place(place) = read.origin else { continue };
                used.extend(architecture.slots(place).filter_map(|slot| writers.get(&slot).copied()));
            }
            for write in effects.writes.iter().filter(|write| write.is_result) {
                writers.extend(architecture.slots(write.place).map(|slot| (slot, effects.address)));
                // A store into the code is read when that runs.
                let is_code = write
                    .place
                    .address()
                    .is_some_and(|address| program.region_at(&program.initial, address) == Region::Code);
                used.extend(is_code.then_some(effects.address));
            }
        }
        let is_over = steps.last().is_some_and(|effects| effects.halted)
            || (last <= step + REACH && self.faults_at(last));
        if !is_over {
            used.extend(writers.values().copied());
        } else if !architecture.has_output {
            // The variables are then the program's answer.
            let slots = program.variables().flat_map(|(_, place)| architecture.slots(place));
            used.extend(slots.filter_map(|slot| writers.get(&slot).copied()));
        }
        let is_unused = |effects: &&Effects| {
            effects.step() <= step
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

    fn faults_at(&self, step: u64) -> bool {
        matches!(self.log.record(self.program(), &mut self.snapshot_at(step)), Err(Blocked::Fault(_)))
    }
}
