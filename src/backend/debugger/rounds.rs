//! A loop as a table: a row for each round, and a column for each value that changes.

use std::collections::BTreeSet;

use super::error::{Error, Problem};
use super::location::Location;
use super::{Debugger, Monitor};
use crate::backend::timeline::history::History;
use crate::backend::timeline::rounds::{Loop, RoundRange};
use crate::backend::timeline::slice::graph::Graph;
use crate::backend::timeline::start::counter_register;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::probes::WatchObserver;
use crate::backend::vm::program::Region;
use crate::backend::vm::state::{Place, State};

const MAX_COLUMNS: usize = 24;
/// Only the first few wrap-arounds of a round are looked at.
const MAX_WRAPS: usize = 16;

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

impl Debugger {
    /// The rounds of the innermost loop around a location, over the steps that a plot covers. Without a
    /// location it is the loop that the run is in, or else the nearest. A location outside any loop gives a
    /// round for each visit.
    pub fn rounds(&self, location: Option<Location>, monitor: &mut dyn Monitor) -> Result<Rounds, Error> {
        let loops = Loop::all(&Graph::new(self.program()));
        let around = |address: u32| loops.iter().find(|own| own.addresses.contains(&address)).cloned();
        let shape = match location {
            Some(location) => {
                let address = self.address_of(&location)?;
                let own = loops.iter().find(|own| own.head() == address).cloned();
                own.or_else(|| around(address)).unwrap_or(Loop::of_visits(address))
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
        program
            .variables()
            .map(|(_, place)| place)
            .chain(cells)
            .chain(registers)
            .filter(changes)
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
        let mut wraps = Vec::new();
        let mut results = Vec::new();
        for effects in history.effects_of_each(steps).flatten() {
            wraps.extend(Some(effects.address).filter(|address| !wraps.contains(address)));
            results.extend(effects.result().map(|write| architecture.word_of(write.place).value(write.new)));
        }
        let start = history.snapshot_at(span.start).state;
        let is_wrapped = |(&place, value): (&Place, &i64)| {
            results.contains(value) && architecture.value(&start, place) != *value
        };
        let wrapped = columns.iter().zip(&values).map(is_wrapped).collect();
        Round { number: span.number, start: span.start, end: span.end, values, wrapped, wraps }
    }
}
