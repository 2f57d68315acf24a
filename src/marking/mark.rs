//! Runs one program against one case.

use super::matching::{Difference, Excerpts, Match};
use super::names::{self, NameError};
use super::spec::Case;
use crate::backend::{Program, Run, Setup, Stop};
use crate::commands::report;
use crate::support::counted;
use crate::support::unicode::composed;

/// In an exact match, output this far past the expected length is wrong whatever follows.
const SPARE_OUTPUT: usize = 1 << 16;
/// Any other match reads this much.
const MAX_OUTPUT: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    #[default]
    Pass,
    WrongOutput,
    WrongValue,
    Fault,
    NeedsInput,
    StepLimit,
    EndlessLoop,
    /// The file cannot be opened, or does not assemble.
    Error,
    /// The case names something that the program lacks, or gives a value that does not fit.
    CaseError,
    NoProgram,
    SeveralPrograms,
}

impl Verdict {
    /// The `result` field of a report.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Pass => "pass",
            Verdict::WrongOutput => "wrong-output",
            Verdict::WrongValue => "wrong-value",
            Verdict::Fault => "fault",
            Verdict::NeedsInput => "needs-input",
            Verdict::StepLimit => "step-limit",
            Verdict::EndlessLoop => "endless-loop",
            Verdict::Error => "error",
            Verdict::CaseError => "case-error",
            Verdict::NoProgram => "no-program",
            Verdict::SeveralPrograms => "several-programs",
        }
    }

    /// Whether nothing could be run, so that every case has this same mark.
    pub fn is_about_the_file(self) -> bool {
        matches!(self, Verdict::Error | Verdict::NoProgram | Verdict::SeveralPrograms)
    }
}

#[derive(Clone, Default)]
pub struct Mark {
    pub verdict: Verdict,
    pub steps: u64,
    pub detail: String,
    /// The output, or the wrong values.
    pub texts: Excerpts,
    /// The parts of those that differ.
    pub difference: Option<Excerpts>,
    pub failing_step: Option<FailingStep>,
    pub case_warnings: Vec<CaseWarning>,
}

/// The step at which a case goes wrong.
#[derive(Clone, Copy)]
pub struct FailingStep {
    pub step: u64,
    pub saw_end_of_input: bool,
}

/// A sign that the case did not test what it was meant to. The verdict stands.
#[derive(Clone)]
pub struct CaseWarning {
    pub kind: CaseWarningKind,
    pub place: String,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaseWarningKind {
    LostStartValue,
    UnusedOverride,
}

impl Mark {
    pub fn without_run(verdict: Verdict, detail: String) -> Mark {
        Mark { verdict, detail, ..Mark::default() }
    }

    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }
}

/// How the case starts this program, or the key that does not suit it.
fn start<'a>(program: &'a Program, case: &Case, setup: &Setup) -> Result<Run<'a>, (&'static str, NameError)> {
    for (key, entries) in [("set", &case.set), ("override", &case.overrides)] {
        for entry in entries {
            names::resolve(program, &entry.name).map_err(|error| (key, error))?;
        }
    }
    Run::new(program, setup)
        .map_err(|error| (if error.is_override { "override" } else { "set" }, error.error.into()))
}

pub fn mark(program: &Program, case: &Case, max_steps: u64) -> Mark {
    let setup = case.setup();
    let mut run = match start(program, case, &setup) {
        Ok(run) => run.max_steps(Some(max_steps)).proving_loops(),
        Err((key, error)) => {
            return Mark::without_run(Verdict::CaseError, format!("cannot use the case's `{key}`: {error}"));
        }
    };
    let (stop, output) = run_to_end(&mut run, case);
    let steps = run.state().steps();
    let expected = composed(case.expected_output().unwrap_or(""));
    // Only an exact match can be wrong before the output is complete.
    let is_compared = case.output.is_some() && (stop == Stop::Halted || case.matching == Match::Exact);
    let difference = is_compared.then(|| compare(case.matching, &expected, &output, &run)).flatten();
    let step = match &difference {
        Some(difference) if difference.offset < output.len() => {
            step_printing(program, &setup, steps, difference.offset).unwrap_or(steps)
        }
        _ => steps,
    };
    let difference = difference.map(|difference| difference.compared);
    let texts = difference.clone().filter(|_| case.matching == Match::Exact);
    let ran = Mark {
        steps,
        texts: texts.unwrap_or_else(|| Excerpts::of(&expected, &output)),
        difference,
        failing_step: Some(FailingStep { step, saw_end_of_input: run.state().counters().end_reads > 0 }),
        case_warnings: case_warnings(&run, &setup, &stop),
        ..Mark::default()
    };
    let verdict = match stop {
        Stop::Halted if ran.difference.is_none() => return check_values(&run, case, ran),
        Stop::Halted => {
            return Mark { verdict: Verdict::WrongOutput, detail: wrong_output(case, step, &run), ..ran };
        }
        Stop::NeedsInput => Verdict::NeedsInput,
        Stop::StepLimit => Verdict::StepLimit,
        Stop::EndlessLoop(_) => Verdict::EndlessLoop,
        _ => Verdict::Fault,
    };
    let detail = report::stop_reason(run.state(), &stop).unwrap_or_default();
    Mark { verdict, detail, ..ran }
}

/// Returns as much of the output as the case needs.
fn run_to_end(run: &mut Run, case: &Case) -> (Stop, String) {
    let room = match case.matching {
        Match::Exact => case.expected_output().map_or(0, str::len) + SPARE_OUTPUT,
        _ => MAX_OUTPUT,
    };
    let mut output = String::new();
    loop {
        let outcome = run.advance();
        // Blank space is dropped first, so that anything else after it is still noticed.
        if output.len() < room {
            output += run.output();
        } else if output.len() < room + SPARE_OUTPUT {
            output += run.output().trim();
        }
        if let Err(stop) = outcome {
            return (stop, output);
        }
    }
}

fn is_too_long(matching: Match, run: &Run) -> bool {
    matching != Match::Exact && run.state().counters().printed > MAX_OUTPUT as u64
}

fn compare(matching: Match, expected: &str, output: &str, run: &Run) -> Option<Difference> {
    if is_too_long(matching, run) {
        return Some(Difference { offset: output.len(), compared: Excerpts::of(expected, output) });
    }
    matching.difference(expected, &composed(output))
}

fn wrong_output(case: &Case, step: u64, run: &Run) -> String {
    match case.matching {
        _ if is_too_long(case.matching, run) => format!("the output is longer than {} MiB", MAX_OUTPUT >> 20),
        Match::Exact => format!("the output first goes wrong at step {step}"),
        Match::LastLine => format!("the end of the output goes wrong at step {step}"),
        Match::Numbers => format!("the numbers in the output first go wrong at step {step}"),
        Match::Contains => "the output does not contain the expected text".into(),
    }
}

/// The step that prints the byte at `offset`.
fn step_printing(program: &Program, setup: &Setup, last_step: u64, offset: usize) -> Option<u64> {
    let mut run = Run::new(program, setup).ok()?.max_steps(Some(last_step));
    run.advance_past_output(offset as u64).ok()?;
    Some(run.state().steps())
}

fn check_values(run: &Run, case: &Case, ran: Mark) -> Mark {
    let mut expected = Vec::new();
    let mut actual = Vec::new();
    for entry in &case.expect {
        let name = &entry.name;
        match names::wanted_and_found(run.state(), entry) {
            Ok((wanted, found)) if wanted == found => {}
            Ok((wanted, found)) => {
                expected.push(format!("{name} = {wanted}"));
                actual.push(format!("{name} = {found}"));
            }
            Err(error) => {
                let detail = format!("cannot compute the case's `{name}`: {error}");
                return Mark { steps: ran.steps, ..Mark::without_run(Verdict::CaseError, detail) };
            }
        }
    }
    let detail = match expected.len() {
        0 => return Mark { failing_step: None, ..ran },
        1 => "a value is wrong at the end".into(),
        wrong => format!("{} are wrong at the end", counted(wrong, "value")),
    };
    let texts = Excerpts::of(&expected.join("\n"), &actual.join("\n"));
    Mark { verdict: Verdict::WrongValue, detail, difference: Some(texts.clone()), texts, ..ran }
}

fn case_warnings(run: &Run, setup: &Setup, stop: &Stop) -> Vec<CaseWarning> {
    let program = run.state().program();
    let lost = setup.lost_values(program).into_iter().map(|lost| CaseWarning {
        kind: CaseWarningKind::LostStartValue,
        place: program.place_name(lost.place),
        message: report::lost_value(program, lost, "`override`"),
    });
    // A run that was cut short might have come to the store later.
    let unused = run.unused_overrides().filter(|_| *stop == Stop::Halted).map(|place| CaseWarning {
        kind: CaseWarningKind::UnusedOverride,
        place: program.place_name(place),
        message: report::unused_override(program, place),
    });
    lost.chain(unused).collect()
}
