//! The fast path runs, pauses and faults just where the recording observer does.

use std::cell::RefCell;

use proptest::prelude::*;

use super::testing::{any_source, for_any, program};
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::AddressFilter;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Snapshot, State};

const INPUT: Input = Input { text: "1 2 0 7 1 300 5", ended: true };

/// How a run is cut up.
#[derive(Clone, Debug)]
struct Plan {
    steps: u64,
    /// The most steps in one call of the engine.
    budget: u64,
    /// Distances from the first instruction.
    breakpoints: Vec<u32>,
}

fn any_plan() -> impl Strategy<Value = Plan> {
    (0..200_u64, prop_oneof![1..8_u64, Just(200)], prop::collection::vec(0..24_u32, 0..3))
        .prop_map(|(steps, budget, breakpoints)| Plan { steps, budget, breakpoints })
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

fn recorded(program: &Program, mut snapshot: Snapshot, steps: u64, filter: &AddressFilter) -> Ending {
    let mut arrivals = Vec::new();
    let mut outcome = Ok(());
    while snapshot.step() < steps && !snapshot.state.halted && outcome.is_ok() {
        outcome = program.record_step(&mut snapshot, INPUT).map(|_| ());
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
        let end = plan.steps.min(start + plan.budget);
        let probe = if plan.breakpoints.is_empty() { Probe::None } else { Probe::Addresses(filter, &test) };
        outcome = program.engine.run(&mut snapshot, INPUT, end - start, probe);
        if outcome.is_ok() && !snapshot.state.halted {
            let pause = arrivals.borrow().iter().copied().find(|&step| step > start && holds(step));
            assert_eq!(snapshot.step(), pause.unwrap_or(end));
        }
    }
    Ending { snapshot, outcome, arrivals: arrivals.into_inner() }
}

fn check(program: &Program, mut state: State, plan: &Plan) -> Snapshot {
    program.engine.normalize(&mut state);
    let mut filter = AddressFilter::default();
    plan.breakpoints.iter().for_each(|distance| filter.insert(state.pc + distance));
    let expected = recorded(program, Snapshot::start(state.clone()), plan.steps, &filter);
    let found = fast(program, Snapshot::start(state), plan, &filter);
    assert_eq!(found.outcome, expected.outcome);
    assert_eq!(found.arrivals, expected.arrivals);
    assert_eq!(found.snapshot.tally, expected.snapshot.tally);
    assert_eq!(found.snapshot.output, expected.snapshot.output);
    assert!(found.snapshot.calls == expected.snapshot.calls, "the calls differ");
    assert!(found.snapshot.state == expected.snapshot.state, "the states differ");
    found.snapshot
}

#[test]
fn on_any_program() {
    for_any(400, (any_source(), any_plan()), |(source, plan)| {
        let program = program(&source);
        check(&program, program.initial.clone(), &plan);
    });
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
    for_any(400, (dialect, prop::collection::vec(line, 6..14), any_plan()), |(dialect, lines, plan)| {
        let body = lines.join("|");
        let program = program(&format!("; machine: abc dialect={dialect}|VAR x|LABEL top|{body}|JMP top"));
        check(&program, program.initial.clone(), &plan);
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
    for_any(600, (image, any_plan()), |((code, variables, sp), plan)| {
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
        check(&program, state, &plan);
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
    let snapshot = check(&program, state, &Plan { steps: 200, budget: 200, breakpoints: Vec::new() });
    assert_eq!(snapshot.state.memory[5..7], [0, 55]);
}

#[test]
fn a_vnvm_pop_of_the_ip_word_gives_its_own_address() {
    let program = program("var { x 0 } def { main { add x x add x x add x x pop x exit } }");
    let mut state = program.initial.clone();
    state.memory[8..12].fill(0);
    let snapshot = check(&program, state, &Plan { steps: 9, budget: 9, breakpoints: Vec::new() });
    assert_eq!(snapshot.state.memory[20..24], (32_768_u32 + 3).to_le_bytes());
}

#[test]
fn code_and_breakpoints_may_change_between_runs() {
    let program = program("; machine: abc|VAR x|LABEL top|LDA x|LD1|ADD|STR x|JMP top");
    let mut plan = Plan { steps: 40, budget: 40, breakpoints: Vec::new() };
    let mut state = program.initial.clone();
    assert_eq!(check(&program, state.clone(), &plan).state.memory[3..5], [0, 8]);
    // `SUB` takes the place of `ADD`.
    state.memory[9] = 0x05;
    assert_eq!(check(&program, state.clone(), &plan).state.memory[3..5], [0xFF, 0xF8]);
    plan.breakpoints.push(9);
    check(&program, state, &plan);
}
