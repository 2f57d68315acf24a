//! Keeps a bounded part of a program's output: its start, and its latest part in each snapshot.

use crate::backend::vm::exec::bus::OUTPUT_PAUSE;
use crate::backend::vm::state::Snapshot;

/// How much of the start is kept.
pub const KEPT_OUTPUT: usize = 8 << 20;

/// How much of the end is kept: a few screenfuls.
const TAIL: u64 = 2048;

/// At most the last `bytes` of the text.
pub fn last(text: &str, bytes: u64) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(bytes as usize))..]
}

/// Makes room before a run of steps.
#[inline]
pub fn trim(snapshot: &mut Snapshot) {
    if snapshot.output.len() >= OUTPUT_PAUSE / 2 {
        snapshot.output = last(&snapshot.output, TAIL).into();
    }
}

/// Adds to `start` what the last run of steps printed.
#[inline]
pub fn extend(start: &mut String, snapshot: &Snapshot) {
    if start.len() < KEPT_OUTPUT && snapshot.counters.printed > start.len() as u64 {
        start.push_str(last(&snapshot.output, snapshot.counters.printed - start.len() as u64));
    }
}

/// What a checkpoint must keep, for the time after the start is full.
pub fn tail_to_save(snapshot: &Snapshot) -> &str {
    last(&snapshot.output, if snapshot.counters.printed > KEPT_OUTPUT as u64 / 2 { TAIL } else { 0 })
}
