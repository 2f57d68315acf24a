//! A file for each student, with their own results only.

use std::collections::HashSet;

use super::failure::Reader;
use crate::backend::Options;
use crate::marking::grade::{CaseResult, Graded};
use crate::marking::points::Points;
use crate::marking::spec::Spec;
use crate::support::printable::{self, clipped};

/// File systems allow 255 bytes.
const MAX_NAME_BYTES: usize = 150;

/// A name for each student's file, which any system allows and can tell from the others.
pub fn file_names(class: &[Graded]) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |graded: &Graded| {
        let student = &graded.submission.student;
        let whole = if student.id.is_empty() {
            student.name.clone()
        } else {
            format!("{}_{}", student.name, student.id)
        };
        let is_safe = |character: char| character.is_alphanumeric() || " -_'".contains(character);
        let safe = whole.replace(|character| !is_safe(character), "_");
        let stem = &safe[..safe.floor_char_boundary(MAX_NAME_BYTES)];
        // The ending keeps it from replacing a submission, or being a Windows device such as `con.txt`.
        let mut name = format!("{stem}-feedback.txt");
        let mut number = 1;
        while !taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{stem}-{number}-feedback.txt");
        }
        name
    };
    class.iter().map(name).collect()
}

fn score(points: Points, most: Points) -> String {
    format!("{points} of {most} point{}", if most == Points::ONE { "" } else { "s" })
}

pub fn text(graded: &Graded, spec: &Spec) -> String {
    let student = printable::line(&graded.submission.student.to_string()).into_owned();
    let mut parts = vec![format!("{student}: {}", score(graded.points(spec), spec.max_points()))];
    let (hidden, visible): (Vec<_>, Vec<_>) = graded.results(spec).partition(|result| result.case.hidden);
    let is_unrun = graded.unrun().is_some();
    parts.extend(
        graded.results(spec).next().filter(|_| is_unrun).map(|any| failure(&any, &spec.options).join("\n")),
    );
    for result in &visible {
        let verdict = if result.mark.passed() { "passed" } else { "failed" };
        let name = printable::line(&result.case.name);
        let mut lines = vec![format!("{name}: {verdict}, {}", score(result.points(), result.case.points))];
        if !result.mark.passed() && !is_unrun {
            lines.extend(failure(result, &spec.options));
        }
        parts.push(lines.join("\n"));
    }
    if !hidden.is_empty() {
        let points = hidden.iter().map(CaseResult::points).sum();
        let most = hidden.iter().map(|result| result.case.points).sum();
        parts.push(format!("hidden cases: {}", score(points, most)));
    }
    parts.join("\n\n") + "\n"
}

/// A failure as its student reads it. Where nothing could be run, it tells nothing of the case.
pub(super) fn failure(result: &CaseResult, options: &Options) -> Vec<String> {
    let mut lines = vec![format!("  {}", printable::line(&Reader::Student.detail(result)))];
    if result.mark.failing_step.is_some() && !result.case.input.is_empty() {
        lines.push(format!("  input: {}", clipped(&result.case.input, 200)));
    }
    lines.extend(Reader::Student.evidence(result, options));
    lines
}
