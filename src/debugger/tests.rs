//! Properties of the command language. Its replies are tested as transcripts, in `tests/transcripts`.

use proptest::prelude::*;

use super::*;
use crate::machines::testing::{any_source, for_any, program};
use crate::robustness::Impatient;
use crate::timeline::provenance::Cause;
use crate::timeline::tests::TIGHT;

fn debugger(source: &str) -> Debugger {
    let setup =
        Setup { input: "1 2 0 7 1 3 5 ".repeat(40), input_ended: true, spacing: TIGHT, ..Setup::default() };
    Debugger::new(program(source), setup).unwrap()
}

/// The last line of the last reply.
fn ask(debugger: &mut Debugger, commands: &str) -> String {
    let replies = commands.split('|').map(|command| {
        debugger.execute(command, &mut ()).unwrap_or_else(|failure| Reply::line(failure.message))
    });
    replies.collect::<Vec<_>>().pop().unwrap().printable_lines().last().unwrap_or_default()
}

/// A stop of each kind.
fn stop_command(debugger: &Debugger, kind: usize, choice: usize) -> String {
    let program = debugger.program();
    let names: Vec<&str> =
        program.architecture.named_places().chain(program.variables()).map(|(name, _)| name).collect();
    let (name, statements) = (names[choice % names.len()], &program.listing.statements);
    let address = statements[choice % statements.len()].address;
    match kind {
        0 => format!("break *{address}"),
        1 => format!("break *{address} if steps % 3 == 0 || {name} > 1"),
        2 => format!("watch {name}"),
        3 => format!("rwatch {name} if steps % 2"),
        4 if program.architecture.memory.is_some() => "watch mem[4]".into(),
        _ => format!("catch {}", stops::EVENTS[choice % 4].0),
    }
}

#[test]
fn reverse_continue_meets_the_stops_of_continue_in_reverse() {
    let stops = prop::collection::vec((0..6_usize, any::<usize>()), 1..4);
    for_any(250, (any_source(), stops), |(source, stops)| {
        let mut debugger = debugger(&source);
        let stops: Vec<String> =
            stops.into_iter().map(|(kind, choice)| stop_command(&debugger, kind, choice)).collect();
        stops.iter().for_each(|command| drop(debugger.execute(command, &mut ()).unwrap()));
        // Each hit as the state that it is about, or the one before the step that it is about.
        let hits = |debugger: &Debugger, after: u64| {
            let Stop::Hit(reasons) = debugger.stop() else { return Vec::new() };
            let is_about_step = |reason: &str| !reason.starts_with("breakpoint");
            reasons
                .iter()
                .map(|reason| {
                    (debugger.now().step() - after * u64::from(is_about_step(reason)), reason.clone())
                })
                .collect()
        };
        let (mut forwards, mut backwards) = (Vec::new(), Vec::new());
        debugger.loop_reported_at = Some(0);
        while debugger.now().step() < 150 {
            debugger.execute("continue", &mut Impatient(20)).unwrap();
            forwards.extend(hits(&debugger, 1));
            if !matches!(debugger.stop(), Stop::Hit(_)) {
                break;
            }
        }
        let end = debugger.now().step().min(150);
        ask(&mut debugger, &format!("goto {end}"));
        while debugger.now().step() > 0 {
            ask(&mut debugger, "reverse-continue");
            backwards.extend(hits(&debugger, 0));
        }
        assert!(backwards.is_sorted_by_key(|hit| std::cmp::Reverse(hit.0)));
        // Neither direction stops at the state that it starts from.
        let inside =
            |(step, reason): &(u64, String)| *step < end && (*step > 0 || !reason.starts_with("breakpoint"));
        for hits in [&mut forwards, &mut backwards] {
            hits.retain(inside);
            hits.sort();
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
            walker.execute(&format!("{name} {count}"), &mut Impatient(50)).unwrap();
        }
        let mut fresh = debugger(&source);
        fresh.timeline = Timeline::new(fresh.program().clone(), &fresh.start, Spacing::default());
        ask(&mut fresh, &format!("goto {}", walker.now().step()));
        assert!(walker.now().state == fresh.now().state);
        assert_eq!(
            (walker.now().tally, walker.timeline.output()),
            (fresh.now().tally, fresh.timeline.output())
        );
    });
}

#[test]
fn why_and_writes_agree_with_the_recorded_steps() {
    for_any(250, (any_source(), 1..120_u64, any::<usize>()), |(source, step, choice)| {
        let mut debugger = debugger(&source);
        ask(&mut debugger, &format!("goto {step}"));
        let program = debugger.program().clone();
        let places: Vec<(&str, Place)> =
            program.architecture.named_places().chain(program.variables()).collect();
        let (name, place) = places[choice % places.len()];
        let wrote = |effects: &&crate::machine::exec::effects::Effects| {
            effects.writes.iter().any(|write| program.architecture.overlap(write.place, place))
        };
        let expected: Vec<u64> =
            debugger.timeline.recent().filter(wrote).map(|effects| effects.step()).collect();
        let mut steps = |command: String| -> Vec<u64> {
            debugger.execute(&command, &mut ()).unwrap().rows.iter().filter_map(|row| row.step).collect()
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
        let reply = debugger.execute(&format!("print {text}"), &mut ()).unwrap();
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
    debugger.execute("reverse-continue", &mut Impatient(2)).unwrap();
    assert_eq!((debugger.now().step(), debugger.stop()), (5000, &Stop::Interrupted));
    assert_eq!(debugger.execute("why A", &mut Impatient(2)), Err(Cancelled.into()));
}

#[test]
fn a_trail_through_every_move_of_sp_stays_short() {
    let mut debugger = debugger("var { x 0 y 0 }|def { main { push y add y x pop y exec main } }");
    // No source names SP, so the `add` is changed to read word 2.
    ask(&mut debugger, "set mem[32769] = 5 + (2 << 8) + (&x << 16)|goto 10000");
    let trail = debugger.timeline.history().provenance(Place::cell(5), 10_000, &mut |_| Ok(())).unwrap();
    assert!(trail.iter().any(|node| matches!(node.cause, Cause::Advance(_))));
    assert!(trail.len() < 60, "{}", trail.len());
}

#[test]
fn an_answered_step_stays_a_step() {
    let mut debugger = Debugger::new(program("inop|iinp|inop|inop|inop"), Setup::default()).unwrap();
    ask(&mut debugger, "step 3");
    assert_eq!(debugger.stop(), &Stop::NeedsInput);
    debugger.give_input(Some("5\n"));
    debugger.resume(&mut ());
    assert_eq!(debugger.now().step(), 3);
}
