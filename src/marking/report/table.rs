//! The results as the teacher reads them in a terminal.

use std::collections::{BTreeMap, BTreeSet};

use super::failure::Reader;
use crate::marking::grade::{CaseResult, Graded};
use crate::marking::mark::{CaseWarningKind, Verdict};
use crate::marking::points::Points;
use crate::marking::spec::Spec;
use crate::support::layout::table;
use crate::support::{counted, printable};

/// With more submissions than this, the rows and failures would scroll the totals out of sight.
const MAX_DETAILED: usize = 10;

/// A warning about more programs than this does not say whose they are.
const MAX_NAMED: usize = 5;

pub struct Table<'a> {
    pub spec: &'a Spec,
    pub class: &'a [Graded],
    /// The submissions are known by their students, not by their files.
    pub by_student: bool,
    /// Show every row and failure, however many.
    pub details: bool,
}

impl Table<'_> {
    pub fn lines(&self) -> Vec<String> {
        let is_detailed = self.details || (!self.by_student && self.class.len() <= MAX_DETAILED);
        let has_points = self.spec.cases.iter().any(|case| case.points != Points::ONE);
        let mut parts = Vec::new();
        if is_detailed {
            parts.push(self.rows());
            parts.extend(self.class.iter().flat_map(|graded| self.failures(graded)));
        }
        if !is_detailed || has_points || self.by_student {
            parts.push(self.by_submission());
        }
        if !is_detailed {
            parts.push(self.by_case());
            parts.push(self.unrun());
        }
        parts.push(self.totals(is_detailed));
        parts.retain(|part| !part.is_empty());
        parts.join(&String::new())
    }

    fn noun(&self) -> &'static str {
        if self.by_student { "student" } else { "file" }
    }

    fn label(&self, Graded { submission, .. }: &Graded) -> String {
        if self.by_student { submission.student.to_string() } else { submission.path.display().to_string() }
    }

    fn results(&self) -> impl Iterator<Item = CaseResult<'_>> {
        self.class.iter().flat_map(|graded| graded.results(self.spec))
    }

    fn rows(&self) -> Vec<String> {
        let row = |CaseResult { graded, case, mark }| {
            [self.label(graded), case.name.clone(), mark.verdict.name().into(), mark.steps.to_string()]
        };
        aligned([self.noun(), "case", "result", "steps"], self.results().map(row))
    }

    fn failures(&self, graded: &Graded) -> Vec<Vec<String>> {
        let failed = graded.results(self.spec).filter(|result| !result.mark.passed());
        let failure = |result: CaseResult| {
            let title = format!("{}, {}: {}", self.label(graded), result.case.name, result.mark.detail);
            [
                vec![printable::line(&title).into_owned()],
                Reader::Teacher.evidence(&result, &self.spec.options),
            ]
            .concat()
        };
        failed.take(if graded.unrun().is_some() { 1 } else { usize::MAX }).map(failure).collect()
    }

    fn by_submission(&self) -> Vec<String> {
        let row = |graded: &Graded| {
            let failures = match graded.unrun() {
                Some(mark) => mark.verdict.name().into(),
                None => failure_counts(graded.marks.iter().map(|mark| mark.verdict)),
            };
            [self.label(graded), format!("{}/{}", graded.points(self.spec), self.spec.max_points()), failures]
        };
        aligned([self.noun(), "points", "failures"], self.class.iter().map(row))
    }

    fn by_case(&self) -> Vec<String> {
        let row = |index: usize| {
            let verdicts = self.class.iter().map(|graded| graded.marks[index].verdict);
            let passed = verdicts.clone().filter(|&verdict| verdict == Verdict::Pass).count();
            let failures = failure_counts(verdicts.filter(|verdict| !verdict.is_about_the_file()));
            [self.spec.cases[index].name.clone(), format!("{passed}/{}", self.class.len()), failures]
        };
        aligned(["case", "passed", "failures"], (0..self.spec.cases.len()).map(row))
    }

    /// Those whose marks say nothing of whether their program is right.
    fn unrun(&self) -> Vec<String> {
        let line = |graded: &Graded| {
            let error = || graded.marks.iter().find(|mark| mark.verdict == Verdict::CaseError);
            let detail = &graded.unrun().or_else(error)?.detail;
            Some(printable::line(&format!("{}: {detail}", self.label(graded))).into_owned())
        };
        self.class.iter().filter_map(line).collect()
    }

    fn totals(&self, is_detailed: bool) -> Vec<String> {
        let passed = self.results().filter(|result| result.mark.passed()).count();
        let flawless = self.class.iter().filter(|graded| graded.passed()).count();
        let cases = counted(self.results().count(), "case");
        let all = counted(self.class.len(), self.noun());
        let mut lines = vec![format!("{passed} of {cases} passed; {flawless} of {all} passed every case")];
        if !is_detailed && flawless < self.class.len() {
            lines.push("`--details` shows each failure".into());
        }
        lines
    }
}

fn aligned<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Vec<String> {
    let safe = |row: [String; N]| row.iter().map(|cell| printable::line(cell).into_owned()).collect();
    table(&[heading.map(String::from)].into_iter().chain(rows).map(safe).collect::<Vec<_>>())
}

/// `2 wrong-output, 1 fault`.
fn failure_counts(verdicts: impl Iterator<Item = Verdict>) -> String {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    for verdict in verdicts.filter(|&verdict| verdict != Verdict::Pass) {
        *counts.entry(verdict).or_default() += 1;
    }
    counts.iter().map(|(verdict, count)| format!("{count} {}", verdict.name())).collect::<Vec<_>>().join(", ")
}

/// One warning for each place whose `set` or `override` had no effect, however many programs that was in.
pub fn case_warnings(class: &[Graded]) -> Vec<String> {
    let mut programs: BTreeMap<(CaseWarningKind, &str), BTreeSet<usize>> = BTreeMap::new();
    for (index, graded) in class.iter().enumerate() {
        for warning in graded.marks.iter().flat_map(|mark| &mark.case_warnings) {
            programs.entry((warning.kind, &warning.place)).or_default().insert(index);
        }
    }
    let warning = |((kind, place), programs): ((CaseWarningKind, &str), BTreeSet<usize>)| {
        let mut share = format!("{} of {}", programs.len(), counted(class.len(), "program"));
        if programs.len() < class.len() && programs.len() <= MAX_NAMED {
            let names: Vec<&str> =
                programs.iter().map(|&index| &*class[index].submission.student.name).collect();
            share += &format!(" ({})", printable::line(&names.join(", ")));
        }
        match kind {
            CaseWarningKind::LostStartValue => format!(
                "in {share}, the start value of {place} was overwritten before it was read; to replace that store, \
                 write `override` in place of `set`"
            ),
            CaseWarningKind::UnusedOverride => format!(
                "in {share}, the `override` of {place} had no effect, as nothing was stored there; to give it a \
                 start value, `set` it as well"
            ),
        }
    };
    programs.into_iter().map(warning).collect()
}
