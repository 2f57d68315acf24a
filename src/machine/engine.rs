//! Runs a machine's one `execute` in a loop, compiled once for each kind of observer.

use super::bus::{Bus, Flow, Input, Observer, Ports};
use super::effects::Effects;
use super::fault::Blocked;
use super::probes::{AddressFilter, FlowLog, RunCounts, Tripwire};
use super::state::{Moment, State};

/// A machine while it runs: its registers are plain fields, which the compiler keeps in the processor's.
pub trait Core {
    fn pc(&self) -> u32;

    /// Whether the program has run past its last instruction, on machines where that halts it.
    #[inline(always)]
    fn is_past_the_end(&self) -> bool {
        false
    }

    /// Runs one instruction, or changes nothing and says why not.
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked>;

    /// Puts the registers back into the state that the core was loaded from.
    fn store(self);
}

/// An assembled program's means to run.
pub trait Processor: Send + Sync {
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a;
}

/// Who observes a run.
pub enum Probe<'a> {
    None,
    /// Pauses before any instruction that the filter lets through.
    Addresses(&'a AddressFilter),
    Tripwire(&'a mut Tripwire),
    /// For a run of one step.
    Record(&'a mut Effects),
    Flows(&'a mut FlowLog),
    Count(&'a mut RunCounts),
}

/// A [`Processor`] behind one dynamic call for each run of steps.
pub trait Engine: Send + Sync {
    /// Runs up to `budget` steps. It stops sooner at a halt, when the probe asks, or when much output waits.
    fn run(&self, moment: &mut Moment, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked>;

    /// Brings what follows from other values, such as a flag that mirrors a register, up to date.
    fn normalize(&self, state: &mut State);
}

impl<P: Processor> Engine for P {
    fn run(&self, moment: &mut Moment, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        if moment.state.halted {
            return Ok(());
        }
        match probe {
            Probe::None => run(self, moment, input, budget, &mut ()),
            Probe::Addresses(mut filter) => run(self, moment, input, budget, &mut filter),
            Probe::Tripwire(tripwire) => run(self, moment, input, budget, tripwire),
            Probe::Record(effects) => run(self, moment, input, budget, effects),
            Probe::Flows(log) => run(self, moment, input, budget, log),
            Probe::Count(counts) => run(self, moment, input, budget, counts),
        }
    }

    fn normalize(&self, state: &mut State) {
        let core = self.load(state);
        let past_the_end = core.is_past_the_end();
        core.store();
        state.halted |= past_the_end;
    }
}

#[inline(never)]
fn run<P: Processor, O: Observer>(
    processor: &P,
    moment: &mut Moment,
    input: Input,
    budget: u64,
    observer: &mut O,
) -> Result<(), Blocked> {
    let mut ports = Ports { input, output: &mut moment.output, tally: &mut moment.tally };
    let mut bus = Bus { observer, ports: &mut ports, calls: &mut moment.calls, overflows: 0 };
    let mut core = processor.load(&mut moment.state);
    let mut left = budget;
    let outcome = loop {
        if left == 0 || core.is_past_the_end() {
            break Ok(Flow::Pause);
        }
        let address = core.pc();
        let flow = match core.execute(&mut bus) {
            Ok(flow) => flow,
            Err(blocked) => break Err(blocked),
        };
        left -= 1;
        if bus.observer.finish(address, core.pc(), bus.calls) || flow != Flow::Next {
            break Ok(flow);
        }
    };
    let halted = outcome == Ok(Flow::Halt) || core.is_past_the_end();
    core.store();
    moment.state.halted = halted;
    moment.tally.overflows += bus.overflows;
    moment.tally.steps += budget - left;
    outcome.map(drop)
}
