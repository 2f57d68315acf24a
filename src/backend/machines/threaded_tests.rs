//! The fast path runs, pauses and faults just where the ordinary loop does.

use std::cell::{Cell, RefCell};

use proptest::prelude::*;

use super::testing::{any_source_for, for_any, program};
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{AddressFilter, WatchObserver};
use crate::backend::vm::exec::threaded::FAST_STEPS;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Snapshot, State};

const INPUT: Input = Input { text: "1 2 0 7 1 300 5", ended: true };

/// A budget with which the fast path is worth trying, for programs as short as these.
const LONG: u64 = 400;

#[derive(Clone, Debug)]
struct Plan {
    steps: u64,
    /// Distances from the first instruction.
    breakpoints: Vec<u32>,
}

fn any_plan() -> impl Strategy<Value = Plan> {
    (LONG..LONG + 60, prop::collection::vec(0..24_u32, 0..3))
        .prop_map(|(steps, breakpoints)| Plan { steps, breakpoints })
}

/// Whether the condition of a breakpoint holds.
fn holds(step: u64) -> bool {
    step.is_multiple_of(3)
}

struct Ending {
    snapshot: Snapshot,
    outcome: Result<(), Blocked>,
    /// The steps after which a breakpoint was next.
    arrivals: Vec<u64>,
}

/// The fast path serves no watch, so this runs in the ordinary loop.
fn ordinary(program: &Program, mut snapshot: Snapshot, plan: &Plan, filter: &AddressFilter) -> Ending {
    let mut watches = WatchObserver::new(&program.architecture);
    watches.addresses = filter.clone();
    let mut arrivals = Vec::new();
    let mut outcome = Ok(());
    while snapshot.step() < plan.steps && !snapshot.state.halted && outcome.is_ok() {
        let budget = plan.steps - snapshot.step();
        outcome = program.engine.run(&mut snapshot, INPUT, budget, Probe::WatchObserver(&mut watches));
        if outcome.is_ok() && !snapshot.state.halted && filter.contains(snapshot.state.pc) {
            arrivals.push(snapshot.step());
        }
    }
    Ending { snapshot, outcome, arrivals }
}

fn fast(program: &Program, mut snapshot: Snapshot, plan: &Plan, filter: &AddressFilter) -> Ending {
    let arrivals = RefCell::new(Vec::new());
    let test = |snapshot: &Snapshot| {
        arrivals.borrow_mut().push(snapshot.step());
        holds(snapshot.step())
    };
    let mut outcome = Ok(());
    while snapshot.step() < plan.steps && !snapshot.state.halted && outcome.is_ok() {
        let start = snapshot.step();
        let probe = if plan.breakpoints.is_empty() { Probe::None } else { Probe::Addresses(filter, &test) };
        outcome = program.engine.run(&mut snapshot, INPUT, plan.steps - start, probe);
        if outcome.is_ok() && !snapshot.state.halted {
            let pause = arrivals
                .borrow()
                .iter()
                .copied()
                .rev()
                .take_while(|&step| step > start)
                .filter(|&step| holds(step))
                .last();
            assert_eq!(snapshot.step(), pause.unwrap_or(plan.steps));
        }
    }
    Ending { snapshot, outcome, arrivals: arrivals.into_inner() }
}

/// Compares the two ways to run. Returns the end of the run, if the fast path had a part in it.
///
/// The engine decodes a program only after some thousand steps, so the run is repeated until then. It goes
/// on to a second fast run, which a program that writes its code gets only after a second decoding.
fn check(program: &Program, mut state: State, plan: &Plan) -> Option<Snapshot> {
    const MAX_REPEATED_STEPS: u64 = 8000;
    program.engine.normalize(&mut state);
    let mut filter = AddressFilter::default();
    plan.breakpoints.iter().for_each(|distance| filter.insert(state.pc + distance));
    let mut start = Snapshot::start(state);
    // On abc the first step is a jump from outside the code, after which the ordinary loop would go on.
    program.record_step(&mut start, INPUT).ok()?;
    let expected = ordinary(program, start.clone(), plan, &filter);
    let mut fast_runs = 0;
    for _ in 0..MAX_REPEATED_STEPS.checked_div(expected.snapshot.step() - start.step())? {
        let before = FAST_STEPS.get();
        let found = fast(program, start.clone(), plan, &filter);
        assert_eq!(found.outcome, expected.outcome);
        assert_eq!(found.arrivals, expected.arrivals);
        assert_eq!(found.snapshot.counters, expected.snapshot.counters);
        assert_eq!(found.snapshot.output, expected.snapshot.output);
        assert!(found.snapshot.calls == expected.snapshot.calls, "the calls differ");
        assert!(found.snapshot.state == expected.snapshot.state, "the states differ");
        fast_runs += u32::from(FAST_STEPS.get() > before);
        if fast_runs == 2 {
            break;
        }
    }
    (fast_runs > 0).then_some(expected.snapshot)
}

/// Fails unless most of the cases reach the fast path.
fn for_most<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value) -> Option<Snapshot>) {
    let reached = Cell::new(0);
    for_any(cases, strategy, |case| reached.set(reached.get() + u32::from(check(case).is_some())));
    assert!(reached.get() > cases / 2, "only {} cases took the fast path", reached.get());
}

fn memory_after(program: &Program, state: State, breakpoints: &[u32]) -> Vec<u8> {
    let plan = Plan { steps: LONG, breakpoints: breakpoints.into() };
    check(program, state, &plan).expect("it takes the fast path").state.memory
}

#[test]
fn on_any_program() {
    for machine in ["enkel", "abc", "r8", "regvm", "vnvm"] {
        for_most(60, (any_source_for(&[machine]), any_plan()), |(source, plan)| {
            let program = program(&source);
            check(&program, program.initial.clone(), &plan)
        });
    }
}

#[test]
fn a_short_run_stays_in_the_ordinary_loop_and_a_long_one_leaves_it() {
    let program = program("; machine: r8|ipsh 1|iadd R0|ista R0|ijmp 0");
    let fast_steps = |budget| {
        let before = FAST_STEPS.get();
        program
            .engine
            .run(&mut Snapshot::start(program.initial.clone()), INPUT, budget, Probe::None)
            .unwrap();
        FAST_STEPS.get() - before
    };
    assert!((9000..10_000).contains(&fast_steps(10_000)));
    assert_eq!([fast_steps(100), fast_steps(200)], [0, 200]);
}

/// Its stores and jumps land on any byte of the code, just outside it, or across the end of memory.
#[test]
fn on_abc_code_that_rewrites_itself() {
    let line = prop_oneof![
        prop::sample::select(&["ADD", "SUB", "RLA", "RLB", "LD1", "DIV"][..]).prop_map(String::from),
        prop::sample::select(&[0x0404, 0x051D, 0x1A0C, 0x0E00, 9, 20][..]).prop_map(|n| format!("LDC {n}")),
        (
            prop::sample::select(&["STR", "STR", "STR", "LDA", "LDB", "MOV x"][..]),
            prop_oneof![9 => 3..40_u16, 1 => Just(u16::MAX)]
        )
            .prop_map(|(mnemonic, address)| format!("{mnemonic} {address}")),
        (prop::sample::select(&["JGZ", "JEZ", "JOF"][..]), 5..30_u16)
            .prop_map(|(mnemonic, address)| format!("{mnemonic} {address}")),
    ];
    let dialect = prop::sample::select(&["manual", "original"][..]);
    for_most(400, (dialect, prop::collection::vec(line, 6..14), any_plan()), |(dialect, lines, plan)| {
        let body = lines.join("|");
        let program = program(&format!("; machine: abc dialect={dialect}|VAR x|LABEL top|{body}|JMP top"));
        check(&program, program.initial.clone(), &plan)
    });
}

/// No assembler writes these words: they name IP, SP and the code, and the stack may start anywhere.
#[test]
fn on_vnvm_machine_code_that_reaches_everywhere() {
    const CODE: u32 = 32_768;
    const WORDS: u32 = 12;
    let program = program(&format!("var {{ x 0 }} def {{ main {{ {} exit }} }}", "push x ".repeat(11)));
    let in_code = || CODE..CODE + WORDS;
    let low = || prop_oneof![1 => 1..3_u32, 6 => 5..8_u32];
    let any = || prop_oneof![6 => low(), 2 => in_code(), 1 => 259..263_u32];
    let word = prop_oneof![
        3 => (prop::sample::select(&[0_u32, 0, 1, 8][..]), any()).prop_map(|(op, only)| only << 8 | op),
        3 => (prop::sample::select(&[3_u32, 5, 6, 7][..]), low(), any())
            .prop_map(|(op, first, second)| second << 16 | first << 8 | op),
        1 => (prop::sample::select(&[2_u32, 2, 14][..]), in_code()).prop_map(|(op, to)| to << 8 | op),
        1 => Just(9_u32),
    ];
    let value = prop_oneof![0..3_u32, in_code(), word.clone()];
    let sp = prop_oneof![4 => Just(CODE - 9), 1 => 0..8_u32, 1 => CODE - 2..CODE + WORDS];
    let image = (prop::collection::vec(word, WORDS as usize - 1), prop::array::uniform3(value), sp);
    for_most(600, (image, any_plan()), |((code, variables, sp), plan)| {
        let mut state = program.initial.clone();
        let words = state.memory.as_chunks_mut::<4>().0;
        // A stray `printconst` must end soon, since much output would pause the run.
        words.fill([0; 4]);
        let mut put = |first: u32, values: &[u32]| {
            for (word, value) in words[first as usize..].iter_mut().zip(values) {
                *word = value.to_le_bytes();
            }
        };
        put(1, &[CODE, sp]);
        put(5, &variables);
        put(CODE - 8, &[CODE + 3; 8]);
        put(CODE, &code);
        put(CODE + WORDS - 1, &[CODE << 8 | 14]);
        check(&program, state, &plan)
    });
}

#[test]
fn an_abc_loop_that_walks_an_array_by_changing_its_own_operand() {
    // The operand of `LDA 0` is at address 24. The loop adds up the words at 1002, 1004 and so on.
    let program = program(
        "; machine: abc|VAR at|VAR sum|LABEL top|LDA at|LDC 2|RLB|ADD|STR at|MOV at 24|LDA 0|LDB sum|ADD|STR sum|JMP top",
    );
    let mut state = program.initial.clone();
    state.memory[3..5].copy_from_slice(&1000_u16.to_be_bytes());
    for index in 1..=10 {
        state.memory[1001 + 2 * index] = index as u8;
    }
    assert_eq!(memory_after(&program, state, &[])[5..7], [0, 55]);
}

#[test]
fn a_vnvm_pop_of_the_ip_word_gives_its_own_address() {
    let program = program("var { x 0 } def { main { add x x add x x add x x pop x exit } }");
    let mut state = program.initial.clone();
    state.memory[8..12].fill(0);
    assert_eq!(memory_after(&program, state, &[])[20..24], (32_768_u32 + 3).to_le_bytes());
}

#[test]
fn code_and_breakpoints_may_change_between_runs() {
    let program = program("; machine: abc|VAR x|LABEL top|LDA x|LD1|ADD|STR x|JMP top");
    let mut state = program.initial.clone();
    assert_eq!(memory_after(&program, state.clone(), &[])[3..5], 80_i16.to_be_bytes());
    // `SUB` takes the place of `ADD`.
    state.memory[9] = 0x05;
    assert_eq!(memory_after(&program, state.clone(), &[])[3..5], (-80_i16).to_be_bytes());
    assert_eq!(memory_after(&program, state, &[9])[3..5], (-80_i16).to_be_bytes());
}
