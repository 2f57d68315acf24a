//! Where among its output a program read each answer.

use std::ops::Range;

use crate::backend::debugger::Debugger;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::exec::engine::Probe;

/// One frame replays no more steps than this. Answers read later in a long move are not echoed.
const MAX_REPLAYED: u64 = 200_000;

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
        let now = debugger.now();
        if self.revision != debugger.revision() {
            *self = Echoes { revision: debugger.revision(), ..Echoes::default() };
        }
        if now.step() > self.step {
            if now.tally.consumed > self.consumed {
                self.search(debugger);
            }
            self.step = now.step();
            self.consumed = now.tally.consumed;
        }
        &self.all[..self.all.partition_point(|echo| echo.step <= now.step())]
    }

    fn search(&mut self, debugger: &Debugger) {
        let (history, text) = (debugger.timeline().history(), debugger.timeline().input().text);
        let reads_lines = debugger.program().architecture.input == Some(InputKind::Characters);
        let mut moment = history.moment_at(self.step);
        while moment.tally.consumed < debugger.now().tally.consumed
            && moment.step() < self.step + MAX_REPLAYED
        {
            let before = moment.tally;
            if !history.replay(&mut moment, before.steps + 1, Probe::None) {
                return;
            }
            let is_echoed = self.all.last().is_some_and(|echo| before.consumed < echo.input.end);
            if moment.tally.consumed > before.consumed && !is_echoed {
                let rest = text.get(before.consumed..).unwrap_or("");
                let line_end = || before.consumed + rest.find('\n').map_or(rest.len(), |end| end + 1);
                let end = if reads_lines { line_end() } else { moment.tally.consumed };
                self.all.push(Echo {
                    step: moment.step(),
                    printed: before.printed,
                    input: before.consumed..end,
                });
            }
        }
    }
}
