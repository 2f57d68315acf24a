//! Finds the start values that a program overwrites before it reads them.

use super::run::{Limits, Run};
use super::start::Start;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Access, Touch, WatchObserver};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

/// Programs set their variables up at once, so a short run tells.
const MAX_STEPS: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LostValue {
    pub place: Place,
    /// The instruction that overwrote it.
    pub address: u32,
}

pub fn lost_values(program: &Program, start: &Start) -> Vec<LostValue> {
    let architecture = &program.architecture;
    let is_overridden = |place: &Place| start.overrides.iter().any(|(other, _)| other == place);
    let mut open: Vec<Place> =
        start.values.iter().map(|&(place, _)| place).filter(|place| !is_overridden(place)).collect();
    if open.is_empty() {
        return Vec::new();
    }
    let mut tripwire = WatchObserver::new(architecture);
    for &place in &open {
        tripwire.watch(architecture, place, Access::Read);
        tripwire.watch(architecture, place, Access::Write);
    }
    let mut run = Run::new(program, start, Limits { max_steps: Some(MAX_STEPS), prove_loops: false });
    let mut lost = Vec::new();
    while !open.is_empty() && run.advance(Probe::WatchObserver(&mut tripwire)).is_ok() {
        for touch in tripwire.touches.drain(..) {
            let (Touch::Read { place: touched, .. } | Touch::Write { place: touched, .. }) = touch else {
                continue;
            };
            let settled: Vec<Place> =
                open.extract_if(.., |place| architecture.overlap(*place, touched)).collect();
            // A pointer that moves along is read too, and a write to one byte leaves the other.
            let moves_along = architecture.stack.is_some_and(|stack| stack.pointer == touched)
                || architecture
                    .registers
                    .iter()
                    .any(|register| register.place == touched && touched.address().is_some());
            if matches!(touch, Touch::Write { .. }) && !moves_along && settled.contains(&touched) {
                lost.push(LostValue { place: touched, address: tripwire.last_address });
            }
        }
    }
    lost
}
