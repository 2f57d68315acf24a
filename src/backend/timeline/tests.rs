use proptest::prelude::*;

use super::start::put;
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

/// The plainest model: every snapshot kept whole. A step back is a step down the list.
struct Model {
    snapshots: Vec<Snapshot>,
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
            Model { snapshots: vec![timeline.now().clone()], present: 0, input: String::new(), ended: false };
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
                    while model.snapshots.len() as u64 <= end {
                        let mut next = model.snapshots.last().unwrap().clone();
                        let Ok(Some(_)) =
                            program.record_step(&mut next, Input { text: &model.input, ended: model.ended })
                        else {
                            break;
                        };
                        model.snapshots.push(next);
                    }
                    model.present = (end as usize).min(model.snapshots.len() - 1);
                }
                Act::Backward(steps) => {
                    timeline.seek(timeline.now().step().saturating_sub(steps));
                    model.present = model.present.saturating_sub(steps as usize);
                }
                Act::Input(text) => {
                    if timeline.give_input(text) {
                        model.snapshots.truncate(model.present + 1);
                    }
                    model.input += text;
                }
                Act::EndInput => {
                    timeline.end_input();
                    model.ended = true;
                }
                Act::Set(place, value) => {
                    timeline.set(places[place % places.len()], value);
                    model.snapshots.truncate(model.present + 1);
                    put(
                        &program,
                        &mut model.snapshots[model.present].state,
                        places[place % places.len()],
                        value,
                    );
                }
                Act::LookAhead(steps) => timeline.look_ahead(timeline.now().step() + steps),
            }
            let (now, expected) = (timeline.now(), &model.snapshots[model.present]);
            assert!(now.state == expected.state, "{act:?}");
            assert_eq!(
                (now.counters, &now.calls, timeline.output()),
                (expected.counters, &expected.calls, expected.output.as_str())
            );
            assert_eq!(timeline.recent().next().map_or(0, Effects::step), now.step());
        }
    });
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
    assert!(timeline.now().counters.printed > 3 * KEPT_OUTPUT as u64);
    assert!(timeline.output.len() + timeline.now().output.len() < KEPT_OUTPUT + (1 << 18));
    assert!(timeline.history.checkpoints.bytes_used() <= spacing.max_bytes);
    timeline.seek(500_001);
    assert!(timeline.output_since(0).ends_with("ææ\n"));
    assert_eq!(timeline.now().calls.depth(), 125_000);
}
