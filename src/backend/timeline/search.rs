//! Searches through the past, stretch by stretch from the present backwards.

use super::edit::Edit;
use super::history::History;
use crate::backend::vm::exec::bus::Event;
use crate::backend::vm::exec::engine::Probe;
use crate::backend::vm::exec::flows::FlowLog;
use crate::backend::vm::exec::probes::{Access, RunCounts, WatchObserver};
use crate::backend::vm::state::{Place, Snapshot};

/// The first stretch is short, as most searches end at once. The longest bounds memory and the wait
/// for a cancel.
const FIRST_STRETCH: u64 = 1 << 5;
const MAX_STRETCH: u64 = 1 << 17;
/// Two threads that take strict turns are kept on one core.
const STRETCHES_AHEAD: usize = 2;

/// How far a long piece of work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that it has run or searched.
    pub done: u64,
    /// The steps in all, where that is known.
    pub total: Option<u64>,
}

/// A monitor ended a long piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Hears of progress now and then, and may cancel the work.
pub type Pulse<'a> = &'a mut dyn FnMut(Progress) -> Result<(), Cancelled>;

/// Hands out the stretches before a step, the latest first.
pub struct Stretches<'a> {
    history: &'a History,
    from: u64,
    end: u64,
    length: u64,
}

impl Stretches<'_> {
    /// The snapshot at which the next stretch starts, and the step at which it ends.
    pub fn previous(&mut self, pulse: Pulse) -> Result<Option<(Snapshot, u64)>, Cancelled> {
        let end = self.end;
        if end == 0 {
            return Ok(None);
        }
        pulse(Progress { done: self.from - end, total: Some(self.from) })?;
        let earliest = end.saturating_sub(self.length);
        // Starting at a checkpoint within reach spares the replay up to the stretch.
        let checkpoint = self.history.checkpoints.counters_before(earliest + (end - earliest) / 2).steps;
        self.end = earliest.max(checkpoint);
        self.length = (self.length * 4).min(MAX_STRETCH);
        Ok(Some((self.history.snapshot_at(self.end), end)))
    }
}

/// A piece of the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// What holds the byte at this offset.
    Byte(u64),
    /// Counted from 1, by the steps that print.
    Number(u64),
}

/// One write to a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PastWrite {
    /// The step that wrote, or at which the user did.
    pub step: u64,
    /// The address of the instruction and its text as it ran; `None` for a write by the user.
    pub instruction: Option<(u32, String)>,
    /// The value before.
    pub old: i64,
    /// The value after.
    pub new: i64,
}

impl History {
    pub fn stretches_before(&self, step: u64) -> Stretches<'_> {
        Stretches { history: self, from: step, end: step, length: FIRST_STRETCH }
    }

    /// Hands `cross` the flows of each stretch before `step` and the step that it ends at, the latest first,
    /// for as long as it returns true.
    pub fn sweep_back(
        &self,
        step: u64,
        pulse: Pulse,
        mut cross: impl FnMut(&FlowLog, u64) -> bool,
    ) -> Result<(), Cancelled> {
        let mut stretches = self.stretches_before(step);
        // Logs are used again: fresh memory for each would cost a third of the time.
        let (give_back, spare) = std::sync::mpsc::channel();
        let mut logs = std::iter::from_fn(move || {
            let (mut snapshot, end) = stretches.previous(&mut |_| Ok(())).ok()??;
            let mut log: FlowLog = spare.try_recv().unwrap_or_default();
            log.restart(snapshot.calls.depth());
            while self.replay(&mut snapshot, end, Probe::Flows(&mut log)) {}
            Some((log, end))
        });
        // A second thread replays the next stretches meanwhile, and ends when nobody takes them.
        std::thread::scope(|scope| {
            let (sender, receiver) = std::sync::mpsc::sync_channel(STRETCHES_AHEAD);
            scope.spawn(move || logs.all(|stretch| sender.send(stretch).is_ok()));
            for (log, end) in receiver {
                pulse(Progress { done: step - end, total: Some(step) })?;
                if !cross(&log, end) {
                    break;
                }
                // Past the last stretch nobody wants it.
                _ = give_back.send(log);
            }
            Ok(())
        })
    }

    /// The step up to `last` that printed a piece of the output.
    pub fn printing_step(&self, last: u64, piece: Piece, pulse: Pulse) -> Result<Option<u64>, Cancelled> {
        let mut observer = WatchObserver::new(&self.program().architecture);
        observer.catch(Event::Output);
        let first =
            if let Piece::Byte(offset) = piece { self.checkpoints.last_printed_at_most(offset) } else { 0 };
        let mut snapshot = self.snapshot_at(first.min(last));
        let mut count = 0;
        let mut pulse_step = 0;
        loop {
            let end = last.min(snapshot.step() + MAX_STRETCH);
            if !self.replay(&mut snapshot, end, Probe::WatchObserver(&mut observer)) {
                return Ok(None);
            }
            count += u64::from(observer.touches.drain(..).next().is_some());
            if piece == Piece::Number(count)
                || matches!(piece, Piece::Byte(offset) if snapshot.counters.printed > offset)
            {
                return Ok(Some(snapshot.step()));
            } else if snapshot.step() >= pulse_step {
                pulse_step = snapshot.step() + MAX_STRETCH;
                pulse(Progress { done: snapshot.step(), total: Some(last) })?;
            }
        }
    }

    /// The latest `max` writes to `place` up to `step`, the oldest first.
    pub fn writes(
        &self,
        place: Place,
        step: u64,
        max: usize,
        pulse: Pulse,
    ) -> Result<Vec<PastWrite>, Cancelled> {
        let program = self.program();
        let architecture = &program.architecture;
        let word = architecture.word_of(place);
        let write = |step, instruction, old, new| PastWrite {
            step,
            instruction,
            old: word.value(old),
            new: word.value(new),
        };
        let mut observer = WatchObserver::new(architecture);
        observer.watch(architecture, place, Access::Write);
        let mut writes = Vec::new();
        let mut stretches = self.stretches_before(step);
        while writes.len() < max
            && let Some((mut snapshot, end)) = stretches.previous(pulse)?
        {
            while self.replay(&mut snapshot, end, Probe::WatchObserver(&mut observer)) {
                self.log.apply_overrides(program, snapshot.step(), &mut observer.touches);
                let after = self.log.before_sets(program, &snapshot);
                let changes = observer
                    .touches
                    .drain(..)
                    .filter_map(|touch| touch.change_of(architecture, &after.state, place));
                // The instruction is filled in below, for the writes that are kept.
                writes.extend(
                    changes.map(|(old, new)| write(snapshot.step(), Some(Default::default()), old, new)),
                );
            }
        }
        let past = &self.edits()[..self.edits().partition_point(|edit| edit.step <= step)];
        let reaches =
            |edit: &Edit| !edit.is_override() && edit.places().any(|own| architecture.overlap(own, place));
        for edits in
            past.chunk_by(|one, other| one.step == other.step).filter(|edits| edits.iter().any(reaches))
        {
            let mut state =
                self.log.before_sets(program, &self.snapshot_at(edits[0].step)).into_owned().state;
            for edit in edits.iter().filter(|edit| !edit.is_override()) {
                let old = architecture.read(&state, place);
                edit.apply(program, &mut state);
                writes.extend(
                    reaches(edit).then(|| write(edit.step, None, old, architecture.read(&state, place))),
                );
            }
        }
        writes.sort_by_key(|write| write.step);
        writes.drain(..writes.len().saturating_sub(max));
        let steps: Vec<u64> =
            writes.iter().filter(|write| write.instruction.is_some()).map(|write| write.step).collect();
        let instructions = writes.iter_mut().map(|write| &mut write.instruction).filter(|ran| ran.is_some());
        for (instruction, effects) in instructions.zip(self.effects_of_each(steps)) {
            *instruction = effects.map(|effects| (effects.address, effects.instruction));
        }
        Ok(writes)
    }

    /// Adds the runs of each instruction in the steps after `from`, up to `to`.
    pub fn count_runs(
        &self,
        from: u64,
        to: u64,
        counts: &mut RunCounts,
        pulse: Pulse,
    ) -> Result<(), Cancelled> {
        let mut snapshot = self.snapshot_at(from);
        loop {
            let end = to.min(snapshot.step() + MAX_STRETCH);
            if !self.replay(&mut snapshot, end, Probe::Count(counts)) {
                return Ok(());
            }
            pulse(Progress { done: snapshot.step() - from, total: Some(to - from) })?;
        }
    }
}

impl std::fmt::Display for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} million steps", self.done / 1_000_000)?;
        let percent = self.total.and_then(|total| (u128::from(self.done) * 100).checked_div(total.into()));
        percent.map_or(Ok(()), |percent| write!(formatter, " ({percent}%)"))
    }
}
