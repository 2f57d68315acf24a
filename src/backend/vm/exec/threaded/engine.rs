//! Chooses between the fast path and the ordinary run loop, and drives the fast path.

use std::sync::Mutex;

use super::decoder::{Decoder, Threadable};
use super::runner::{ChainEnd, Runner};
use super::table::{Table, has_breakpoint};
use crate::backend::vm::exec::bus::{Flow, Input, OUTPUT_PAUSE, Ports};
use crate::backend::vm::exec::engine::{Core, Engine, Probe, run_to_breakpoint};
use crate::backend::vm::exec::probes::AddressFilter;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Snapshot, State};

/// The most steps in one chain of handlers. An unoptimised build spends stack on each of them.
const MAX_CHAIN: u64 = if cfg!(debug_assertions) { 32 } else { 4096 };

/// An engine that takes the fast path where it pays.
pub struct Threaded<P: Threadable> {
    processor: P,
    table: Mutex<Option<Table<P>>>,
}

impl<P: Threadable> Threaded<P> {
    pub fn new(processor: P) -> Self {
        Threaded { processor, table: Mutex::new(None) }
    }
}

impl<P: Threadable> Engine for Threaded<P> {
    fn run(&self, snapshot: &mut Snapshot, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        let processor = &self.processor;
        let (breakpoints, test): (_, &dyn Fn(&Snapshot) -> bool) = match probe {
            Probe::None => (None, &|_| true),
            Probe::Addresses(filter, test) => (Some(filter), test),
            _ => return processor.run(snapshot, input, budget, probe),
        };
        let code = processor.start(&mut snapshot.state).code();
        if budget >= min_budget(code.len())
            && !snapshot.state.halted
            // Another thread may be running the same program.
            && let Ok(mut table) = self.table.try_lock()
        {
            let table = table.get_or_insert_with(|| Table::new(code));
            let end = snapshot.step().saturating_add(budget);
            return LongRun { processor, input, end, breakpoints, test, table }.run(snapshot);
        }
        processor.run(snapshot, input, budget, probe)
    }

    fn normalize(&self, state: &mut State) {
        self.processor.normalize(state);
    }
}

/// About as many steps as it takes to win back the checking and copying of a table.
fn min_budget(addresses: usize) -> u64 {
    128 + 4 * addresses as u64
}

/// About as many steps as it takes to win back the decoding.
fn break_even(addresses: usize) -> u64 {
    256 + 32 * addresses as u64
}

/// One call of [`Engine::run`].
struct LongRun<'a, P: Threadable> {
    processor: &'a P,
    input: Input<'a>,
    /// The step at which the budget ends.
    end: u64,
    breakpoints: Option<&'a AddressFilter>,
    test: &'a dyn Fn(&Snapshot) -> bool,
    table: &'a mut Table<P>,
}

impl<P: Threadable> LongRun<'_, P> {
    /// The ordinary loop runs until decoding would have paid, and wherever the program is outside its code.
    fn run(mut self, snapshot: &mut Snapshot) -> Result<(), Blocked> {
        while snapshot.step() < self.end {
            let in_code = self.table.code.contains(&self.processor.start(&mut snapshot.state).pc());
            let mut is_valid = self.table.is_valid_for(&snapshot.state, self.breakpoints);
            let break_even = break_even(self.table.code.len());
            if !is_valid && self.table.undecoded_steps >= break_even {
                self.table.decode(self.processor, &mut snapshot.state, self.breakpoints);
                is_valid = true;
            }
            let start = snapshot.step();
            let stopped = if in_code && is_valid {
                self.run_decoded(snapshot)?
            } else {
                let steps = break_even.min(self.end - start);
                let outcome = run_to_breakpoint(
                    self.processor,
                    snapshot,
                    self.input,
                    steps,
                    self.breakpoints,
                    self.test,
                );
                self.table.undecoded_steps += if is_valid { 0 } else { snapshot.step() - start };
                outcome?
            };
            if stopped {
                break;
            }
        }
        Ok(())
    }

    /// Runs until the budget ends, or the program leaves its code or changes it. Returns whether something
    /// else stopped the run.
    fn run_decoded(&mut self, snapshot: &mut Snapshot) -> Result<bool, Blocked> {
        let slots = self.table.slots();
        loop {
            let budget = (self.end - snapshot.step()).min(MAX_CHAIN) as u32;
            let runner = Runner {
                core: self.processor.start(&mut snapshot.state),
                ports: Ports {
                    input: self.input,
                    output: &mut snapshot.output,
                    counters: &mut snapshot.counters,
                },
                calls: &mut snapshot.calls,
                overflows: 0,
                slots: &slots,
                rewritten: &mut self.table.rewritten,
                end: ChainEnd { outcome: Ok(Flow::Next), is_stale: false },
            };
            let ChainEnd { outcome, is_stale } = runner.run_chain(budget);
            if is_stale {
                self.table.clear();
            }
            snapshot.state.halted = outcome? == Flow::Halt;
            let pc = snapshot.state.pc;
            let stopped = snapshot.state.halted
                || snapshot.output.len() >= OUTPUT_PAUSE
                || (has_breakpoint(self.breakpoints, pc) && (self.test)(snapshot));
            if stopped || is_stale || snapshot.step() == self.end || !self.table.code.contains(&pc) {
                return Ok(stopped);
            }
        }
    }
}
