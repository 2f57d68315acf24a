//! The lowest and highest that a value is in each stretch of a run.

use super::history::History;
use super::search::{Cancelled, Progress, Pulse};
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Access, WatchObserver};
use crate::backend::vm::state::{Place, Snapshot};

/// A value that changes more often than this in one column is only sampled in the rest of it.
const MAX_CHANGES: u32 = 4096;
const SAMPLES: u64 = 256;

/// A value over some neighbouring steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlotColumn {
    /// The first of those steps.
    pub first_step: u64,
    /// The last of them.
    pub last_step: u64,
    /// Its lowest and highest value there; `None` where it cannot be computed.
    pub range: Option<(i64, i64)>,
    /// It changed too often for every change to be looked at.
    pub is_sampled: bool,
}

impl History {
    /// Up to `width` columns for the steps from 0 to `last`. `inputs` are the places that alone decide the
    /// value, where there are such.
    pub fn plot(
        &self,
        last: u64,
        width: usize,
        inputs: Option<&[Place]>,
        value: &dyn Fn(&Snapshot) -> Option<i64>,
        pulse: Pulse,
    ) -> Result<Vec<PlotColumn>, Cancelled> {
        let architecture = &self.program().architecture;
        let mut observer = WatchObserver::new(architecture);
        inputs.into_iter().flatten().for_each(|&place| observer.watch(architecture, place, Access::Change));
        let count = (width as u128).min(u128::from(last) + 1);
        let first_step = |column: u128| ((u128::from(last) + 1) * column / count) as u64;
        let mut snapshot = self.snapshot_at(0);
        let column = |index: u128| {
            pulse(Progress { done: snapshot.step(), total: Some(last) })?;
            let mut column = PlotColumn {
                first_step: first_step(index),
                last_step: first_step(index + 1) - 1,
                range: None,
                is_sampled: false,
            };
            let mut range: Option<(i64, i64)> = None;
            let mut look = |snapshot: &Snapshot| {
                if let Some(value) = value(snapshot) {
                    range =
                        Some(range.map_or((value, value), |(low, high)| (low.min(value), high.max(value))));
                }
            };
            self.move_to(&mut snapshot, column.first_step);
            look(&snapshot);
            for _ in 0..MAX_CHANGES {
                observer.touches.clear();
                let end = if inputs.is_some() {
                    column.last_step
                } else {
                    column.last_step.min(snapshot.step() + 1)
                };
                if !self.replay(&mut snapshot, end, Probe::WatchObserver(&mut observer)) {
                    break;
                }
                look(&snapshot);
            }
            let (start, left) = (snapshot.step(), column.last_step - snapshot.step());
            column.is_sampled = left > SAMPLES;
            for sample in 1..=SAMPLES.min(left) {
                self.move_to(
                    &mut snapshot,
                    start + (u128::from(left) * u128::from(sample) / u128::from(SAMPLES.min(left))) as u64,
                );
                look(&snapshot);
            }
            Ok(PlotColumn { range, ..column })
        };
        (0..count).map(column).collect()
    }
}
