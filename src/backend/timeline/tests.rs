use proptest::prelude::*;

use super::run::{Limits, Run};
use super::start::put;
use super::stop::Stop;
use super::*;
use crate::backend::machines::testing::{any_source, for_any, program};

/// Checkpoints so close and so few that a short run crosses and thins them many times.
pub const TIGHT: Spacing = Spacing { first: 3, cheap: 6, few: 4, most: 8, max_bytes: 1 << 12 };

#[derive(Clone, Debug)]
enum Act {
    Forward(u64),
    Backward(u64),
    Input(&'static str),
    EndInput,
    Set(usize, u32),
    LookAhead(u64),
}

fn any_act() -> impl Strategy<Value = Act> {
    prop_oneof![
        3 => (1..4_u64).prop_map(Act::Forward),
        3 => (1..600_u64).prop_map(Act::Forward),
        3 => (1..4_u64).prop_map(Act::Backward),
        2 => (1..400_u64).prop_map(Act::Backward),
        2 => prop::sample::select(&["1 ", "0 2 7 ", "3 3 3 3 3 3 3 3 "][..]).prop_map(Act::Input),
        1 => Just(Act::EndInput),
        2 => (any::<usize>(), 0..3_u32).prop_map(|(place, value)| Act::Set(place, value)),
        1 => (1..900_u64).prop_map(Act::LookAhead),
    ]
}

/// The plainest model: every moment kept whole. A step back is a step down the list.
struct Model {
    moments: Vec<Snapshot>,
    present: usize,
    input: String,
    ended: bool,
}

#[test]
fn any_mix_of_moves_input_and_sets_equals_a_plain_run() {
    let acts = prop::collection::vec(any_act(), 1..25);
    for_any(250, (any_source(), acts), |(source, acts)| {
        let program = program(&source);
        let mut timeline = Timeline::new(program.clone(), &Start::default(), TIGHT);
        let mut model =
            Model { moments: vec![timeline.now().clone()], present: 0, input: String::new(), ended: false };
        let places: Vec<Place> = program
            .architecture
            .registers
            .iter()
            .map(|register| register.place)
            .chain(program.variables().map(|(_, place)| place))
            .collect();
        for act in acts {
            match act {
                Act::Forward(steps) => {
                    let end = timeline.now().step() + steps;
                    while timeline.now().step() < end
                        && !timeline.now().state.halted
                        && timeline.advance(end - timeline.now().step(), Probe::None).is_ok()
                    {
                    }
                    timeline.settle();
                    while model.moments.len() as u64 <= end {
                        let mut next = model.moments.last().unwrap().clone();
                        let Ok(Some(_)) =
                            program.record_step(&mut next, Input { text: &model.input, ended: model.ended })
                        else {
                            break;
                        };
                        model.moments.push(next);
                    }
                    model.present = (end as usize).min(model.moments.len() - 1);
                }
                Act::Backward(steps) => {
                    timeline.seek(timeline.now().step().saturating_sub(steps));
                    model.present = model.present.saturating_sub(steps as usize);
                }
                Act::Input(text) => {
                    if timeline.give_input(text) {
                        model.moments.truncate(model.present + 1);
                    }
                    model.input += text;
                }
                Act::EndInput => {
                    timeline.end_input();
                    model.ended = true;
                }
                Act::Set(place, value) => {
                    timeline.set(places[place % places.len()], value);
                    model.moments.truncate(model.present + 1);
                    put(
                        &program,
                        &mut model.moments[model.present].state,
                        places[place % places.len()],
                        value,
                    );
                }
                Act::LookAhead(steps) => timeline.look_ahead(timeline.now().step() + steps),
            }
            let (now, expected) = (timeline.now(), &model.moments[model.present]);
            assert!(now.state == expected.state, "{act:?}");
            assert_eq!(
                (now.tally, &now.calls, timeline.output()),
                (expected.tally, &expected.calls, expected.output.as_str())
            );
            assert_eq!(timeline.recent().next().map_or(0, Effects::step), now.step());
        }
    });
}

#[test]
fn a_proof_of_an_endless_loop_is_true_and_tight() {
    let proofs = std::cell::Cell::new(0);
    for_any(250, (any_source(), 0..100_usize), |(source, words)| {
        let program = program(&source);
        let start = Start { input: "1 ".repeat(words), input_ended: true, ..Start::default() };
        let limits = |max_steps| Limits { max_steps: Some(max_steps), prove_loops: max_steps == 5000 };
        let finish = |max_steps| {
            let mut run = Run::new(&program, &start, limits(max_steps));
            let stop = std::iter::repeat_with(|| run.advance(Probe::None)).find_map(Result::err).unwrap();
            (stop, (run.moment.state, run.moment.tally.consumed))
        };
        let (stop, end) = finish(5000);
        // A loop that comes round this early must have been proved.
        let is_short_loop =
            stop == Stop::StepLimit && (1..=20).any(|period| finish(500).1 == finish(500 + period).1);
        assert!(!is_short_loop);
        if let Stop::EndlessLoop(proof) = stop {
            proofs.set(proofs.get() + 1);
            assert!(end == finish(proof.first_return()).1);
            let recurs = |step, period| finish(step).1 == finish(step + period).1;
            assert!(recurs(proof.first_step, proof.period));
            assert!(proof.first_step == 0 || !recurs(proof.first_step - 1, proof.period));
            assert!((1..proof.period.min(20)).all(|shorter| !recurs(proof.first_step, shorter)));
        }
    });
    assert!(proofs.get() >= 50, "only {} loops were proved", proofs.get());
}

#[test]
fn a_long_run_that_halts_is_not_called_endless() {
    let program = program("MOV A 300000|SUB A 1|JZ 4|JMP 1");
    let mut run = Run::new(&program, &Start::default(), Limits { max_steps: None, prove_loops: true });
    assert_eq!(std::iter::repeat_with(|| run.advance(Probe::None)).find_map(Result::err), Some(Stop::Halted));
}

#[test]
fn memory_stays_bounded_while_a_program_prints_and_calls_without_end() {
    let source = format!(
        "var {{ x 0 }} const {{|text {}|}} def {{ main {{ printconst text call f }} f {{ pop x exec main }} }}",
        "æ".repeat(100)
    );
    let spacing = Spacing { max_bytes: 2 << 20, ..Spacing::default() };
    let mut timeline = Timeline::new(program(&source), &Start::default(), spacing);
    while timeline.now().step() < 600_000 {
        timeline.advance(10_000, Probe::None).unwrap();
    }
    assert!(timeline.now().tally.printed > 3 * KEPT_OUTPUT as u64);
    assert!(timeline.output.len() + timeline.now().output.len() < KEPT_OUTPUT + (1 << 18));
    assert!(timeline.history.checkpoints.bytes_used() <= spacing.max_bytes);
    timeline.seek(500_001);
    assert!(timeline.output_since(0).ends_with("ææ\n"));
    assert_eq!(timeline.now().calls.depth(), 125_000);
}
