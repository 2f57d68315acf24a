//! What the tests of all machines share: a way to run a program, and random programs.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::described::tests::random;
use super::load;
use super::options::Options;
use super::registry::Registry;
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::instruction::{self, Operand};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;
use crate::backend::vm::{Definition, Dialect};

pub fn options(machine: &str, dialect: Dialect) -> Options {
    Options { machine: Registry::default().named(machine).ok(), dialect: Some(dialect), ..Options::default() }
}

/// `|` stands for a line end. The machine is recognised unless `options` name one.
pub fn assembled(source: &str, options: Options) -> Program {
    let options = options.folder(concat!(env!("CARGO_MANIFEST_DIR"), "/machines/examples"));
    load::from_bytes("test", source.replace('|', "\n").as_bytes(), options).unwrap()
}

pub fn program(source: &str) -> Arc<Program> {
    let program = assembled(source, Options::default());
    assert!(!program.diagnostics.has_errors(), "{source}: {:?}", program.diagnostics);
    Arc::new(program)
}

/// Runs each source with its input, and checks each `name=value` of what is expected. The names are
/// places, `steps`, `overflows`, `output` and `end`. Returns the mnemonics that ran.
pub fn check_runs(options: Options, cases: &[(&str, &str, &str)]) -> BTreeSet<String> {
    let mut ran = BTreeSet::new();
    for (source, text, expected) in cases {
        let program = assembled(source, options.clone());
        assert!(!program.diagnostics.has_errors(), "{source}: {:?}", program.diagnostics);
        let mut snapshot = Snapshot::start(program.initial.clone());
        let end = loop {
            let before = snapshot.state.clone();
            match program.record_step(&mut snapshot, Input { text, ended: true }) {
                Ok(Some(effects)) => ran.extend(
                    instruction::find(program.machine.instructions(), effects.mnemonic())
                        .map(|row| row.mnemonic.to_string()),
                ),
                Ok(None) => break "Halted".to_string(),
                Err(blocked) => {
                    assert_eq!(snapshot.state, before, "{source}: a fault has no effect");
                    break format!("{blocked:?}");
                }
            }
        };
        let expected =
            if expected.contains("end=") { expected.to_string() } else { format!("{expected}, end=Halted") };
        for (name, value) in expected.split(", ").filter_map(|part| part.split_once('=')) {
            let place = program
                .architecture
                .named_places()
                .chain(program.variables())
                .find(|(known, _)| *known == name);
            let found = match name {
                "steps" => snapshot.step().to_string(),
                "overflows" => snapshot.counters.overflows.to_string(),
                "output" => snapshot.output.clone(),
                "end" => end.clone(),
                _ => program.architecture.value(&snapshot.state, place.unwrap().1).to_string(),
            };
            assert_eq!(found, value, "{name} after {source}");
        }
    }
    ran
}

/// Like [`check_runs`], for cases that between them must run every instruction of the machine.
pub fn check_every_instruction(machine: &str, cases: &[(&str, &str, &str)]) {
    let known = Registry::default().named(machine).unwrap();
    let all: BTreeSet<String> = known
        .instructions()
        .iter()
        .filter(|row| row.opcode.is_some())
        .map(|row| row.mnemonic.to_string())
        .collect();
    assert_eq!(check_runs(options(machine, Dialect::Manual), cases), all);
}

/// Checks that each source earns diagnostics that hold the given texts, in order, and no others.
pub fn check_diagnostics(machine: &str, cases: &[(&str, &[&str])]) {
    for (source, expected) in cases {
        let program = assembled(source, options(machine, Dialect::Manual));
        let found: Vec<String> =
            program.diagnostics.all().iter().map(|found| format!("{:?} {found}", found.severity)).collect();
        let all_match = found.len() == expected.len()
            && found.iter().zip(*expected).all(|(found, part)| found.contains(part));
        assert!(all_match, "{source}: {found:#?}");
    }
}

/// Checks a property on the same cases at every run, and leaves no files behind.
pub fn for_any<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let seed = std::env::var("STEPBACK_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(47);
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        property(case);
        Ok(())
    });
    outcome.unwrap_or_else(|smallest| panic!("{smallest}"));
}

fn operand(machine: &dyn Definition, kind: Operand, choice: usize, length: usize) -> String {
    let pick = |words: &[&str]| words[choice % words.len()].to_string();
    match (kind, machine.facts().name) {
        (Operand::Constant, "enkel") => pick(&["0", "1", "2", "65", "200", "255"]),
        (Operand::Constant, "abc") => pick(&["0", "1", "2", "1029", "40000", "65535"]),
        (Operand::Constant, _) => pick(&["0", "1", "2", "4000000000"]),
        (Operand::Address, "enkel") => pick(&["0", "1", "255"]),
        (Operand::Address, _) => pick(&["x", "y", "x", "y", "4", "at2", "65535"]),
        (Operand::Register, _) => pick(&machine.register_operands()[..3]),
        (Operand::Value, _) => pick(&["A", "B", "1", "-3", "2147483647"]),
        (Operand::InstructionNumber, _) => (choice % (length + 1)).to_string(),
        (Operand::Label | Operand::Function, _) => format!("at{}", choice % length),
        (Operand::Text, _) => "text".into(),
        _ => pick(&["x", "y", "one", "big"]),
    }
}

/// The source of a random program for any machine, in either dialect. It may loop, fault or change itself.
pub fn any_source() -> impl Strategy<Value = String> {
    any_source_for(&[["enkel", "abc", "r8", "regvm", "vnvm"], random::MACHINES].concat())
}

/// The source of a random program for the machine that `description` describes.
pub fn any_source_described(description: &'static str) -> impl Strategy<Value = String> {
    prop::collection::vec(any::<random::Choice>(), 3..16)
        .prop_map(|choices| random::source(description, &choices))
}

pub fn any_source_for(machines: &[&'static str]) -> impl Strategy<Value = String> + use<> {
    let choices = prop::collection::vec((any::<usize>(), any::<[usize; 2]>()), 3..16);
    (select(machines.to_vec()), any::<bool>(), choices).prop_map(|(machine, original, choices)| {
        if random::MACHINES.contains(&machine) {
            return format!("; machine: {machine}|{}", random::source_for(machine, &choices));
        }
        let machine = &*Registry::default().named(machine).unwrap().0;
        let is_stop =
            |row: &&instruction::Instruction| ["STOPP", "STP", "ihlt", "exit"].contains(&&*row.mnemonic);
        let (stops, others): (Vec<&instruction::Instruction>, Vec<_>) =
            machine.facts().instructions.iter().filter(|row| row.opcode.is_some()).partition(is_stop);
        let line = |(index, (choice, operands)): (usize, &(usize, [usize; 2]))| {
            let row = stops.first().filter(|_| choice % 97 == 0).unwrap_or(&others[choice % others.len()]);
            let words = row
                .operands
                .iter()
                .zip(operands)
                .map(|(&kind, &choice)| operand(machine, kind, choice, choices.len()));
            let text = words.fold(row.mnemonic.to_string(), |text, word| format!("{text} {word}"));
            match machine.facts().name {
                "abc" => format!("LABEL at{index}|{text}|"),
                "vnvm" => format!("at{index} {{ {text} }}|"),
                _ => format!("{text}|"),
            }
        };
        let body: String = choices.iter().enumerate().map(line).collect();
        let whole = match machine.facts().name {
            "abc" => format!("VAR x|VAR y|STC 7 x|{body}JMP at0"),
            "vnvm" => format!(
                "var {{ x 0 y 5 one 1 big 2147483647 }}|const {{|text på|}}|\
                 def {{ main {{ push x push y call at0 }}|{body}last {{ exec main }} }}"
            ),
            "enkel" => body + "HOPP 0",
            "r8" => body + "ijmp 0",
            _ => body + "JMP 0",
        };
        format!(
            "; machine: {} dialect={}|{whole}",
            machine.facts().name,
            if original { "original" } else { "manual" }
        )
    })
}
