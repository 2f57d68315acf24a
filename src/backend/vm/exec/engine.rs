//! Runs a machine's one `execute` in a loop, compiled once for each kind of observer.

use super::bus::{Bus, Flow, Input, OUTPUT_PAUSE, Observer, Ports};
use super::effects::Effects;
use super::flows::FlowLog;
use super::probes::{AddressFilter, RunCounts, Touch, WatchObserver};
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::listing::AddressNames;
use crate::backend::vm::state::{Place, Snapshot, State};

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

/// Makes the [`Core`] that runs an assembled program.
pub trait Processor: Send + Sync {
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a;
}

/// Who observes a run.
pub enum Probe<'a> {
    None,
    /// Pauses before an instruction that the filter lets through, where the test then holds.
    Addresses(&'a AddressFilter, &'a dyn Fn(&Snapshot) -> bool),
    WatchObserver(&'a mut WatchObserver),
    /// Like `WatchObserver`, but pauses only where the test holds for what was touched.
    Tested(&'a mut WatchObserver, &'a dyn Fn(&Snapshot, &[Touch]) -> bool),
    /// For a run of one step. Of a step that faults it gets the reads that led up to the fault.
    Record(&'a mut Effects),
    Flows(&'a mut FlowLog),
    Count(&'a mut RunCounts),
}

/// What an instruction may do, whatever the registers and the data hold.
#[derive(Default)]
pub struct Footprint {
    /// Its results, without those whose place a pointer, an index or a stack chooses.
    pub writes: Vec<Place>,
    pub prints: bool,
}

/// A [`Processor`] behind one dynamic call for each run of steps.
pub trait Engine: Send + Sync {
    /// Runs up to `budget` steps. It stops sooner at a halt, when the probe asks, or when much output waits.
    fn run(&self, snapshot: &mut Snapshot, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked>;

    /// Brings what follows from other values, such as a flag that mirrors a register, up to date.
    fn normalize(&self, state: &mut State);

    /// The instruction that memory holds at `address` now, on a machine that has no machine-code file to say so.
    fn decode(&self, _state: &State, _address: u32, _names: &AddressNames) -> Option<String> {
        None
    }

    /// What the instruction at `address` may do. A machine without pointers need not say: one trial run shows it.
    fn footprint(&self, _state: &State, _address: u32) -> Option<Footprint> {
        None
    }

    /// Why the next instruction faults and what to do, where the machine knows better than [`Blocked`] says.
    fn fault_cause(&self, _snapshot: &Snapshot, _waiting: &str) -> Option<String> {
        None
    }

    /// What the next instruction reads, on a machine that can read both numbers and characters.
    fn wanted_input(&self, _snapshot: &Snapshot) -> Option<InputKind> {
        None
    }
}

impl<P: Processor> Engine for P {
    fn run(&self, snapshot: &mut Snapshot, input: Input, budget: u64, probe: Probe) -> Result<(), Blocked> {
        match probe {
            Probe::None => run_to_breakpoint(self, snapshot, input, budget, None, &|_| true),
            Probe::Addresses(filter, test) => {
                run_to_breakpoint(self, snapshot, input, budget, Some(filter), test)
            }
            Probe::WatchObserver(watches) => run(self, snapshot, input, budget, watches, |_, _| true),
            Probe::Tested(watches, test) => {
                run(self, snapshot, input, budget, watches, |watches, snapshot| {
                    let holds = test(snapshot, &watches.touches);
                    watches.touches.retain(|_| holds);
                    holds
                })
            }
            Probe::Record(effects) => run(self, snapshot, input, budget, effects, |_, _| true),
            Probe::Flows(log) => run(self, snapshot, input, budget, log, |_, _| true),
            Probe::Count(counts) => run(self, snapshot, input, budget, counts, |_, _| true),
        }
        .map(|_| ())
    }

    fn normalize(&self, state: &mut State) {
        let core = self.load(state);
        let past_the_end = core.is_past_the_end();
        core.store();
        state.halted |= past_the_end;
    }
}

/// Steps in one pass of the unrolled loop.
const UNROLL: u64 = 4;

/// [`run`] with no observer but the breakpoints, if there are any.
pub(super) fn run_to_breakpoint<P: Processor>(
    processor: &P,
    snapshot: &mut Snapshot,
    input: Input,
    budget: u64,
    breakpoints: Option<&AddressFilter>,
    test: &dyn Fn(&Snapshot) -> bool,
) -> Result<bool, Blocked> {
    match breakpoints {
        None => run(processor, snapshot, input, budget, &mut (), |_, _| true),
        Some(filter) => {
            run(processor, snapshot, input, budget, &mut filter.observer(), |_, snapshot| test(snapshot))
        }
    }
}

/// Returns whether something other than the budget stopped the run.
#[inline(always)]
fn run<P: Processor, O: Observer>(
    processor: &P,
    snapshot: &mut Snapshot,
    input: Input,
    budget: u64,
    observer: &mut O,
    confirm_pause: impl Fn(&mut O, &Snapshot) -> bool,
) -> Result<bool, Blocked> {
    if snapshot.state.halted {
        return Ok(true);
    }
    let end = snapshot.step().saturating_add(budget);
    loop {
        let left = end - snapshot.step();
        let paused = run_loop(processor, snapshot, input, left, observer)?;
        let stopped = snapshot.state.halted
            || snapshot.output.len() >= OUTPUT_PAUSE
            || (paused && confirm_pause(observer, snapshot));
        if stopped || snapshot.step() == end {
            return Ok(stopped);
        }
    }
}

/// The hot loop. Anything out of the ordinary ends it, so that it stays
/// simple enough for the compiler. Returns whether the observer asked for a pause.
///
/// Its speed depends on branch prediction, which a small change to an `execute` or to the release profile can
/// make three times worse. Run `cargo bench -- speed` after such a change.
#[inline(never)]
fn run_loop<P: Processor, O: Observer>(
    processor: &P,
    snapshot: &mut Snapshot,
    input: Input,
    budget: u64,
    observer: &mut O,
) -> Result<bool, Blocked> {
    let mut ports = Ports { input, output: &mut snapshot.output, counters: &mut snapshot.counters };
    let mut bus = Bus { observer, ports: &mut ports, calls: &mut snapshot.calls, overflows: 0 };
    let mut core = processor.load(&mut snapshot.state);
    let mut left = budget;
    let (in_last_pass, outcome) = loop {
        if left == 0 {
            break (0, Ok((Flow::Next, false)));
        }
        macro_rules! step {
            ($before:literal) => {
                if core.is_past_the_end() {
                    break cold_exit($before, Ok((Flow::Halt, false)));
                }
                let address = core.pc();
                match execute(&mut core, &mut bus) {
                    Ok(Flow::Next) if !bus.observer.finish(address, core.pc(), bus.calls) => {}
                    Ok(Flow::Next) => break cold_exit($before + 1, Ok((Flow::Next, true))),
                    Ok(flow) => {
                        break cold_exit(
                            $before + 1,
                            Ok((flow, bus.observer.finish(address, core.pc(), bus.calls))),
                        )
                    }
                    Err(blocked) => break cold_exit($before, Err(blocked)),
                }
            };
        }
        step!(0);
        // The copies share the tests of the budget, and each has a jump of its own to be predicted.
        if O::IS_LIGHT && left >= UNROLL {
            step!(1);
            step!(2);
            step!(3);
            left -= UNROLL;
        } else {
            left -= 1;
        }
    };
    let halted = matches!(outcome, Ok((Flow::Halt, _))) || core.is_past_the_end();
    core.store();
    snapshot.state.halted = halted;
    snapshot.counters.overflows += bus.overflows;
    snapshot.counters.steps += budget - left + in_last_pass;
    outcome.map(|(_, paused)| paused)
}

/// A debug build compiles the machine's code once for all the steps of the unrolled loop.
#[cfg_attr(not(debug_assertions), inline(always))]
fn execute(core: &mut impl Core, bus: &mut Bus<impl Observer>) -> Result<Flow, Blocked> {
    core.execute(bus)
}

/// Keeps the code for an exit out of the hot loop. Without this, the compiler works out the result of every
/// exit at every step.
#[inline(always)]
fn cold_exit<T>(steps: u64, outcome: T) -> (u64, T) {
    std::hint::cold_path();
    std::hint::black_box((steps, outcome))
}
