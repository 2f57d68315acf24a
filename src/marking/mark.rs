//! Runs one program against one case.

use super::spec::Case;
use crate::commands::report;
use crate::debugger::Setup;
use crate::debugger::expression::{Expression, Scope};
use crate::machine::exec::bus::Event;
use crate::machine::exec::engine::Probe;
use crate::machine::exec::probes::Tripwire;
use crate::machine::program::Program;
use crate::timeline::Start;
use crate::timeline::run::{Limits, Run};
use crate::timeline::stop::Stop;

/// Output this far past the expected length is wrong whatever follows, so no more is kept.
const SPARE_OUTPUT: usize = 1 << 16;

/// The case names something that the program lacks, or gives a value that does not fit.
pub const MISFIT: &str = "case-error";

#[derive(Default)]
pub struct Mark {
    /// `pass`, `wrong-output`, `wrong-value`, `error`, [`MISFIT`], or the status of a run that did not halt.
    pub result: &'static str,
    pub steps: u64,
    pub detail: String,
    pub expected: String,
    pub actual: String,
    /// The step to look at, and whether the program saw the end of its input.
    pub culprit: Option<(u64, bool)>,
}

impl Mark {
    pub fn error(detail: String) -> Mark {
        Mark { result: "error", detail, ..Mark::default() }
    }

    pub fn passed(&self) -> bool {
        self.result == "pass"
    }
}

/// The offset in `actual` at which it first departs from `expected`. Whitespace at the end of a line,
/// or of the whole, does not count.
fn first_difference(expected: &str, actual: &str) -> Option<usize> {
    let mut wanted = expected.trim_end().lines().map(str::trim_end);
    let mut offset = 0;
    for line in actual.split_inclusive('\n') {
        let (want, got) = (wanted.next().unwrap_or(""), line.trim_end());
        if want != got {
            return Some(
                offset + want.bytes().zip(got.bytes()).take_while(|(want, got)| want == got).count(),
            );
        }
        offset += line.len();
    }
    wanted.next().map(|_| actual.len())
}

/// The step that prints the byte at `offset`; the last step, where none does.
fn step_printing(program: &Program, start: &Start, limits: Limits, offset: usize) -> u64 {
    let (mut run, mut tripwire) = (Run::new(program, start, limits), Tripwire::new(&program.architecture));
    tripwire.catch(Event::Output);
    while run.moment.tally.printed <= offset as u64 && run.advance(Probe::Tripwire(&mut tripwire)).is_ok() {
        tripwire.touches.clear();
    }
    run.moment.step()
}

pub fn mark(program: &Program, case: &Case, max_steps: u64) -> Mark {
    let setup = Setup {
        input: case.input.clone(),
        input_ended: true,
        assignments: case.assignments.clone(),
        ..Setup::default()
    };
    let start = match setup.start(program) {
        Ok(start) => start,
        Err(failure) => {
            return Mark {
                result: MISFIT,
                ..Mark::error(format!("cannot use the case's `set`: {}", failure))
            };
        }
    };
    let limits = Limits { max_steps: Some(max_steps), prove_loops: true };
    let (mut run, mut output) = (Run::new(program, &start, limits), String::new());
    let room = case.output.as_ref().map_or(0, String::len) + SPARE_OUTPUT;
    let stop = loop {
        let outcome = run.advance(Probe::None);
        // Blank space is dropped first, so that anything else after it is still noticed.
        if output.len() < room {
            output += &run.moment.output;
        } else if output.len() < 2 * room {
            output += run.moment.output.trim();
        }
        if let Err(stop) = outcome {
            break stop;
        }
    };
    let (end, steps) = (&run.moment, run.moment.step());
    let difference = case.output.as_deref().and_then(|expected| first_difference(expected, &output));
    let culprit = difference.map_or(steps, |offset| step_printing(program, &start, limits, offset));
    let failed = Mark {
        result: "wrong-output",
        steps,
        detail: format!("the output first goes wrong at step {culprit}"),
        expected: case.output.as_deref().unwrap_or("").trim_end().into(),
        actual: output.trim_end().into(),
        culprit: Some((culprit, end.tally.end_reads > 0)),
    };
    if stop != Stop::Halted {
        let detail = report::stop_reason(program, end, &stop, run.waiting_input()).unwrap_or_default();
        return Mark { result: stop.status(), detail, ..failed };
    } else if difference.is_some() {
        return failed;
    }
    for (text, expected) in &case.expect {
        let value = Expression::parse(program, text)
            .and_then(|expression| expression.evaluate(Scope::without_history(program, end)));
        match value {
            Ok(actual) if actual == *expected => {}
            Ok(actual) => {
                let (expected, actual) = (format!("{text} = {expected}"), format!("{text} = {actual}"));
                return Mark {
                    result: "wrong-value",
                    detail: "a value is wrong at the end".into(),
                    expected,
                    actual,
                    ..failed
                };
            }
            Err(failure) => {
                return Mark {
                    result: MISFIT,
                    steps,
                    ..Mark::error(format!("cannot compute the case's `{text}`: {}", failure))
                };
            }
        }
    }
    Mark { result: "pass", detail: String::new(), culprit: None, ..failed }
}

#[cfg(test)]
mod tests {
    use super::first_difference;

    #[test]
    fn only_trailing_whitespace_is_ignored() {
        assert_eq!(first_difference("1\n2", "1 \r\n2\n\n"), None);
        assert_eq!(first_difference("", "\n"), None);
        assert_eq!(first_difference("1\n22", "1\n23\n"), Some(3));
        assert_eq!(first_difference("1", " 1"), Some(0));
        assert_eq!(first_difference("1\n2", "1\n"), Some(2));
        assert_eq!(first_difference("1", "1\n\n2"), Some(3));
    }
}
