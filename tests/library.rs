//! Drives every machine through the public API alone.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use stepback::Direction::{Backward, Forward};
use stepback::{
    Cancelled, Debugger, ErrorKind, Event, HitKind, Location, Monitor, Move, Options, Program, Progress,
    Question, Setup, Stop, Unit,
};

/// Every example in a machine's folder, with its name.
fn examples() -> Vec<(String, Vec<u8>)> {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs").read_dir().unwrap();
    let files = folders.filter_map(|folder| folder.unwrap().path().read_dir().ok()).flatten();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension() == path.parent().unwrap().file_name());
    paths.sort();
    paths.iter().map(|path| (path.display().to_string(), std::fs::read(path).unwrap())).collect()
}

fn open((name, bytes): &(String, Vec<u8>)) -> Debugger {
    let mut setup = Setup::default();
    setup.input = "6 4 2 0\n".into();
    setup.input_ended = true;
    Debugger::with_setup(Program::load(name, bytes, &Options::default()).unwrap(), setup).unwrap()
}

fn from_source(source: &str) -> Debugger {
    Debugger::new(Program::load("test", source.replace('|', "\n").as_bytes(), &Options::default()).unwrap())
}

#[test]
fn every_machine_steps_stops_and_goes_back() {
    let mut machines = Vec::new();
    for example in examples() {
        let mut debugger = open(&example);
        machines.push(debugger.program().machine_name().to_string());
        let look = |debugger: &Debugger| {
            (
                debugger.line(),
                debugger.registers(),
                debugger.flags(),
                debugger.variables(),
                debugger.output().to_string(),
            )
        };
        let mut seen = vec![look(&debugger)];
        let mut steps = Vec::new();
        while let Some(next) = debugger.next_step().filter(|_| debugger.steps() < 100) {
            debugger.step(Forward, Unit::Instruction);
            assert_eq!(debugger.last_step().as_ref(), Some(&next), "{}", example.0);
            seen.push(look(&debugger));
            steps.push(next);
        }
        while seen.pop().is_some_and(|state| state == look(&debugger)) && debugger.steps() > 0 {
            debugger.step(Backward, Unit::Instruction);
        }
        assert_eq!((debugger.steps(), seen.len()), (0, 0), "{}", example.0);

        let id = debugger.add_breakpoint(Location::Address(steps[2].address)).unwrap();
        assert!(matches!(debugger.run(Forward), Stop::Hit(hits) if hits[0].id == id));
        assert_eq!((debugger.steps(), debugger.frames()[0].line), (2, steps[2].line));
        assert!(debugger.remove_breakpoint(id));

        let (step, write) = steps
            .iter()
            .rev()
            .find_map(|step| Some((step, step.writes.iter().find(|write| write.old != write.new)?)))
            .unwrap();
        debugger.seek(steps.len() as u64);
        debugger.add_watch(write.place).unwrap();
        let Stop::Hit(hits) = debugger.run(Backward) else { panic!("{}", example.0) };
        assert_eq!(hits[0].kind, HitKind::Change { place: write.place, old: write.old, new: write.new });
        assert_eq!((debugger.steps() + 1, debugger.read(write.place)), (step.number, write.old));
    }
    machines.dedup();
    assert!(machines.len() >= 5, "{machines:?}");
}

#[test]
fn errors_are_typed_and_change_nothing() {
    fn is_send_error<T: Send + std::error::Error + 'static>(_: &T) {}
    fn is_send(_: &impl Send) {}
    let mut debugger = from_source("SETT 1|VIS");
    is_send(&debugger);
    let unknown = debugger.evaluate("1 + AKX").unwrap_err();
    is_send_error(&unknown);
    assert_eq!((unknown.kind(), unknown.span()), (ErrorKind::UnknownName, Some(4..7)));
    assert_eq!(debugger.add_breakpoint(Location::Line(3)).unwrap_err().kind(), ErrorKind::NoCode);
    let akk = debugger.place("AKK").unwrap();
    assert_eq!(debugger.write(akk, 256).unwrap_err().kind(), ErrorKind::OutOfRange);
    let foreign = from_source("VAR x|STC 1 x").place("word[60000]").unwrap();
    assert_eq!(debugger.write(foreign, 1).unwrap_err().kind(), ErrorKind::NotAPlace);
    assert_eq!((debugger.read(akk), debugger.read(foreign), debugger.breakpoints().len()), (0, 0, 0));
}

#[test]
fn a_run_without_a_monitor_returns_from_an_endless_loop_every_time() {
    let mut debugger = from_source("SETT 1|LAGRE 0|HOPP 1");
    for steps in [4, 6, 8] {
        assert!(matches!(debugger.run(Forward), Stop::EndlessLoop(proof) if proof.period == 2));
        assert_eq!(debugger.steps(), steps);
    }
}

struct Impatient;

impl Monitor for Impatient {
    fn pulse(&mut self, _: &Debugger, progress: Progress) -> Result<(), Cancelled> {
        if progress.done < 2000 { Ok(()) } else { Err(Cancelled) }
    }
}

const CALLS: usize = 27;

/// Makes one call. `other` runs another program, and lends its places and ids.
fn call(debugger: &mut Debugger, other: &mut Debugger, kind: usize, number: u64) {
    let small = number % 40;
    let extreme = [small, small, small, u64::MAX, number][number as usize % 5];
    let direction = if number.is_multiple_of(3) { Backward } else { Forward };
    let owner = if number.is_multiple_of(7) { &*other } else { &*debugger };
    let named = [owner.registers(), owner.flags(), owner.variables()].concat();
    let cell = owner.cell(extreme as u32).filter(|_| number.is_multiple_of(2));
    let place = cell.unwrap_or(named[small as usize % named.len()].place);
    let id = owner
        .breakpoints()
        .get(small as usize % 3)
        .map(|point| point.id)
        .unwrap_or_else(|| other.add_catch(Event::Input));
    let locations = [
        Location::Line(extreme as usize),
        Location::Address(debugger.address().wrapping_add(small as u32)),
        Location::Label("main".into()),
    ];
    let location = locations[small as usize % 3].clone();
    let text = ["1 ", "x", "", "7\n8\n", "日 ", "0x10", "Z || O", "mem[pc] / 0"][small as usize % 8];
    let unit = [Unit::Instruction, Unit::Line, Unit::Over, Unit::Out][small as usize % 4];
    match kind {
        0 | 1 => _ = debugger.travel(Move::step(direction, unit).times(small), &mut Impatient),
        2 => _ = debugger.travel(Move::run(direction).times(extreme.min(500)), &mut Impatient),
        3 => _ = debugger.travel(Move::seek(extreme), &mut Impatient),
        4 => _ = debugger.travel(Move::to_overflow(direction), &mut Impatient),
        5 => {
            _ = debugger.travel([Move::to_end(), Move::launch()][small as usize % 2].clone(), &mut Impatient)
        }
        6 => _ = debugger.resume(&mut Impatient),
        7 => _ = debugger.add_breakpoint(location),
        8 => _ = (debugger.add_watch(place), debugger.add_read_watch(place)),
        9 => _ = debugger.set_condition(id, Some(text)),
        10 => _ = (debugger.ignore_hits(id, small), debugger.set_temporary(id, true)),
        11 => _ = debugger.remove_breakpoint(id),
        12 | 13 => _ = debugger.write(place, extreme as i64),
        14 => _ = debugger.jump(location),
        15 => _ = debugger.give_input(text),
        16 => _ = debugger.replace_input(text),
        17 => debugger.end_input(),
        18 => debugger.restart(),
        19 => _ = (debugger.evaluate(text), debugger.read(place), debugger.place_name(place)),
        20 => {
            _ = (
                debugger.frames(),
                debugger.stack(),
                debugger.instruction_at(extreme as u32),
                debugger.waiting_input(),
            )
        }
        21 => _ = (debugger.next_step(), debugger.past_step(extreme), debugger.output()),
        22 => _ = debugger.writes(place, extreme as usize, &mut Impatient),
        23 => {
            let questions = [
                Question::Value(place),
                Question::Code(location),
                Question::OutputAt(extreme),
                Question::OutputNumber(extreme),
                Question::Fault,
            ];
            _ = debugger.why(questions[(number / 40) as usize % 5].clone(), &mut Impatient);
        }
        24 => _ = debugger.rounds(Some(location).filter(|_| small < 20), &mut Impatient),
        25 => {
            _ = debugger.plot(["pc", "1 / 0", "mem[5]"][small as usize % 3], extreme as usize, &mut Impatient)
        }
        _ => _ = debugger.seek(small),
    }
}

#[test]
fn no_order_of_calls_panics() {
    let examples = examples();
    let seed = std::env::var("STEPBACK_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(47);
    let config = ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Default::default()
    };
    let calls = prop::collection::vec((0..CALLS, any::<u64>()), 1..30);
    let outcome =
        TestRunner::new(config).run(&(0..examples.len(), 0..examples.len(), calls), |(one, other, calls)| {
            let (mut debugger, mut other) = (open(&examples[one]), open(&examples[other]));
            for (kind, number) in calls {
                call(&mut debugger, &mut other, kind, number);
                prop_assert_eq!(debugger.last_step().map_or(0, |step| step.number), debugger.steps());
            }
            Ok(())
        });
    outcome.unwrap_or_else(|smallest| panic!("{smallest}"));
}
