//! Marks every submission against every case, on all cores.

use std::collections::HashMap;

use rayon::prelude::*;

use super::mark::{self, Mark, Verdict};
use super::points::Points;
use super::spec::{Case, Spec};
use super::submission::{Submission, Work};
use crate::backend::Program;

const MAX_LISTED: usize = 10;

pub struct Graded {
    pub submission: Submission,
    /// One for each case.
    pub marks: Vec<Mark>,
}

impl Graded {
    pub fn passed(&self) -> bool {
        self.marks.iter().all(Mark::passed)
    }

    pub fn results<'a>(&'a self, spec: &'a Spec) -> impl Iterator<Item = CaseResult<'a>> + Clone {
        spec.cases.iter().zip(&self.marks).map(|(case, mark)| CaseResult { graded: self, case, mark })
    }

    pub fn points(&self, spec: &Spec) -> Points {
        self.results(spec).map(|result| result.points()).sum()
    }

    /// The mark of every case, where nothing could be run.
    pub fn unrun(&self) -> Option<&Mark> {
        self.marks.first().filter(|mark| mark.verdict.is_about_the_file())
    }

    /// The file's first warning, which may explain a failure. A place that the case sets needs no other value.
    fn warning(&self, case: &Case) -> Option<String> {
        let Work::Program(program) = &self.submission.work else { return None };
        program.warnings().iter().find(|found| !case.setup().answers(program, found)).map(ToString::to_string)
    }
}

/// How one submission did in one case.
#[derive(Clone, Copy)]
pub struct CaseResult<'a> {
    pub graded: &'a Graded,
    pub case: &'a Case,
    pub mark: &'a Mark,
}

impl CaseResult<'_> {
    pub fn points(&self) -> Points {
        if self.mark.passed() { self.case.points } else { Points::default() }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.mark
            .case_warnings
            .iter()
            .map(|warning| warning.message.clone())
            .chain(self.graded.warning(self.case))
            .collect()
    }
}

/// `on_mark` hears of each mark that is done, from any thread.
pub fn grade(spec: &Spec, submissions: Vec<Submission>, on_mark: &(dyn Fn() + Sync)) -> Vec<Graded> {
    let originals = originals(&submissions);
    let marks_of = |(index, submission): (usize, &Submission)| {
        let program = runnable(submission);
        let mark = |case| {
            on_mark();
            match &program {
                _ if originals[index] != index => None,
                Ok(program) => Some(mark::mark(program, case, spec.max_steps)),
                Err((verdict, detail)) => Some(Mark::without_run(*verdict, detail.clone())),
            }
        };
        // One endless run takes as long as thousands that halt, so each is a job of its own.
        spec.cases.par_iter().with_max_len(1).filter_map(mark).collect()
    };
    let marks: Vec<Vec<Mark>> = submissions.par_iter().enumerate().with_max_len(1).map(marks_of).collect();
    let graded =
        |(submission, original): (Submission, usize)| Graded { submission, marks: marks[original].clone() };
    submissions.into_iter().zip(originals).map(graded).collect()
}

fn runnable(submission: &Submission) -> Result<&Program, (Verdict, String)> {
    let listed = |names: &[String], separator: &str| {
        let more = if names.len() > MAX_LISTED { " …" } else { "" };
        format!("{}{more}", names[..names.len().min(MAX_LISTED)].join(separator))
    };
    Err(match &submission.work {
        Work::Program(program) => match program.errors().first() {
            Some(error) => (Verdict::Error, error.to_string()),
            None => return Ok(program),
        },
        Work::Unopened(error) => (Verdict::Error, error.to_string()),
        Work::NoProgram(files) if files.is_empty() => {
            (Verdict::NoProgram, "no program: there are no files".into())
        }
        Work::NoProgram(files) => (Verdict::NoProgram, format!("no program ({})", listed(files, "; "))),
        Work::Several(files) => (
            Verdict::SeveralPrograms,
            format!("several programs ({}); only one can be marked", listed(files, ", ")),
        ),
    })
}

/// For each submission, the first whose program is the same but for comments and spacing. The same program
/// gets the same marks, and classes are full of it: the starter code, or the one obvious answer.
fn originals(submissions: &[Submission]) -> Vec<usize> {
    let mut seen: HashMap<String, Vec<(usize, &Program)>> = HashMap::new();
    let mut original = |(index, submission)| {
        let Ok(program) = runnable(submission) else { return index };
        let alike = seen.entry(outline(program)).or_default();
        let is_same = |other: &Program| {
            other.machine() == program.machine()
                && other.initial_state().memory() == program.initial_state().memory()
        };
        alike.iter().find(|(_, other)| is_same(other)).map(|&(first, _)| first).unwrap_or_else(|| {
            alike.push((index, program));
            index
        })
    };
    submissions.iter().enumerate().map(&mut original).collect()
}

/// All that a mark can depend on or mention, apart from the machine and its memory.
fn outline(program: &Program) -> String {
    let statements = program.statements().iter().map(|statement| {
        format!(
            "{} {} {} {}\n",
            statement.span.line,
            statement.address,
            statement.text,
            program.source_of(statement)
        )
    });
    let symbols = program.data_symbols().chain(program.labels());
    let symbols = symbols.map(|(name, symbol)| format!("{name} {:?} {}\n", symbol.kind, symbol.address));
    let start = program.initial_state();
    let registers: Vec<i64> =
        program.architecture().named_places().map(|(_, place)| start.read(place)).collect();
    let settings = (program.dialect(), program.io(), program.first_line(), start.address(), registers);
    statements.chain(symbols).chain([format!("{settings:?}")]).collect()
}
