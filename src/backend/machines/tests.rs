//! What must hold on every machine.

use std::cell::Cell;

use super::load;
use super::options::Options;
use super::registry::Registry;
use super::testing::{any_source, for_any, program};
use crate::backend::vm::exec::bus::Input;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::flows::FlowLog;
use crate::backend::vm::exec::probes::{Access, AddressFilter, RunCounts, Touch, WatchObserver};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Snapshot;
use crate::teaching::examples::PROGRAMS;

const INPUT: Input = Input { text: "1 2 0 7 1 300 5", ended: true };

fn same(one: &Snapshot, other: &Snapshot) -> bool {
    (&one.state, one.counters, &one.calls, &one.output)
        == (&other.state, other.counters, &other.calls, &other.output)
}

/// The bytes of the program's machine code, and of its disassembly assembled again.
fn round_trip(program: &Program) -> Option<[Vec<u8>; 2]> {
    let code = program.machine.0.facts().machine_code?;
    let image = program.machine_code_file()?;
    let lines = code.open(&image, Some(program.settings.dialect)).unwrap().lines;
    let again = load::from_lines("", lines, Options::default()).unwrap();
    assert!(!again.diagnostics.has_errors(), "{:?}", again.diagnostics);
    Some([image, again.machine_code_file()?])
}

#[test]
fn every_observer_runs_as_the_recording_one_does() {
    let watched_cases = Cell::new(0);
    for_any(400, (any_source(), 0..300_u64), |(source, steps)| {
        let program = program(&source);
        let (architecture, start) = (&program.architecture, Snapshot::start(program.initial.clone()));
        let (watched, breakpoint) = (architecture.registers[0].place, start.state.pc + 1);
        // The steps after which the breakpoint is next, and those that change the watched register.
        let (mut arrivals, mut changes) = (Vec::new(), Vec::new());
        let mut recorded = start.clone();
        while recorded.step() < steps {
            let before = architecture.read(&recorded.state, watched);
            let Ok(Some(_)) = program.record_step(&mut recorded, INPUT) else { break };
            if !recorded.state.halted {
                arrivals.extend((recorded.state.pc == breakpoint).then_some(recorded.step()));
                changes.extend(
                    (architecture.read(&recorded.state, watched) != before).then_some(recorded.step()),
                );
            }
        }
        // Returns the steps at which the run pauses, the last step aside.
        let pauses = |run: &mut dyn FnMut(&mut Snapshot, u64) -> Result<(), Blocked>| {
            let (mut snapshot, mut pauses) = (start.clone(), Vec::new());
            while let budget @ 1.. = steps - snapshot.step()
                && run(&mut snapshot, budget).is_ok()
                && !snapshot.state.halted
            {
                pauses.extend(Some(snapshot.step()).filter(|&step| step < steps));
            }
            assert!(same(&snapshot, &recorded));
            pauses
        };
        let run = |snapshot: &mut Snapshot, budget, probe: Probe| {
            program.engine.run(snapshot, INPUT, budget, probe)
        };
        arrivals.retain(|&step| step < steps);
        changes.retain(|&step| step < steps);

        let (mut flows, mut counts) = (FlowLog::default(), RunCounts::default());
        assert_eq!(pauses(&mut |at, budget| run(at, budget, Probe::None)), [0; 0]);
        assert_eq!(pauses(&mut |at, budget| run(at, budget, Probe::Flows(&mut flows))), [0; 0]);
        assert_eq!(pauses(&mut |at, budget| run(at, budget, Probe::Count(&mut counts))), [0; 0]);
        assert_eq!(flows.latest_first().count() as u64, recorded.step());
        assert_eq!(counts.addresses().map(|address| counts.at(address)).sum::<u64>(), recorded.step());

        let mut filter = AddressFilter::default();
        filter.insert(breakpoint);
        let is_there = |at: &Snapshot| at.state.pc == breakpoint;
        assert_eq!(pauses(&mut |at, budget| run(at, budget, Probe::Addresses(&filter, &is_there))), arrivals);

        let mut watches = WatchObserver::new(architecture);
        watches.watch(architecture, watched, Access::Change);
        let unconditional = pauses(&mut |at, budget| {
            watches.touches.clear();
            run(at, budget, Probe::WatchObserver(&mut watches))
        });
        assert_eq!(unconditional, changes);
        // A touch that the test refuses must be dropped, or it would pause a later step.
        let is_even = |at: &Snapshot, _: &[Touch]| at.step().is_multiple_of(2);
        let conditional = pauses(&mut |at, budget| {
            watches.touches.clear();
            run(at, budget, Probe::Tested(&mut watches, &is_even))
        });
        changes.retain(|step| step.is_multiple_of(2));
        assert_eq!(conditional, changes);
        watched_cases.set(watched_cases.get() + usize::from(!changes.is_empty()));
    });
    assert!(watched_cases.get() > 100, "a watch paused only {} runs", watched_cases.get());
}

#[test]
fn undo_restores_each_step() {
    for_any(400, any_source(), |source| {
        let program = program(&source);
        let mut snapshot = Snapshot::start(program.initial.clone());
        for _ in 0..60 {
            let before = snapshot.clone();
            let Ok(Some(effects)) = program.record_step(&mut snapshot, INPUT) else { break };
            let mut undone = snapshot.clone();
            effects.undo(&program.architecture, &mut undone);
            assert!(same(&undone, &before), "{effects:?}");
        }
    });
}

#[test]
fn a_disassembly_assembles_to_the_same_bytes() {
    for_any(400, any_source(), |source| {
        if let Some([image, again]) = round_trip(&program(&source)) {
            assert!(image == again);
        }
    });
}

#[test]
fn examples_and_templates_are_recognised_and_earn_no_warning_but_for_their_bug() {
    let registry = Registry::default();
    let templates = registry.built_in().iter().map(|machine| (machine.name(), machine.template()));
    let examples = PROGRAMS
        .iter()
        .map(|example| (example.path.split_once('/').map_or("abc", |(machine, _)| machine), example.text));
    for (machine, text) in examples.chain(templates) {
        let program = load::from_bytes("", text.as_bytes(), Options::default()).unwrap();
        let warnings = usize::from(text.starts_with("; Find the bug: a lost return"));
        assert_eq!((program.machine.name(), program.diagnostics.all().len()), (machine, warnings), "{text}");
        assert!(round_trip(&program).is_none_or(|[image, again]| image == again), "{text}");
    }
}

#[test]
fn recognition() {
    let machine = |name: &str, source: &str| {
        load::from_bytes(name, source.replace('|', "\n").as_bytes(), Options::default())
            .map(|program| program.machine.name().to_string())
    };
    assert_eq!(machine("", "STET 1|LAGER 0|VIS"), Ok("enkel".into()));
    assert_eq!(machine("", "MOV A B|ADD A 1"), Ok("regvm".into()));
    assert_eq!(machine("", "0: SETT 1|1 VIS"), Ok("enkel".into()));
    assert_eq!(machine("", "start:|MOV A 1|JMP start"), Ok("regvm".into()));
    assert_eq!(machine("", "MOV x y|ADD"), Ok("abc".into()));
    assert_eq!(machine("loop.REGVM", "JMP 0"), Ok("regvm".into()));
    assert_eq!(machine("loop.regvm", "# Machine: abc|JMP 0"), Ok("abc".into()));
    assert_eq!(machine("", "; machine: the one in the lab|ihlt"), Ok("r8".into()));
    assert!(machine("", "JMP 0").unwrap_err().to_string().contains("`--machine abc` or `--machine regvm`"));
    assert!(
        machine("", "Dear class,|the homework is due|on Monday.")
            .unwrap_err()
            .to_string()
            .contains("no program")
    );
}
