//! Where among its output a program read each answer.

use std::ops::Range;

use crate::backend::{Debugger, InputKind};

/// One frame replays no more steps than this. Answers read later in a long move are not echoed.
const MAX_REPLAYED: usize = 200_000;

/// A number, or a line of text, that the program has begun to read.
#[derive(Clone, Debug)]
pub struct Echo {
    pub step: u64,
    /// The bytes of output before it.
    pub printed: u64,
    /// Its bytes in the input.
    pub input: Range<usize>,
}

#[derive(Default)]
pub struct Echoes {
    all: Vec<Echo>,
    revision: u64,
    /// The step up to which they are known, and the input taken by then.
    step: u64,
    consumed: usize,
}

impl Echoes {
    /// Those up to the present.
    pub fn until_now(&mut self, debugger: &Debugger) -> &[Echo] {
        let now = debugger.state().counters();
        if self.revision != debugger.revision() {
            *self = Echoes { revision: debugger.revision(), ..Echoes::default() };
        }
        if now.steps > self.step {
            if now.consumed > self.consumed {
                self.search(debugger);
            }
            self.step = now.steps;
            self.consumed = now.consumed;
        }
        &self.all[..self.all.partition_point(|echo| echo.step <= now.steps)]
    }

    fn search(&mut self, debugger: &Debugger) {
        let reads_lines = debugger.program().architecture().input == Some(InputKind::Characters);
        let mut replayed = debugger.counters_from(self.step).take(MAX_REPLAYED + 1);
        let Some(mut before) = replayed.next() else { return };
        while before.consumed < debugger.state().counters().consumed
            && let Some(after) = replayed.next()
        {
            let is_echoed = self.all.last().is_some_and(|echo| before.consumed < echo.input.end);
            if after.consumed > before.consumed && !is_echoed {
                let rest = debugger.input().get(before.consumed..).unwrap_or("");
                let line_end = || before.consumed + rest.find('\n').map_or(rest.len(), |end| end + 1);
                let end = if reads_lines { line_end() } else { after.consumed };
                self.all.push(Echo {
                    step: after.steps,
                    printed: before.printed,
                    input: before.consumed..end,
                });
            }
            before = after;
        }
    }
}
