//! `why`, `rounds` and `plot`, each against the plainest way to get the same answer.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::location::Location;
use super::why::{Cause, Question};
use super::{Debugger, Setup};
use crate::backend::machines::testing::{any_source, for_any, program};
use crate::backend::timeline::slice::nodes::{Link, Source};
use crate::backend::vm::exec::action::Action;
use crate::backend::vm::exec::bus::{Event, Origin};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;

/// Keeps every step, and looks through them all for each question.
struct Slicer<'a> {
    program: &'a Program,
    steps: Vec<Effects>,
    /// For each statement, those that can follow it. The exit is the one after the last.
    successors: Vec<Vec<usize>>,
}

impl Slicer<'_> {
    fn new(debugger: &Debugger) -> Slicer<'_> {
        let program = &**debugger.program();
        let statements = &program.listing.statements;
        let exit = statements.len();
        let successors = statements.iter().enumerate().map(|(index, statement)| {
            let target = statement.target.and_then(|target| program.listing.index_at(target)).unwrap_or(exit);
            match statement.control {
                Control::Next | Control::Call => vec![index + 1],
                Control::Branch | Control::Skip => vec![index + 1, target],
                Control::Jump => vec![target],
                _ => vec![exit],
            }
        });
        let steps = debugger.timeline.history().effects_of_each(1..=debugger.steps()).flatten().collect();
        let mut slicer = Slicer { program, steps, successors: successors.collect() };
        for index in (0..exit).rev() {
            if !slicer.leaves(index, usize::MAX) {
                slicer.successors[index].push(exit);
            }
        }
        slicer
    }

    /// Whether some way leads from `from` to the exit without passing `barred`.
    fn leaves(&self, from: usize, barred: usize) -> bool {
        let mut seen = BTreeSet::from([barred]);
        let mut pending = vec![from];
        while let Some(index) = pending.pop() {
            match self.successors.get(index) {
                None => return true,
                Some(next) if seen.insert(index) => pending.extend(next),
                Some(_) => {}
            }
        }
        false
    }

    fn step(&self, number: u64) -> &Effects {
        &self.steps[number as usize - 1]
    }

    /// The last step before `before` to write each cell of a place, and whether it gave it a result.
    fn writers(&self, place: Place, before: u64) -> BTreeSet<Option<(u64, bool)>> {
        let architecture = &self.program.architecture;
        let writer = |slot| {
            (1..before).rev().find_map(|number| {
                let write = self
                    .step(number)
                    .writes
                    .iter()
                    .rfind(|write| architecture.slots(write.place).any(|own| own == slot));
                write.map(|write| (number, write.is_result))
            })
        };
        architecture.slots(place).map(writer).collect()
    }

    /// The last branch of the same call after which the step's instruction had to run, or else that call.
    fn decider(&self, number: u64) -> Option<u64> {
        let own = self.step(number);
        let index = |effects: &Effects| self.program.listing.index_at(effects.address);
        let is_branch = |index: usize| {
            matches!(self.program.listing.statements[index].control, Control::Branch | Control::Skip)
        };
        let controls = |branch: usize, way: usize, own: usize| {
            self.successors[branch].len() > 1
                && !self.leaves(self.successors[branch][way], own)
                && (branch == own || self.leaves(branch, own))
        };
        (1..number).rev().find(|&earlier| {
            let earlier = self.step(earlier);
            let decides = |(branch, own): (usize, usize)| {
                let taken = usize::from(earlier.jump.as_ref().is_some_and(|jump| jump.taken));
                if is_branch(branch) {
                    return controls(branch, taken, own);
                }
                // The jump that closes an endless loop starts the branches in it afresh.
                let mut branches = (0..self.successors.len()).filter(|&other| is_branch(other));
                controls(branch, 0, own) && branches.any(|other| (0..2).any(|way| controls(other, way, own)))
            };
            earlier.depth_before < own.depth_before
                || (earlier.depth_before == own.depth_before
                    && index(earlier).zip(index(own)).is_some_and(decides))
        })
    }

    fn reads(&self, number: u64) -> impl Iterator<Item = Place> {
        let reads = self.step(number).reads.iter().chain(&self.step(number).addresses);
        reads.filter_map(|read| if let Origin::Place(place) = read.origin { Some(place) } else { None })
    }

    /// The steps that the seeds depend on, and the seeds.
    fn slice(&self, mut pending: Vec<u64>, data_only: bool) -> BTreeSet<u64> {
        let mut slice = BTreeSet::new();
        while let Some(number) = pending.pop() {
            if slice.insert(number) {
                let writers = self.reads(number).flat_map(|place| self.writers(place, number)).flatten();
                pending.extend(
                    writers
                        .filter(|&(_, is_result)| is_result)
                        .map(|(writer, _)| writer)
                        .chain(self.decider(number).filter(|_| !data_only)),
                );
            }
        }
        slice
    }

    /// Checks each link under a step, and collects the causes that have a step of their own.
    fn check<'c>(&self, effect: u64, causes: &'c [Cause], found: &mut Vec<(u64, &'c Cause)>) {
        for cause in causes.iter().filter(|cause| cause.link != Link::Unused) {
            let step = match cause.source {
                Source::Step(step) | Source::Repeat(step) | Source::Advance(step) => Some(step),
                _ => None,
            };
            match cause.link {
                _ if cause.of_earlier_round => {}
                Link::Value(place) => {
                    assert!(
                        self.writers(place, effect).iter().any(|writer| writer.map(|(own, _)| own) == step),
                        "{cause:?}"
                    )
                }
                Link::Branch | Link::Call => assert_eq!(self.decider(effect), step, "{cause:?}"),
                _ => assert!(step < Some(effect)),
            }
            if let Source::Step(step) = cause.source {
                found.push((step, cause));
                self.check(step, &cause.causes, found);
            }
        }
    }
}

fn run_to(source: &str, step: u64) -> Debugger {
    let setup = Setup { input: "1 2 0 7 1 3 5 ".repeat(20), input_ended: true, ..Setup::default() };
    let mut debugger = Debugger::with_setup(program(source), setup).unwrap().tightened();
    debugger.seek(step);
    debugger
}

fn any_place(debugger: &Debugger, choice: usize) -> Place {
    let named = [debugger.registers(), debugger.flags(), debugger.variables()].concat();
    named[choice % named.len()].place
}

#[test]
fn why_and_why_data_agree_with_a_plain_slicer() {
    let (branches, compared) = (Cell::new(0), Cell::new(0));
    for_any(700, (any_source(), 1..90_u64, any::<(usize, bool)>()), |(source, step, (choice, data_only))| {
        let debugger = run_to(&source, step);
        let ask = if data_only { Debugger::why_data } else { Debugger::why };
        let answer = ask(&debugger, Question::Value(any_place(&debugger, choice)), &mut ()).unwrap();
        let slicer = Slicer::new(&debugger);
        let is_flag = |place| debugger.program().architecture.is_flag(place);
        let mut found = Vec::new();
        slicer.check(debugger.steps() + 1, &answer.causes, &mut found);
        assert!(
            !data_only || found.iter().all(|(_, cause)| matches!(cause.link, Link::Value(_) | Link::Code))
        );
        branches.set(branches.get() + found.iter().filter(|(_, cause)| cause.link == Link::Branch).count());

        // The plain slicer takes each result to be made from all reads, and each jump to go where the source says.
        let is_plain = |step: &Effects| {
            let results = step.writes.iter().filter(|write| write.is_result && !is_flag(write.place));
            let target = debugger.program().statement_at(step.address).and_then(|statement| statement.target);
            let stores =
                step.actions.iter().flatten().filter(|action| matches!(action, Action::Store { .. }));
            results.count().max(stores.count())
                + usize::from(step.jump.is_some_and(|jump| jump.kind != Control::Call))
                <= 1
                && step.jump.is_none_or(|jump| Some(jump.target) == target || !step.left.is_empty())
        };
        let is_division_flag =
            is_flag(any_place(&debugger, choice)) && debugger.place_name(any_place(&debugger, choice)) == "D";
        if is_division_flag || !answer.changed_code.is_empty() || !slicer.steps.iter().all(is_plain) {
            return;
        }
        compared.set(compared.get() + 1);
        // It knows neither jumps nor what did not happen, so those steps are given to it.
        let is_given =
            |cause: &Cause| !matches!(cause.link, Link::Value(_) | Link::Branch | Link::Call | Link::Unused);
        let writers =
            slicer.writers(any_place(&debugger, choice), debugger.steps() + 1).into_iter().flatten();
        let mut seeds: Vec<u64> = writers.filter(|&(_, is_result)| is_result).map(|(step, _)| step).collect();
        let causes = found.iter().flat_map(|(_, cause)| &cause.causes).chain(&answer.causes);
        seeds.extend(causes.filter(|cause| is_given(cause)).filter_map(|cause| match cause.source {
            Source::Step(step) | Source::Repeat(step) => Some(step),
            _ => None,
        }));
        let mut expected: BTreeMap<u32, Vec<u64>> = BTreeMap::new();
        slicer
            .slice(seeds, data_only)
            .into_iter()
            .for_each(|step| expected.entry(slicer.step(step).address).or_default().push(step));
        assert_eq!(found.len() + answer.further.len(), expected.len());
        for (step, cause) in found {
            let steps = &expected[&slicer.step(step).address];
            let wraps: Vec<u64> =
                steps.iter().copied().filter(|&step| slicer.step(step).had(Event::Overflow)).collect();
            let own = cause.occurrences;
            assert_eq!(
                (step, own.count, own.first_step),
                (steps[steps.len() - 1], steps.len() as u64, steps[0])
            );
            assert_eq!((own.wraps, own.first_wrap), (wraps.len() as u64, wraps.first().copied()));
        }
    });
    assert!(branches.get() >= 30, "only {} branches were causes", branches.get());
    assert!(compared.get() >= 400, "only {} slices were compared", compared.get());
}

#[test]
fn a_plot_has_the_range_of_every_column_and_a_round_its_values() {
    let rounds_seen = Cell::new(0);
    for_any(
        100,
        (any_source(), 1..200_u64, any::<usize>(), 10..60_usize),
        |(source, step, choice, width)| {
            let mut debugger = run_to(&source, step);
            let place = any_place(&debugger, choice);
            let columns = debugger.plot(&debugger.place_name(place), width, &mut ()).unwrap();
            let rounds = debugger
                .rounds(None, &mut ())
                .or_else(|_| debugger.rounds(Some(Location::Line(1)), &mut ()))
                .unwrap();
            assert!(columns.last().unwrap().last_step >= debugger.steps());
            for column in columns.iter().take_while(|column| column.first_step <= step) {
                let value_at = |step| {
                    debugger.seek(step);
                    debugger.read(place)
                };
                let values: BTreeSet<i64> = (column.first_step..=column.last_step).map(value_at).collect();
                assert_eq!(column.range, values.first().copied().zip(values.last().copied()));
            }
            for round in &rounds.rounds {
                debugger.seek(round.start);
                let (head, overflows) = (debugger.address(), debugger.overflows());
                debugger.seek(round.end);
                let values: Vec<i64> = rounds.columns.iter().map(|&column| debugger.read(column)).collect();
                assert_eq!(
                    (head, &values, debugger.overflows() == overflows),
                    (rounds.head, &round.values, round.wraps.is_empty())
                );
                rounds_seen.set(rounds_seen.get() + 1);
            }
        },
    );
    assert!(rounds_seen.get() >= 100, "only {} rounds were checked", rounds_seen.get());
}
