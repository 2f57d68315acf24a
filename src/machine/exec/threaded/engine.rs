//! Chooses between the fast path and the ordinary run loop, and drives the fast path.

use std::ops::Range;

use super::decoder::{Decoder, Threadable};
use super::runner::{ChainEnd, Runner};
use super::table::SlotMaker;
use crate::machine::exec::bus::{Flow, Input, OUTPUT_PAUSE, Ports};
use crate::machine::exec::engine::{Engine, Probe, run_to_breakpoint};
use crate::machine::exec::probes::AddressFilter;
use crate::machine::fault::Blocked;
use crate::machine::state::{Moment, State};

/// The most steps in one chain of handlers. An unoptimised build spends stack on each of them.
const MAX_CHAIN: u64 = if cfg!(debug_assertions) { 32 } else { 1024 };

/// An engine that takes the fast path where it pays.
pub struct Threaded<P>(pub P);

impl<P: Threadable> Engine for Threaded<P> {
    fn run(&self, moment: &mut Moment, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        let (breakpoints, test): (_, &dyn Fn(&Moment) -> bool) = match probe {
            Probe::None => (None, &|_| true),
            Probe::Addresses(filter, test) => (Some(filter), test),
            _ => return self.0.run(moment, input, budget, probe),
        };
        let end = moment.step().saturating_add(budget);
        LongRun { processor: &self.0, input, end, breakpoints, test, rewritten: Vec::new() }.run(moment)
    }

    fn normalize(&self, state: &mut State) {
        self.0.normalize(state);
    }
}

/// About as many steps as it takes for this many slots to pay for their making. Tests take the fast path at
/// once, so that their short runs cover it.
fn break_even(slots: usize) -> u64 {
    if cfg!(any(test, fuzzing)) { 1 } else { 256 + 16 * slots as u64 }
}

/// One call of [`Engine::run`]. No slot outlives it, so a `set` or a seek cannot leave one out of date.
struct LongRun<'a, P> {
    processor: &'a P,
    input: Input<'a>,
    /// The step at which the budget ends.
    end: u64,
    breakpoints: Option<&'a AddressFilter>,
    test: &'a dyn Fn(&Moment) -> bool,
    /// See [`SlotMaker::rewritten`].
    rewritten: Vec<bool>,
}

impl<P: Threadable> LongRun<'_, P> {
    fn run(mut self, moment: &mut Moment) -> Result<(), Blocked> {
        let code = self.processor.start(&mut moment.state).code();
        let break_even = break_even(code.len());
        while moment.step() < self.end {
            // A run may stop or change its code at any time, so it earns each table in the ordinary loop.
            let left = self.end - moment.step();
            let steps = if left < 2 * break_even { left } else { break_even };
            if run_to_breakpoint(self.processor, moment, self.input, steps, self.breakpoints, self.test)? {
                break;
            }
            if self.can_go_on(moment, &code) && self.run_decoded(moment, &code)? {
                break;
            }
        }
        Ok(())
    }

    fn can_go_on(&self, moment: &Moment, code: &Range<u32>) -> bool {
        moment.step() < self.end && code.contains(&moment.state.pc)
    }

    /// Runs until the budget ends, or the program leaves its code or changes it. Returns whether something
    /// else stopped the run.
    fn run_decoded(&mut self, moment: &mut Moment, code: &Range<u32>) -> Result<bool, Blocked> {
        self.rewritten.resize(code.len(), false);
        let core = self.processor.start(&mut moment.state);
        let slots =
            SlotMaker::<P> { core, breakpoints: self.breakpoints, rewritten: &self.rewritten }.slots();
        while self.can_go_on(moment, code) {
            let budget = (self.end - moment.step()).min(MAX_CHAIN) as u32;
            let runner = Runner {
                core: self.processor.start(&mut moment.state),
                ports: Ports { input: self.input, output: &mut moment.output, tally: &mut moment.tally },
                calls: &mut moment.calls,
                overflows: 0,
                slots: &slots,
                rewritten: &mut self.rewritten,
                end: ChainEnd { outcome: Ok(Flow::Next), is_stale: false },
            };
            let ChainEnd { outcome, is_stale } = runner.run_chain(budget);
            moment.state.halted = outcome? == Flow::Halt;
            let at_breakpoint = self.breakpoints.is_some_and(|filter| filter.contains(moment.state.pc));
            if moment.state.halted
                || moment.output.len() >= OUTPUT_PAUSE
                || (at_breakpoint && (self.test)(moment))
            {
                return Ok(true);
            }
            if is_stale {
                break;
            }
        }
        Ok(false)
    }
}
