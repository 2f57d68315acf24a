//! What must hold for any program on a described machine.

use proptest::prelude::*;
use proptest::sample::select;

use super::random::{self, Choice};
use crate::backend::machines::described::loading::built_in_text;
use crate::backend::machines::options::Options;
use crate::backend::machines::testing::{any_source_for, assembled, for_any, options, program};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::{Event, Input, Origin};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{Access, Touch, WatchObserver};
use crate::backend::vm::listing::AddressNames;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;

const INPUT: Input = Input { text: "1 2 0 7 1 3 5", ended: true };

fn choices() -> impl Strategy<Value = Vec<Choice>> {
    prop::collection::vec(any::<Choice>(), 3..16)
}

fn described(text: &str, source: &str) -> Program {
    let program = assembled(source, Options::default().machine_description(text).unwrap());
    assert!(!program.diagnostics.has_errors(), "{source}: {:?}", program.diagnostics);
    program
}

#[test]
fn regvm_described_agrees_with_regvm() {
    for_any(300, any_source_for(&["regvm"]), |source| {
        let source = source.split_once('|').unwrap().1;
        let programs = [
            assembled(source, options("regvm", Dialect::Manual)),
            described(built_in_text("regvm").unwrap(), source),
        ];
        let [native, other] = programs.map(|program| {
            let mut snapshot = Snapshot::start(program.initial.clone());
            program.engine.run(&mut snapshot, INPUT, 200, Probe::None).unwrap();
            let values: Vec<(String, u32)> = program
                .architecture
                .named_places()
                .map(|(name, place)| (name.into(), program.architecture.read(&snapshot.state, place)))
                .collect();
            (values, snapshot.state.pc, snapshot.state.halted, snapshot.counters, snapshot.output)
        });
        assert_eq!(native, other);
    });
}

/// Every shape that has a fused operation, with every kind of flag.
const FUSED_SHAPES: &str = r#"
bank = "R0..R3"
memory = { cells = 8 }
data = "DAT"
flags = { Z = "zero", N = "negative", C = "carry", V = "overflow", P = "result > 0", B = "exact < 0", S = "" }
[forms.value]
"{r: register}" = "r"
"&{n: number}" = "n"
"{a: address}" = "mem[a]"
[instructions]
"MOV {d: value}, {s: value}" = { does = "d = s", sets = "Z N C V P B" }
"ADD {d: register}, {s: value}" = { does = "d = d + s", sets = "Z N C V P B" }
"SUB {d: register}, {s: value}" = { does = "d = d - s; if exact < 0 then S = 1", sets = "Z N P B" }
"SBC {d: register}, {s: value}" = { does = "d = d - s; S = 0", sets = "C V" }
"MUL {d: register}, {s: value}" = { does = "d = d * s", sets = "Z N C V P B" }
"XOR {d: register}, {s: value}" = { does = "d = d ^ s", sets = "Z N C V P B" }
"CMP {d: register}, {s: value}" = { does = "compare d, s", sets = "Z N C V P B" }
"JMP {x: address}" = "goto x"
"JC {x: address}" = "if C then goto x"
"JNV {x: address}" = "if !V then goto x"
"JLE {r: register}, {x: address}" = "if r <= 1 then goto x"
"SNZ {r: register}" = "if r != 0 then skip"
"#;

/// What an observer that watches everything hears of the step.
fn touches(effects: &Effects) -> Vec<String> {
    let reads = effects.reads.iter().chain(&effects.addresses).filter_map(|read| match read.origin {
        Origin::Place(place) => Some(Touch::Read { place, pattern: read.pattern }),
        Origin::Constant | Origin::Input => None,
    });
    let writes = effects.writes.iter().map(|write| Touch::Write {
        place: write.place,
        old: write.old,
        new: write.new,
    });
    sorted(reads.chain(writes).chain(effects.had(Event::Overflow).then_some(Touch::Event(Event::Overflow))))
}

fn sorted(touches: impl Iterator<Item = Touch>) -> Vec<String> {
    let mut touches: Vec<String> = touches.map(|touch| format!("{touch:?}")).collect();
    touches.sort();
    touches
}

#[test]
fn a_step_does_and_reports_the_same_in_every_detail() {
    let words = [
        "bits = 4",
        "bits = 8, signed = true",
        "bits = 32",
        "bits = 32, signed = true",
        "digits = 2",
        "digits = 9, signed = true",
        "min = -500, max = 499",
    ];
    for_any(400, (select(words.to_vec()), choices()), |(word, choices)| {
        let text = format!("word = {{ {word} }}\n{FUSED_SHAPES}");
        let program = described(&text, &random::source(&text, &choices));
        let architecture = &program.architecture;
        let mut watches = WatchObserver::new(architecture);
        watches.catch(Event::Overflow);
        for (_, place) in architecture.named_places().chain(program.variables()) {
            [Access::Read, Access::Write]
                .into_iter()
                .for_each(|access| watches.watch(architecture, place, access));
        }
        let mut recorded = Snapshot::start(program.initial.clone());
        for _ in 0..40 {
            let mut quick = recorded.clone();
            let Ok(Some(effects)) = program.record_step(&mut recorded, INPUT) else { break };
            program.engine.run(&mut quick, INPUT, 1, Probe::WatchObserver(&mut watches)).unwrap();
            assert_eq!((&quick.state, quick.counters), (&recorded.state, recorded.counters), "{effects:?}");
            assert_eq!(sorted(watches.touches.drain(..)), touches(&effects), "{}", effects.instruction);
        }
    });
}

#[test]
fn memory_disassembles_to_source_for_the_same_cells() {
    for_any(200, any_source_for(&random::MACHINES), |source| {
        let first = program(&source);
        let names = AddressNames::of(&first.listing);
        let mut lines = first.lines.clone();
        for statement in &first.listing.statements {
            let text = first.engine.decode(&first.initial, statement.address, &names).unwrap();
            lines[statement.span.line - 1].replace_range(statement.span.start..statement.span.end, &text);
        }
        assert!(program(&lines.join("|")).initial == first.initial, "{lines:?}");
    });
}
