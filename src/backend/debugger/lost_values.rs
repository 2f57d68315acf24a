//! Finds the start values that a program overwrites before it reads them.

use super::run::Run;
use super::setup::Setup;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Access, Touch, WatchObserver};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

/// Programs set their variables up at once, so a short run tells.
const MAX_STEPS: u64 = 1 << 16;

/// A start value that the program overwrites before it reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LostValue {
    /// The place that was given the value.
    pub place: Place,
    /// The address of the instruction that overwrites it.
    pub address: u32,
}

impl Setup {
    /// The start values that a program overwrites unread, so that they have no effect.
    pub fn lost_values(&self, program: &Program) -> Vec<LostValue> {
        let (start, _) = self.resolve(program);
        let architecture = &program.architecture;
        let is_overridden = |place: &Place| start.overrides.iter().any(|(other, _)| other == place);
        let mut open: Vec<Place> =
            start.values.iter().map(|&(place, _)| place).filter(|place| !is_overridden(place)).collect();
        if open.is_empty() {
            return Vec::new();
        }
        let mut observer = WatchObserver::new(architecture);
        for &place in &open {
            observer.watch(architecture, place, Access::Read);
            observer.watch(architecture, place, Access::Write);
        }
        let mut run = Run::from_start(program, &start).max_steps(Some(MAX_STEPS));
        let mut lost = Vec::new();
        while !open.is_empty() && run.observe(Probe::WatchObserver(&mut observer)).is_ok() {
            for touch in observer.touches.drain(..) {
                let (Touch::Read { place: touched, .. } | Touch::Write { place: touched, .. }) = touch else {
                    continue;
                };
                let settled: Vec<Place> =
                    open.extract_if(.., |place| architecture.overlap(*place, touched)).collect();
                // Advancing a pointer reads it as well, and a write to one cell of a word keeps the others.
                let moves_along = architecture.stack.is_some_and(|stack| stack.pointer == touched)
                    || architecture
                        .registers
                        .iter()
                        .any(|register| register.place == touched && touched.address().is_some());
                if matches!(touch, Touch::Write { .. }) && !moves_along && settled.contains(&touched) {
                    lost.push(LostValue { place: touched, address: observer.last_address });
                }
            }
        }
        lost
    }
}
