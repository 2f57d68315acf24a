//! A run that can be visited at any step.
//!
//! The machines are deterministic, so the past is not stored. It is replayed from the checkpoint before
//! it, with the [`Log`] of what came from outside. Only the last few steps are kept in a journal.

mod checkpoints;
pub mod endless;
mod journal;
mod log;
mod output;
pub mod provenance;
pub mod run;
pub mod search;
pub mod stop;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use crate::machine::architecture::InputKind;
use crate::machine::exec::bus::{Input, next_word};
use crate::machine::exec::effects::Effects;
use crate::machine::exec::engine::Probe;
use crate::machine::fault::{Blocked, Fault};
use crate::machine::program::Program;
use crate::machine::state::{Moment, Place, State, Tally};
use checkpoints::Checkpoints;
pub use checkpoints::Spacing;
use journal::Journal;
pub use log::Edit;
use log::Log;
pub use output::KEPT_OUTPUT;

/// Work that nobody asked for stops at this much output, which is slow to make.
const MAX_PRINTED_AHEAD: u64 = 1 << 16;

/// How a run begins.
#[derive(Clone, Debug, Default)]
pub struct Start {
    pub input: String,
    /// No more input will come.
    pub input_ended: bool,
    /// Values that replace the program's own.
    pub values: Vec<(Place, u32)>,
}

impl Start {
    pub fn state(&self, program: &Program) -> State {
        let mut state = program.initial.clone();
        self.values.iter().for_each(|&(place, pattern)| put(program, &mut state, place, pattern));
        state
    }
}

fn put(program: &Program, state: &mut State, place: Place, pattern: u32) {
    program.architecture.write(state, place, pattern);
    program.engine.normalize(state);
}

/// Whether `place` would keep `pattern`. A flag that follows a register does not.
pub fn can_hold(program: &Program, state: &State, place: Place, pattern: u32) -> bool {
    let mut changed = state.clone();
    put(program, &mut changed, place, pattern);
    program.architecture.read(&changed, place) == pattern
}

/// What it takes to rebuild any step that was ever reached.
pub struct History {
    log: Log,
    checkpoints: Checkpoints,
}

impl History {
    /// `step` must have been reached before.
    pub fn moment_at(&self, step: u64) -> Moment {
        let mut moment = self.checkpoints.restore_before(step);
        self.replay_to(&mut moment, step);
        moment
    }

    fn replay_to(&self, moment: &mut Moment, step: u64) {
        while self.replay(moment, step, Probe::None) {}
    }

    /// Moves `moment` towards `end` until the probe pauses it. Returns whether it moved.
    #[inline]
    pub fn replay(&self, moment: &mut Moment, end: u64, probe: Probe) -> bool {
        let before = moment.step();
        before < end && self.log.advance(moment, end - before, probe).is_ok() && moment.step() > before
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.log.program
    }

    /// Every `set`, in order of step.
    pub fn edits(&self) -> &[Edit] {
        &self.log.edits
    }
}

pub struct Timeline {
    history: History,
    now: Moment,
    journal: Journal,
    /// The start of the output, as far as the frontier.
    output: String,
    /// The furthest that the run has been computed.
    frontier: Tally,
    /// The program halts or faults at the frontier.
    ends_at_frontier: bool,
}

impl Timeline {
    pub fn new(program: Arc<Program>, start: &Start, spacing: Spacing) -> Timeline {
        let now = Moment::start(start.state(&program));
        Timeline {
            history: History { log: Log::new(program, start), checkpoints: Checkpoints::new(&now, spacing) },
            journal: Journal::new(now.clone()),
            output: String::new(),
            frontier: now.tally,
            ends_at_frontier: now.state.halted,
            now,
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        self.history.program()
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn now(&self) -> &Moment {
        &self.now
    }

    pub fn frontier(&self) -> u64 {
        self.frontier.steps
    }

    /// The step at which the program halts or faults, where that is known.
    pub fn end(&self) -> Option<u64> {
        self.ends_at_frontier.then_some(self.frontier.steps)
    }

    /// Moves the present forwards by up to `budget` steps. [`Timeline::settle`] must follow the last call.
    #[inline]
    pub fn advance(&mut self, budget: u64, probe: Probe) -> Result<(), Blocked> {
        let Timeline { history, now, .. } = self;
        let outcome = history.log.advance(now, budget.min(history.checkpoints.until_due(now.step())), probe);
        if now.step() >= self.frontier.steps {
            self.frontier = now.tally;
            self.ends_at_frontier = now.state.halted || matches!(outcome, Err(Blocked::Fault(_)));
            output::extend(&mut self.output, now);
            history.checkpoints.offer(now);
        }
        outcome
    }

    /// Brings the journal up to the present.
    pub fn settle(&mut self) {
        self.journal.move_to(&self.history, self.now.step());
    }

    /// Goes to a step that was reached before, or to the frontier.
    pub fn seek(&mut self, step: u64) {
        self.journal.move_to(&self.history, step.min(self.frontier.steps));
        self.now.clone_from(self.journal.moment());
    }

    /// Computes the run as far as `step` without moving the present, so that its end is known early.
    pub fn look_ahead(&mut self, step: u64) {
        if self.frontier.steps < step && !self.ends_at_frontier {
            let present = std::mem::replace(&mut self.now, self.history.moment_at(self.frontier.steps));
            let max_printed = self.now.tally.printed + MAX_PRINTED_AHEAD;
            while self.now.step() < step && !self.now.state.halted && self.now.tally.printed < max_printed {
                if self.advance(step - self.now.step(), Probe::None).is_err() {
                    break;
                }
            }
            self.now = present;
        }
    }

    /// The steps that led to the present, the latest first.
    pub fn recent(&self) -> impl Iterator<Item = &Effects> {
        self.journal.latest_first().filter(|_| self.journal.moment().step() == self.now.step())
    }

    /// What the next step would do; `None` once the machine has halted.
    pub fn preview(&self) -> Result<Option<Effects>, Blocked> {
        self.program().record_step(&mut self.now.clone(), self.input())
    }

    pub fn input(&self) -> Input<'_> {
        self.history.log.input_at(self.now.step())
    }

    pub fn waiting_input(&self) -> &str {
        self.input().waiting(&self.now.tally)
    }

    /// Whether nothing from outside is due to change the run from here on.
    pub fn is_undisturbed_ahead(&self) -> bool {
        self.history.log.next_change(self.now.step()).is_none()
    }

    /// The output so far, as much of its start as is kept.
    pub fn output(&self) -> &str {
        &self.output[..self.output.len().min(self.now.tally.printed as usize)]
    }

    /// The output from byte `from` to the present, as much of its end as is kept.
    pub fn output_since(&self, from: u64) -> &str {
        let whole = self.output().len() as u64 == self.now.tally.printed;
        output::last(
            if whole { self.output() } else { &self.now.output },
            self.now.tally.printed.saturating_sub(from),
        )
    }

    /// The tally at each of `parts + 1` evenly spaced steps from the start to the frontier. In a long run
    /// the nearest checkpoint stands in for each.
    pub fn tallies(&self, parts: u64) -> Vec<Tally> {
        const MAX_REPLAYED: u64 = 400_000;
        let steps = (0..parts)
            .map(|part| (u128::from(self.frontier.steps) * u128::from(part) / u128::from(parts)) as u64);
        let mut moment = self.history.moment_at(0);
        let tally_at = |step| {
            if self.frontier.steps > MAX_REPLAYED || self.frontier.printed > 4 * MAX_PRINTED_AHEAD {
                return self.history.checkpoints.tally_before(step);
            }
            self.history.replay_to(&mut moment, step);
            moment.tally
        };
        steps.map(tally_at).chain([self.frontier]).collect()
    }

    /// Changes a value now. What came after this step is forgotten.
    pub fn set(&mut self, place: Place, new: u32) {
        self.history.log.forget_after(self.now.step());
        let Log { program, edits, .. } = &mut self.history.log;
        let (old, before) = (program.architecture.read(&self.now.state, place), self.now.state.registers);
        put(program, &mut self.now.state, place, new);
        let changed = before.iter().zip(self.now.state.registers).map(|(&before, after)| before != after);
        let follows = |&(changed, slot): &(bool, u8)| changed && Place::Register(slot) != place;
        let followers = changed.zip(0..).filter(follows).map(|(_, slot)| 1 << slot).sum();
        edits.push(Edit { step: self.now.step(), place, old, new, followers });
        self.restart_future();
    }

    /// Adds to the input. Returns whether that replaced the future.
    pub fn give_input(&mut self, text: &str) -> bool {
        let (step, consumed) = (self.now.step(), self.now.tally.consumed);
        let bad = match self.preview() {
            Err(Blocked::Fault(Fault::BadNumber)) => next_word(self.waiting_input()),
            Err(Blocked::Fault(Fault::WideCharacter)) => {
                self.waiting_input().chars().next().map(|wide| 0..wide.len_utf8())
            }
            _ => None,
        };
        let reads_words = self.program().architecture.input == Some(InputKind::Numbers);
        let log = &mut self.history.log;
        // A program that was told of the end of its input would have gone another way with more.
        let replaces_future = self.frontier.end_reads > 0;
        if replaces_future {
            log.forget_after(step);
            log.keep_end_until(step);
        }
        match bad {
            Some(bad) => log.input.replace_range(consumed + bad.start..consumed + bad.end, text),
            None if reads_words && log.input.ends_with(|last: char| !last.is_whitespace()) => {
                log.input.extend([" ", text])
            }
            None => log.input.push_str(text),
        }
        if replaces_future {
            self.restart_future();
        }
        self.ends_at_frontier = self.now.state.halted;
        replaces_future
    }

    pub fn end_input(&mut self) {
        self.history.log.input_ended = true;
    }

    fn restart_future(&mut self) {
        self.history.checkpoints.restart_from(&self.now);
        self.output.truncate(self.output().len());
        self.frontier = self.now.tally;
        self.ends_at_frontier = self.now.state.halted;
        self.journal.replace_moment(&self.history, &self.now);
    }
}
