//! A loop as a table: a row for each round, and a column for each value that changes.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::error::{Error, Problem};
use super::location::Location;
use super::step::Step;
use super::{Debugger, Monitor};
use crate::backend::timeline::history::History;
use crate::backend::timeline::rounds::{Loop, Pass, RoundRange};
use crate::backend::timeline::slice::graph::Graph;
use crate::backend::timeline::start::counter_register;
use crate::backend::vm::exec::action::Action;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::{RunCounts, WatchObserver};
use crate::backend::vm::program::{Program, Region};
use crate::backend::vm::state::{Place, State};

const MAX_COLUMNS: usize = 24;
/// Only the first few wrap-arounds of a round are looked at.
const MAX_WRAPS: usize = 16;
/// A wrapped value is followed through this many steps at the end of a round.
const FOLLOWED_STEPS: u64 = 512;
/// Each loop of a [`Repetition`] takes a replay, so only this many steps of the run are searched.
const COUNTED_STEPS: u64 = 5_000_000;

/// One pass through a loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rounds {
    /// The address at which each round starts.
    pub head: u32,
    /// The address of the loop's last instruction.
    pub end: u32,
    /// How many rounds there are; 0 where the loop has not run.
    pub count: u64,
    /// The variables, cells and registers that differ from one round to another.
    pub columns: Vec<Place>,
    /// Their values before the first round.
    pub before: Vec<i64>,
    /// All the rounds of a short loop. Of a long one, the first and the last few, those around the present
    /// step, and the first that wrap around.
    pub rounds: Vec<Round>,
}

/// One round of a loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Round {
    /// Its number, from 1.
    pub number: u64,
    /// The step at which the run stands before it.
    pub start: u64,
    /// Its last step.
    pub end: u64,
    /// The value of each column after it.
    pub values: Vec<i64>,
    /// For each column, whether that value is the result of a wrap-around in this round.
    pub wrapped: Vec<bool>,
    /// The addresses of the instructions that wrapped around in it.
    pub wraps: Vec<u32>,
}

/// Where a step stands among the rounds that [`Debugger::rounds`] gives for its instruction at that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repetition {
    /// Whether the rounds are those of a loop. If not, each visit to the instruction is one.
    pub is_loop: bool,
    /// The number of the step's round.
    pub round: u64,
    /// How many rounds there are; `None` where the end of the loop is not known.
    pub rounds: Option<u64>,
    /// The rounds go on after the present step.
    pub goes_on: bool,
    /// The counts stop before the present step, as the run is long.
    pub is_partial: bool,
    /// For a step that wrapped around, how often its instruction has run in these rounds up to the present step,
    /// and how often it has wrapped around.
    pub runs_and_wraps: Option<(u64, u64)>,
}

impl Debugger {
    /// Where each of these past steps stands in its loop; `None` for one that comes before the first round, or
    /// after the first 5 million steps.
    pub fn repetitions(
        &self,
        steps: &[&Step],
        monitor: &mut dyn Monitor,
    ) -> Result<Vec<Option<Repetition>>, Error> {
        if steps.is_empty() {
            return Ok(Vec::new());
        }
        let pulse = &mut |progress| monitor.pulse(self, progress);
        let loops = Loop::all(&Graph::new(self.program()));
        let (timeline, last) = self.charted();
        let (history, last) = (timeline.history(), last.min(COUNTED_STEPS));
        // Each search replays the run, so steps share them where they can.
        let mut passes: Vec<(Loop, Pass)> = Vec::new();
        let mut counted: HashMap<Range<u64>, RunCounts> = HashMap::new();
        let mut found = Vec::new();
        for step in steps {
            if step.number > last {
                found.push(None);
                continue;
            }
            let own = Loop::at(&loops, step.address);
            let shape = own.cloned().unwrap_or(Loop::of_visits(step.address));
            let known =
                passes.iter().find(|(other, pass)| *other == shape && pass.round_of(step.number).is_some());
            let pass = match known {
                Some((_, pass)) => pass.clone(),
                None => history.pass(&shape, step.number - 1, last, pulse)?,
            };
            let (span, round) = (pass.span(), pass.round_of(step.number));
            let mut runs_and_wraps = None;
            if round.is_some() && step.had(Event::Overflow) {
                let counts = counted.entry(span.clone()).or_default();
                if counts.at(step.address) == 0 {
                    history.count_runs(span.start, span.end.min(self.steps()), counts, pulse)?;
                }
                runs_and_wraps = Some((counts.at(step.address), counts.wraps_at(step.address)));
            }
            let rounds = Some(pass.count).filter(|_| pass.is_over || timeline.end() == Some(last));
            let is_partial = rounds.is_none() && last < self.steps();
            let goes_on = !is_partial && (rounds.is_none() || span.end > self.steps());
            found.push(round.map(|round| Repetition {
                is_loop: own.is_some(),
                round,
                rounds,
                goes_on,
                is_partial,
                runs_and_wraps,
            }));
            passes.push((shape, pass));
        }
        Ok(found)
    }

    /// The rounds of the innermost loop around a location, over the steps that a plot covers. Without a
    /// location it is the loop that the run is in, or else the nearest. A location outside any loop gives a
    /// round for each visit.
    pub fn rounds(&self, location: Option<Location>, monitor: &mut dyn Monitor) -> Result<Rounds, Error> {
        let loops = Loop::all(&Graph::new(self.program()));
        let around = |address: u32| loops.iter().find(|own| own.addresses.contains(&address)).cloned();
        let shape = match location {
            Some(location) => {
                let address = self.address_of(&location)?;
                Loop::at(&loops, address).cloned().unwrap_or(Loop::of_visits(address))
            }
            None => {
                let callers = self.state().frames().map(|frame| frame.address).filter(|_| !self.is_halted());
                let recent = self.timeline.recent().map(|effects| effects.address);
                let nearest = || loops.iter().min_by_key(|own| own.head().abs_diff(self.address())).cloned();
                callers.chain(recent).find_map(around).or_else(nearest).ok_or(Problem::NoLoop)?
            }
        };
        let (timeline, last) = self.charted();
        let history = timeline.history();
        let pass = history.pass(&shape, self.steps(), last, &mut |progress| monitor.pulse(self, progress))?;
        let spans = pass.rounds();
        let mut snapshot = history.snapshot_at(spans.first().map_or(0, |first| first.start));
        let before = snapshot.state.clone();
        let states: Vec<State> = spans
            .iter()
            .map(|span| {
                history.move_to(&mut snapshot, span.end);
                snapshot.state.clone()
            })
            .collect();
        let columns = self.changing_places(&before, &states);
        let values = |state: &State| {
            columns.iter().map(|&place| self.program().architecture.value(state, place)).collect()
        };
        let rounds = spans
            .iter()
            .zip(&states)
            .map(|(span, state)| self.round(history, span, &columns, values(state)))
            .collect();
        Ok(Rounds {
            head: shape.head(),
            end: *shape.addresses.end(),
            count: pass.count,
            before: values(&before),
            rounds,
            columns,
        })
    }

    /// The places that differ from `before` in any of the states.
    fn changing_places(&self, before: &State, states: &[State]) -> Vec<Place> {
        let program = self.program();
        let architecture = &program.architecture;
        let counter = counter_register(program);
        let registers = architecture.registers.iter().map(|register| register.place);
        let named: Vec<Place> =
            program.variables().map(|(_, place)| place).chain(registers.clone()).collect();
        let cell_bytes = architecture.memory.map_or(1, |memory| memory.cell_bytes);
        let mut cells = BTreeSet::new();
        for state in states {
            let pairs = state.memory.chunks(cell_bytes).zip(before.memory.chunks(cell_bytes));
            cells.extend((0..).zip(pairs).filter(|(_, (now, then))| now != then).map(|(address, _)| address));
        }
        // Beyond the data of a machine with a stack lies what was pushed, which is no value of the loop's.
        let is_data = |&address: &u32| {
            architecture.stack.is_none()
                || matches!(program.region_at(before, address), Region::Variables | Region::Code)
        };
        let is_unnamed = |cell: &Place| !named.iter().any(|&place| architecture.overlap(place, *cell));
        let cells = cells.into_iter().filter(is_data).map(Place::cell).filter(is_unnamed).take(MAX_COLUMNS);
        let changes = |&place: &Place| {
            Some(place) != counter
                && states
                    .iter()
                    .any(|state| architecture.read(state, place) != architecture.read(before, place))
        };
        // A variable may have several names.
        let mut seen = HashSet::new();
        program
            .variables()
            .map(|(_, place)| place)
            .chain(cells)
            .chain(registers)
            .filter(|place| changes(place) && seen.insert(*place))
            .take(MAX_COLUMNS)
            .collect()
    }

    fn round(&self, history: &History, span: &RoundRange, columns: &[Place], values: Vec<i64>) -> Round {
        let architecture = &self.program().architecture;
        let mut steps = Vec::new();
        if span.overflows > 0 {
            let mut observer = WatchObserver::new(architecture);
            observer.catch(Event::Overflow);
            let mut snapshot = history.snapshot_at(span.start);
            while steps.len() < MAX_WRAPS.min(span.overflows as usize)
                && history.replay(&mut snapshot, span.end, Probe::WatchObserver(&mut observer))
            {
                steps.extend(observer.touches.drain(..).next().map(|_| snapshot.step()));
            }
        }
        let followed =
            steps.first().map(|&first| first.max(span.end.saturating_sub(FOLLOWED_STEPS))..=span.end);
        let results = wrapped_results(self.program(), history, followed.into_iter().flatten());
        let mut wraps = Vec::new();
        for effects in history.effects_of_each(steps).flatten() {
            wraps.extend(Some(effects.address).filter(|address| !wraps.contains(address)));
        }
        let wrapped =
            columns.iter().zip(&values).map(|(&place, &value)| results.contains(&(place, value))).collect();
        Round { number: span.number, start: span.start, end: span.end, values, wrapped, wraps }
    }
}

/// The places that these steps leave with the result of a wrap-around, or with a copy of one, and their values.
fn wrapped_results(
    program: &Program,
    history: &History,
    steps: impl Iterator<Item = u64>,
) -> Vec<(Place, i64)> {
    let architecture = &program.architecture;
    let mut results: Vec<(Place, i64)> = Vec::new();
    for step in history.effects_of_each(steps).flatten().map(|effects| Step::new(program, &effects)) {
        let before = results.clone();
        results.retain(|&(own, _)| !step.writes.iter().any(|write| architecture.overlap(write.place, own)));
        for action in &step.actions {
            let Action::Store { place, ref term, stored: Some(stored) } = *action else { continue };
            let wraps =
                step.had(Event::Overflow) && term.value != stored.into() && !architecture.is_flag(place);
            let copies = term.place().is_some_and(|source| before.contains(&(source, stored)));
            results.retain(|&(own, _)| own != place);
            results.extend((wraps || copies).then_some((place, stored)));
        }
    }
    results
}
