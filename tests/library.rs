//! Drives every machine through the public API alone.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use stepback::Direction::{Backward, Forward};
use stepback::{
    Cancelled, Debugger, ErrorKind, Event, Expression, HitKind, Location, Machine, MachineState, Monitor,
    Move, Options, Place, Program, Progress, Question, Registry, Run, Setup, Stop, Unit,
};

#[path = "../examples/stepper.rs"]
#[allow(dead_code, reason = "its `main` only reads the arguments")]
mod stepper;

/// The examples of every built-in machine, each with its name.
fn examples() -> Vec<(String, Vec<u8>)> {
    let of_machine = |machine: &Machine| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs").join(machine.name());
        let mut paths: Vec<_> = folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
        assert!(!paths.is_empty(), "{} has no examples", machine.name());
        paths.sort();
        paths.into_iter().map(|path| (path.display().to_string(), std::fs::read(path).unwrap()))
    };
    Registry::default().built_in().iter().flat_map(of_machine).collect()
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
    assert_eq!(machines, Registry::default().names().collect::<Vec<_>>());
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

#[test]
fn rounds_and_plot_need_no_earlier_call() {
    let debugger = from_source("MOV A 3|PRINT A|SUB A 1|JZ 5|JMP 1");
    let rounds = debugger.rounds(None, &mut ()).unwrap();
    let column = rounds.columns.iter().position(|&place| place == debugger.place("A").unwrap()).unwrap();
    assert_eq!(rounds.rounds.iter().map(|round| round.values[column]).collect::<Vec<_>>(), [2, 1, 0]);
    let plot = debugger.plot("A", 100, &mut ()).unwrap();
    let values: Vec<i64> = plot.iter().map(|column| column.range.unwrap().0).collect();
    assert_eq!(values, [0, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 0, 0]);
    assert_eq!((debugger.steps(), debugger.known_steps()), (0, 0));

    let endless = from_source("ADD A 1|JMP 0");
    assert_eq!(endless.plot("A", 1, &mut ()).unwrap()[0].range, Some((0, 500)));
}

#[test]
fn a_run_without_history_takes_the_same_steps() {
    for example in examples() {
        let mut debugger = open(&example);
        let program = debugger.program().clone();
        let mut run = Run::new(&program, debugger.setup()).unwrap();
        for _ in 0..100 {
            assert_eq!(run.step(), debugger.preview(), "{}", example.0);
            debugger.step(Forward, Unit::Instruction);
        }
        assert_eq!(run.state().counters(), debugger.state().counters(), "{}", example.0);
    }
}

#[test]
fn a_reload_keeps_breakpoints_and_can_retrace() {
    let mut debugger = from_source("MOV A 2|ADD A 1|PRINT A");
    let id = debugger.add_breakpoint(Location::Line(3)).unwrap();
    debugger.run(Forward);
    let lines = ["MOV A 2", "MUL A 5", "ADD A 1", "PRINT A"].map(String::from).into();
    let edited = Program::assemble(debugger.program().machine(), lines, &Options::default());
    debugger.reload(edited.into(), &|line| if line < 2 { line } else { line + 1 });
    assert_eq!(
        debugger.line_breakpoints().map(|(line, point)| (line, point.id)).collect::<Vec<_>>(),
        [(4, id)]
    );
    debugger.retrace(&mut ()).unwrap();
    assert_eq!((debugger.line(), debugger.evaluate("A")), (Some(4), Ok(11)));
}

fn stepper_output(name: &str, source: &[u8]) -> String {
    let mut shown = Vec::new();
    stepper::show(Program::load(name, source, &Options::default()).unwrap(), "6 4 2 0", &mut shown).unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn the_stepper_shows_listing_calculations_and_registers_on_any_machine() {
    for (name, bytes) in examples() {
        let shown = stepper_output(&name, &bytes);
        assert!([" line ", "step 3: ", " -> "].iter().all(|part| shown.contains(part)), "{name}: {shown}");
    }
    let binary = stepper_output("wrap.enkel", b"SETT 200\nLAGRE 0\nPLUSS 0");
    assert!(binary.contains("   2  PLUSS 0              line 3\n"), "{binary}");
    assert!(
        binary.ends_with("AKK = (AKK:200 + mem[0]:200) -> 144, wrapped\n  [AKK 10010000]\n\nHalted\n"),
        "{binary}"
    );
    let decimal = stepper_output("less.lmc", b"INP\nSUB x\nHLT\nx DAT 13");
    assert!(decimal.contains("ACC = (ACC:6 - x:13) -> -7\n  [ACC -007]"), "{decimal}");
}

struct Impatient;

impl Monitor for Impatient {
    fn pulse(&mut self, _: &Debugger, progress: Progress) -> Result<(), Cancelled> {
        if progress.done < 2000 { Ok(()) } else { Err(Cancelled) }
    }
}

const CALLS: usize = 31;

/// Looks at a state with a place, an address and an expression that may belong to another program.
fn look_at(state: MachineState, place: Place, address: u32, expression: &Expression) {
    let (program, architecture) = (state.program(), state.program().architecture());
    _ = (
        state.read(place),
        state.pattern(place),
        state.read(Place::cell(address)),
        state.read(program.word_at(address)),
    );
    _ = (
        state.instruction_at(address),
        state.rewritten(address),
        state.region_at(address),
        state.reads_characters(),
    );
    _ = (state.evaluate(expression), state.place_of(expression), state.text_of(expression));
    _ = (architecture.overlap(place, program.word_at(address)), architecture.data_path.part_of(place, true));
    _ = (program.macro_at(address), program.location(address), program.address_of_line(address as usize));
    _ = program.highlight("a 'æ' ; b", address as usize % 50);
}

/// Makes one call. `other` runs another program, and lends its places and ids.
fn call(debugger: &mut Debugger, other: &mut Debugger, kind: usize, number: u64) {
    let small = number % 40;
    let extreme = [small, small, small, u64::MAX, number][number as usize % 5];
    let direction = if number.is_multiple_of(3) { Backward } else { Forward };
    let owner = if number.is_multiple_of(7) { &*other } else { &*debugger };
    let named = [owner.registers(), owner.flags(), owner.variables()].concat();
    let cell = owner.cell(extreme as u32).filter(|_| number.is_multiple_of(2));
    let place = cell.unwrap_or(named[small as usize % named.len()].place);
    let expression = Expression::parse(owner.program(), &owner.place_name(place)).unwrap();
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
        26 => look_at(debugger.state(), place, extreme as u32, &expression),
        27 => debugger.reload(other.program().clone(), &|_| extreme as usize),
        28 => _ = debugger.retrace(&mut Impatient),
        29 => {
            debugger.look_ahead();
            _ = (debugger.sample_counters(extreme as usize), debugger.counters_from(extreme).nth(3));
            _ = (debugger.count_runs(&mut Impatient), debugger.runs_of_line(extreme as usize));
            _ = (debugger.output_since(extreme), debugger.plot_until(extreme, "pc", 9, &mut Impatient));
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
