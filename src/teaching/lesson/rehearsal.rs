//! Runs a lesson's commands before the class sees them, since one that fails spoils every later slide.

use std::sync::Arc;

use super::format::Lesson;
use crate::backend::{Cancelled, Debugger, Monitor, Program, Progress, Setup};
use crate::commands::{check, execute, report};
use crate::support::toml::Mistakes;
use crate::teaching::practice::Question;

/// A lesson may show a program that never stops. Its rehearsal ends after about 100 million steps.
const MAX_PULSES: u32 = 1000;

/// Whether these fail depends on the program alone, not on how far it has run.
const STEP_INDEPENDENT: [&str; 6] = ["break", "b", "tbreak", "watch", "rwatch", "catch"];

const NOTHING_TO_ASK: &str = "the step after this slide's commands has nothing to predict; stop before one that \
                              gives a value or may jump";

struct Budget {
    pulses: u32,
}

impl Monitor for Budget {
    fn pulse(&mut self, _: &Debugger, _: Progress) -> Result<(), Cancelled> {
        self.pulses += 1;
        if self.is_spent() { Err(Cancelled) } else { Ok(()) }
    }
}

impl Budget {
    fn is_spent(&self) -> bool {
        self.pulses > MAX_PULSES
    }
}

/// Notes the mistakes, and returns the warnings.
pub fn rehearse(lesson: &Lesson, program: &Arc<Program>, mistakes: &mut Mistakes) -> Vec<String> {
    for entry in &lesson.start_values {
        let alone = Setup { assignments: vec![entry.assignment()], ..Setup::default() };
        mistakes.accept(&entry.site, alone.check(program));
    }
    let mut debugger = Debugger::lenient(program.clone(), lesson.setup.clone());
    let lost = lesson.setup.lost_values(program);
    let mut displays = Vec::new();
    let mut budget = Budget { pulses: 0 };
    for slide in &lesson.slides {
        for command in &slide.commands {
            let line = &command.text;
            let is_independent =
                line.split_whitespace().next().is_some_and(|word| STEP_INDEPENDENT.contains(&word));
            // `Lesson::read` has reported the commands that do not parse.
            if check(line).is_err() || (budget.is_spent() && !is_independent) {
                continue;
            }
            if let Err(failure) = execute(&mut debugger, &mut displays, line, &mut budget)
                && (is_independent || !budget.is_spent())
            {
                mistakes.report(&command.site, &failure.message);
            }
        }
        if let Some(ask) = &slide.ask
            && !budget.is_spent()
            && Question::next(&debugger).is_none()
        {
            mistakes.report(ask, NOTHING_TO_ASK);
        }
    }
    lost.into_iter().map(|lost| report::lost_value(program, lost, "`override`")).collect()
}
