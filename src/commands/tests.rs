//! Properties of the command language. Its replies are tested as transcripts, in `tests/transcripts`.

use proptest::prelude::*;

use super::reply::Reply;
use super::{execute, stops};
use crate::backend::testing::{any_source, for_any, program};
use crate::backend::{Cancelled, Debugger, Hit, HitKind, Place, Setup, Step, Stop};
use crate::robustness::Impatient;

fn setup() -> Setup {
    Setup { input: "1 2 0 7 1 3 5 ".repeat(40), input_ended: true, ..Setup::default() }
}

fn debugger(source: &str) -> Debugger {
    Debugger::with_setup(program(source), setup()).unwrap().tightened()
}

/// All that the machine holds.
fn machine(debugger: &Debugger) -> impl PartialEq + use<> {
    let state = debugger.state();
    (state.address(), state.is_halted(), debugger.registers(), debugger.flags(), state.memory().to_vec())
}

/// The last line of the last reply.
fn ask(debugger: &mut Debugger, commands: &str) -> String {
    let replies = commands.split('|').map(|command| {
        execute(debugger, &mut Vec::new(), command, &mut ())
            .unwrap_or_else(|failure| Reply::line(failure.message))
    });
    replies.collect::<Vec<_>>().pop().unwrap().printable_lines().last().unwrap_or_default()
}

/// A move backwards pulses every few steps here, and one forwards only after tens of thousands.
fn patience(command: &str) -> Impatient {
    Impatient(if command.contains("reverse") || command.contains("back") { 50 } else { 0 })
}

/// A stop of each kind.
fn stop_command(debugger: &Debugger, kind: usize, choice: usize) -> String {
    let program = debugger.program();
    let names: Vec<&str> =
        program.architecture().named_places().chain(program.variables()).map(|(name, _)| name).collect();
    let (name, statements) = (names[choice % names.len()], program.statements());
    let address = statements[choice % statements.len()].address;
    match kind {
        0 => format!("break *{address}"),
        1 => format!("break *{address} if steps % 3 == 0 || {name} > 1"),
        2 => format!("watch {name}"),
        3 => format!("rwatch {name} if steps % 2"),
        4 if program.architecture().memory.is_some() => "watch mem[4]".into(),
        5 => format!("break {}", program.line_at(address).unwrap()),
        _ => format!("catch {}", stops::EVENTS[choice % 4].0),
    }
}

#[test]
fn reverse_continue_meets_the_stops_of_continue_in_reverse() {
    let stops = prop::collection::vec((0..7_usize, any::<usize>()), 1..4);
    for_any(250, (any_source(), stops), |(source, stops)| {
        let mut debugger = debugger(&source);
        let stops: Vec<String> =
            stops.into_iter().map(|(kind, choice)| stop_command(&debugger, kind, choice)).collect();
        stops
            .iter()
            .for_each(|command| drop(execute(&mut debugger, &mut Vec::new(), command, &mut ()).unwrap()));
        let is_about_step = |hit: &Hit| !matches!(hit.kind, HitKind::Breakpoint { .. });
        // Each hit with the state that it is about, or the one before the step that it is about.
        let hits = |debugger: &Debugger, after: u64| -> Vec<(u64, Hit)> {
            let Stop::Hit(hits) = debugger.stop() else { return Vec::new() };
            hits.iter().map(|hit| (debugger.steps() - after * u64::from(is_about_step(hit)), *hit)).collect()
        };
        let (mut forwards, mut backwards) = (Vec::new(), Vec::new());
        while debugger.steps() < 150 {
            execute(&mut debugger, &mut Vec::new(), "continue", &mut Impatient(0)).unwrap();
            forwards.extend(hits(&debugger, 1));
            if !matches!(debugger.stop(), Stop::Hit(_) | Stop::EndlessLoop(_)) {
                break;
            }
        }
        let end = debugger.steps().min(150);
        ask(&mut debugger, &format!("goto {end}"));
        while debugger.steps() > 0 {
            ask(&mut debugger, "reverse-continue");
            backwards.extend(hits(&debugger, 0));
        }
        assert!(backwards.is_sorted_by_key(|hit| std::cmp::Reverse(hit.0)));
        // Neither direction stops at the state that it starts from.
        let inside = |(step, hit): &(u64, Hit)| *step < end && (*step > 0 || is_about_step(hit));
        for hits in [&mut forwards, &mut backwards] {
            hits.retain(inside);
            hits.sort_by_key(|(step, hit)| (*step, hit.id));
        }
        assert_eq!(forwards, backwards);
    });
}

#[test]
fn any_walk_equals_a_fresh_run_to_the_same_step() {
    let walk = prop::collection::vec((0..8_usize, 1..40_u64), 1..15);
    for_any(250, (any_source(), walk), |(source, walk)| {
        let mut walker = debugger(&source);
        for (kind, count) in walk {
            let name = ["step", "back", "stepi", "backi", "next", "reverse-next", "goto", "stepi"][kind];
            execute(&mut walker, &mut Vec::new(), &format!("{name} {count}"), &mut patience(name)).unwrap();
        }
        let mut fresh = Debugger::with_setup(program(&source), setup()).unwrap();
        ask(&mut fresh, &format!("goto {}", walker.steps()));
        assert!(machine(&walker) == machine(&fresh));
        assert_eq!((walker.state().counters(), walker.output()), (fresh.state().counters(), fresh.output()));
    });
}

#[test]
fn why_and_writes_agree_with_the_recorded_steps() {
    for_any(250, (any_source(), 1..120_u64, any::<usize>()), |(source, step, choice)| {
        let mut debugger = debugger(&source);
        ask(&mut debugger, &format!("goto {step}"));
        let program = debugger.program().clone();
        let places: Vec<(&str, Place)> =
            program.architecture().named_places().chain(program.variables()).collect();
        let (name, place) = places[choice % places.len()];
        let wrote =
            |step: &Step| step.writes.iter().any(|write| program.architecture().overlap(write.place, place));
        let expected: Vec<u64> = debugger.recent_steps().filter(wrote).map(|step| step.number).collect();
        let mut steps = |command: String| -> Vec<u64> {
            execute(&mut debugger, &mut Vec::new(), &command, &mut ())
                .unwrap()
                .rows
                .iter()
                .filter_map(|row| row.step)
                .collect()
        };
        let trail = steps(format!("why {name}"));
        assert!(trail.contains(expected.first().unwrap_or(&0)));
        assert_eq!(steps(format!("writes {name} all")).into_iter().rev().collect::<Vec<u64>>(), expected);
    });
}

#[test]
fn expressions_follow_c() {
    let mut debugger = debugger("VAR a|VAR n|STC 7 a|STC 2 n|LDA n");
    ask(&mut debugger, "goto end");
    let cases = [
        ("1 + 2 * 3 - -4", "11"),
        ("(1 + 2) * 3 % 5", "4"),
        ("1 << 4 | 3 & 2 ^ 1", "19"),
        ("7 / 2 == 3 && !0", "1"),
        ("0 && 1 / 0", "0"),
        ("~5 < 0 ? 'H' : 0x10", "72"),
        ("a + A + $a", "11"),
        ("mem[&a + 1] + word[5] + N", "11"),
        ("steps", "7"),
    ];
    for (text, value) in cases {
        let reply = execute(&mut debugger, &mut Vec::new(), &format!("print {text}"), &mut ()).unwrap();
        assert_eq!(reply.rows[0].text, format!("{text} = {value}"));
    }
    for (opening, closing) in [("(", ")"), ("-", ""), ("mem[", "]"), ("1 ? 1 : ", "")] {
        let deep = format!("print {}1{}", opening.repeat(10_000), closing.repeat(10_000));
        assert!(ask(&mut debugger, &deep).contains("nests at most 64 deep"), "{opening}");
    }
    assert!(ask(&mut debugger, &format!("print 1{}", "+1".repeat(10_000))).contains("at most 500 parts"));
}

#[test]
fn a_cancelled_search_stays_where_it_was() {
    let mut debugger = debugger("ADD A 1|JMP 0");
    ask(&mut debugger, "goto 5000|watch B");
    execute(&mut debugger, &mut Vec::new(), "reverse-continue", &mut Impatient(2)).unwrap();
    assert_eq!((debugger.steps(), debugger.stop()), (5000, &Stop::Interrupted));
    assert_eq!(execute(&mut debugger, &mut Vec::new(), "why A", &mut Impatient(2)), Err(Cancelled.into()));
}

#[test]
fn a_trail_through_every_move_of_sp_stays_short() {
    let mut debugger = debugger("var { x 0 y 0 }|def { main { push y add y x pop y exec main } }");
    // No source names SP, so the `add` is changed to read word 2.
    ask(&mut debugger, "set mem[32769] = 5 + (2 << 8) + (&x << 16)|goto 10000");
    let trail = execute(&mut debugger, &mut Vec::new(), "why/data mem[5]", &mut ()).unwrap().rows;
    assert!(trail.iter().any(|row| row.text.contains("moves SP")), "{trail:#?}");
    assert!(trail.len() < 10, "{trail:#?}");
}

#[test]
fn why_data_finds_changed_code_as_why_does() {
    // `STR 12` replaces the constant of `LDC 5`.
    let mut debugger = debugger("VAR x|BEGIN|LDC 77|STR 12|LDC 5|STR x|STP");
    ask(&mut debugger, "continue");
    for question in ["why x", "why/data x"] {
        let rows = execute(&mut debugger, &mut Vec::new(), question, &mut ()).unwrap().rows;
        assert!(rows.iter().any(|row| row.text.contains("was changed by STR 12")), "{rows:#?}");
    }
}

#[test]
fn a_leap_leaves_no_gap_in_a_plot() {
    let rows =
        execute(&mut debugger("MOV A 100|MOV A 100"), &mut Vec::new(), "plot A", &mut ()).unwrap().rows;
    assert!(rows[1..=8].iter().all(|row| row.text.contains(['█', '▀'])), "{rows:#?}");
}

#[test]
fn an_answered_step_stays_a_step() {
    let mut debugger = Debugger::with_setup(program("inop|iinp|inop|inop|inop"), Setup::default()).unwrap();
    ask(&mut debugger, "step 3");
    assert_eq!(debugger.stop(), &Stop::NeedsInput);
    debugger.give_input("5\n");
    debugger.resume(&mut ());
    assert_eq!(debugger.steps(), 3);
}

#[test]
fn a_count_equals_that_many_single_commands() {
    let names = ["step", "back", "stepi", "backi", "next", "reverse-next", "continue", "reverse-continue"];
    for_any(200, (any_source(), 0..80_u64, 0..names.len(), 2..6_u64), |(source, start, kind, count)| {
        let [mut counted, mut single] = [debugger(&source), debugger(&source)];
        for debugger in [&mut counted, &mut single] {
            ask(debugger, &format!("goto {start}"));
            if names[kind].ends_with("continue") {
                ask(debugger, &stop_command(debugger, 5, start as usize));
            }
        }
        execute(
            &mut counted,
            &mut Vec::new(),
            &format!("{} {count}", names[kind]),
            &mut patience(names[kind]),
        )
        .unwrap();
        for _ in 0..count {
            execute(&mut single, &mut Vec::new(), names[kind], &mut patience(names[kind])).unwrap();
            if matches!(single.stop(), Stop::EndlessLoop(_) | Stop::Interrupted) {
                return;
            }
        }
        assert_eq!(counted.steps(), single.steps());
    });
}

#[test]
fn a_line_stops_a_run_whenever_the_run_enters_it() {
    let shapes = (any_source(), 1..4_usize, any::<usize>());
    for_any(300, shapes, |(source, per_line, choice)| {
        // Only `vnvm` has several instructions on a line.
        let functions = source.split("}|at").enumerate();
        let glue = |index: usize| {
            if index == 0 {
                ""
            } else if index.is_multiple_of(per_line) {
                "}|at"
            } else {
                "} at"
            }
        };
        let source: String = functions.flat_map(|(index, text)| [glue(index), text]).collect();
        let (mut walker, mut runner) = (debugger(&source), debugger(&source));
        let program = walker.program().clone();
        let statements = program.statements();
        let line = statements[choice % statements.len()].span.line;
        let written: Vec<u32> = program
            .statements_on(line)
            .filter(|part| part.span.start < part.span.end)
            .map(|part| part.address)
            .collect();
        ask(&mut runner, &format!("break {line}"));
        for _ in 0..60 {
            let (before, previous) = (walker.steps(), walker.address());
            ask(&mut walker, "stepi");
            let enters = written.first() == Some(&walker.address())
                || (written.contains(&walker.address()) && !written.contains(&previous));
            if enters && walker.steps() > before && !walker.is_halted() {
                while runner.steps() < walker.steps() {
                    ask(&mut runner, "continue");
                    assert!(
                        runner.steps() == walker.steps() || matches!(runner.stop(), Stop::EndlessLoop(_))
                    );
                }
            }
        }
    });
}

#[test]
fn an_override_equals_a_set_just_after_the_first_store() {
    for_any(300, (any_source(), any::<usize>(), 0..3_i64), |(source, choice, value)| {
        let mut by_hand = debugger(&source);
        let program = by_hand.program().clone();
        let registers = by_hand.registers().into_iter().filter(|register| register.place.address().is_none());
        let named: Vec<_> = registers.chain(by_hand.variables()).collect();
        let (name, place) = (&named[choice % named.len()].name, named[choice % named.len()].place);
        let setup = Setup { overrides: vec![format!("{name}={value}")], ..setup() };
        let mut overridden = Debugger::with_setup(program.clone(), setup).unwrap().tightened();
        for _ in 0..50 {
            ask(&mut by_hand, "stepi");
            let writes = by_hand.last_step().map(|step| step.writes).unwrap_or_default();
            if writes.iter().any(|write| program.architecture().overlap(write.place, place)) {
                by_hand.write(place, value).unwrap();
                break;
            }
        }
        for step in [50, 3, 20, 19, 18, 0, 49] {
            by_hand.seek(step);
            overridden.seek(step);
            assert!(machine(&by_hand) == machine(&overridden), "at step {step}");
        }
    });
}
