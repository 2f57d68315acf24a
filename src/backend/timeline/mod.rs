//! A run that can be visited at any step.
//!
//! The machines are deterministic, so the past is not stored. It is replayed from the checkpoint before
//! it, with the [`Log`] of what came from outside. Only the last few steps are kept in a journal.

pub mod checkpoints;
pub mod edit;
pub mod endless;
pub mod history;
mod journal;
pub mod log;
pub mod output;
pub mod plot;
pub mod rounds;
pub mod search;
pub mod slice;
pub mod start;
pub mod stop;
#[cfg(test)]
pub mod tests;

use std::borrow::Cow;
use std::sync::Arc;

use crate::backend::vm::exec::bus::{Input, next_word};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, RunCounters, Snapshot};
use crate::support::unicode::composed;
use checkpoints::Checkpoints;
pub use checkpoints::Spacing;
use edit::{Change, Edit};
use history::History;
use journal::Journal;
use log::Log;
pub use output::KEPT_OUTPUT;
pub use start::Start;

/// Looking ahead stops at this much output, since printing is slow.
const MAX_PRINTED_AHEAD: u64 = 1 << 16;

#[derive(Clone)]
pub struct Timeline {
    history: History,
    now: Snapshot,
    journal: Journal,
    /// The start of the output, as far as the frontier.
    output: String,
    /// The furthest that the run has been computed.
    frontier: RunCounters,
    /// The program halts or faults at the frontier.
    ends_at_frontier: bool,
}

impl Timeline {
    pub fn new(program: Arc<Program>, start: &Start, spacing: Spacing) -> Timeline {
        let now = Snapshot::start(start.state(&program));
        Timeline {
            history: History { program, log: Log::new(start), checkpoints: Checkpoints::new(&now, spacing) },
            journal: Journal::new(now.clone()),
            output: String::new(),
            frontier: now.counters,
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

    pub fn now(&self) -> &Snapshot {
        &self.now
    }

    pub fn frontier(&self) -> u64 {
        self.frontier.steps
    }

    pub fn frontier_counters(&self) -> RunCounters {
        self.frontier
    }

    /// The step at which the program halts or faults, where that is known.
    pub fn end(&self) -> Option<u64> {
        self.ends_at_frontier.then_some(self.frontier.steps)
    }

    /// Moves the present forwards by up to `budget` steps. [`Timeline::settle`] must follow the last call.
    #[inline]
    pub fn advance(&mut self, budget: u64, probe: Probe) -> Result<(), Blocked> {
        let Timeline { history, now, .. } = self;
        let resolved = history.log.resolve_overrides(&history.program, now);
        let budget = budget.min(resolved).min(history.checkpoints.until_due(now.step()));
        let outcome = history.log.advance(&history.program, now, budget, probe);
        if now.step() >= self.frontier.steps {
            self.frontier = now.counters;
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
        self.now.clone_from(self.journal.snapshot());
    }

    /// Computes the run as far as `step` without moving the present, so that its end is known early.
    pub fn look_ahead(&mut self, step: u64) {
        if self.frontier.steps < step && !self.ends_at_frontier {
            let present = std::mem::replace(&mut self.now, self.history.snapshot_at(self.frontier.steps));
            let max_printed = self.now.counters.printed + MAX_PRINTED_AHEAD;
            while self.now.step() < step && !self.now.state.halted && self.now.counters.printed < max_printed
            {
                if self.advance(step - self.now.step(), Probe::None).is_err() {
                    break;
                }
            }
            self.now = present;
        }
    }

    /// The steps that led to the present, the latest first.
    pub fn recent(&self) -> impl Iterator<Item = &Effects> {
        self.journal.latest_first().filter(|_| self.journal.snapshot().step() == self.now.step())
    }

    /// What the next step would do; `None` once the machine has halted.
    pub fn preview(&self) -> Result<Option<Effects>, Blocked> {
        let mut log = Cow::Borrowed(&self.history.log);
        if log.unused_overrides(self.now.step()).next().is_some() {
            log.to_mut().resolve_overrides(self.program(), &self.now);
        }
        log.record(self.program(), &mut self.now.clone())
    }

    pub fn input(&self) -> Input<'_> {
        self.history.log.input_at(self.now.step())
    }

    pub fn waiting_input(&self) -> &str {
        self.input().waiting(&self.now.counters)
    }

    /// The output so far, as much of its start as is kept.
    pub fn output(&self) -> &str {
        &self.output[..self.output.len().min(self.now.counters.printed as usize)]
    }

    /// The output from byte `from` to the present, as much of its end as is kept.
    pub fn output_since(&self, from: u64) -> &str {
        let whole = self.output().len() as u64 == self.now.counters.printed;
        output::last(
            if whole { self.output() } else { &self.now.output },
            self.now.counters.printed.saturating_sub(from),
        )
    }

    /// The counters at each of `parts + 1` evenly spaced steps from the start to the frontier. In a long run
    /// the nearest checkpoint stands in for each.
    pub fn sample_counters(&self, parts: u64) -> Vec<RunCounters> {
        const MAX_REPLAYED: u64 = 400_000;
        let steps = (0..parts)
            .map(|part| (u128::from(self.frontier.steps) * u128::from(part) / u128::from(parts)) as u64);
        let mut snapshot = self.history.snapshot_at(0);
        let counters_at = |step| {
            if self.frontier.steps > MAX_REPLAYED || self.frontier.printed > 4 * MAX_PRINTED_AHEAD {
                return self.history.checkpoints.counters_before(step);
            }
            self.history.move_to(&mut snapshot, step);
            snapshot.counters
        };
        steps.map(counters_at).chain([self.frontier]).collect()
    }

    /// Changes a value now. What came after this step is forgotten.
    pub fn set(&mut self, place: Place, new: u32) {
        let old = self.program().architecture.read(&self.now.state, place);
        self.edit(Change::Set { place, old, new });
    }

    /// Makes the instruction at `address` the next to run. What came after this step is forgotten.
    pub fn set_counter(&mut self, address: u32) {
        if let Some(place) = start::counter_register(self.program()) {
            self.set(place, address);
        }
        self.edit(Change::Counter {
            old: self.now.state.pc,
            was_halted: self.now.state.halted,
            new: address,
        });
    }

    fn edit(&mut self, change: Change) {
        let step = self.now.step();
        let History { program, log, .. } = &mut self.history;
        log.forget_after(step);
        log.edits.push(Edit::make(program, &mut self.now.state, step, change));
        self.restart_future();
    }

    fn reads_words(&self) -> bool {
        !self.program().reads_characters(&self.now)
    }

    /// Adds to the input, or replaces a word that the program cannot take. Returns whether that
    /// replaced the future.
    pub fn give_input(&mut self, text: &str) -> bool {
        let text = &*composed(text);
        let step = self.now.step();
        let consumed = self.now.counters.consumed;
        let bad = match self.preview() {
            Err(Blocked::Fault(Fault::BadNumber)) => next_word(self.waiting_input()),
            Err(Blocked::Fault(Fault::WideCharacter)) => {
                self.waiting_input().chars().next().map(|wide| 0..wide.len_utf8())
            }
            _ => None,
        };
        let reads_words = self.reads_words();
        let log = &mut self.history.log;
        log.unresolve_overrides_after(self.frontier.steps);
        // If the program has seen the end of its input, more input changes what it did.
        let replaces_future = self.frontier.end_reads > 0;
        if replaces_future {
            log.forget_after(step);
            log.keep_end_until(step);
        }
        match bad {
            Some(bad) => log.replace_input(consumed + bad.start..consumed + bad.end, text),
            None if reads_words && log.input.ends_with(|last: char| !last.is_whitespace()) => {
                log.input.extend([" ", text])
            }
            None => log.input.push_str(text),
        }
        if replaces_future {
            self.restart_future();
        }
        self.ends_at_frontier = self.frontier.steps == step && self.now.state.halted;
        replaces_future
    }

    /// Puts `text` in place of as much of the waiting input: word for word, line for line, or else
    /// character for character. What came after this step is forgotten.
    pub fn replace_input(&mut self, text: &str) {
        let text = &*composed(text);
        let step = self.now.step();
        let consumed = self.now.counters.consumed;
        let reads_words = self.reads_words();
        let log = &mut self.history.log;
        log.forget_after(step);
        if self.now.counters.end_reads > 0 {
            log.keep_end_until(step);
        }
        let waiting = &log.input[consumed..];
        let (length, text) = if reads_words {
            let after_word = |end: usize| next_word(&waiting[end..]).map_or(end, |word| end + word.end);
            let length = text.split_whitespace().fold(0, |end, _| after_word(end));
            (length, format!("{}{}", if consumed > 0 { " " } else { "" }, text.trim()))
        } else if text.ends_with('\n') {
            (waiting.split_inclusive('\n').take(text.lines().count()).map(str::len).sum(), text.into())
        } else {
            (waiting.chars().take(text.chars().count()).map(char::len_utf8).sum(), text.into())
        };
        log.replace_input(consumed..consumed + length, &text);
        self.restart_future();
    }

    /// Takes over the whole input of another run, before the first step.
    pub fn adopt_input(&mut self, text: String, has_ended: bool) {
        self.history.log.input = text;
        self.history.log.input_ended = has_ended;
    }

    pub fn end_input(&mut self) {
        self.history.log.unresolve_overrides_after(self.frontier.steps);
        self.history.log.input_ended = true;
    }

    fn restart_future(&mut self) {
        self.history.checkpoints.restart_from(&self.now);
        self.output.truncate(self.output().len());
        self.frontier = self.now.counters;
        self.ends_at_frontier = self.now.state.halted;
        self.journal.replace_snapshot(&self.history, &self.now);
    }
}
