//! The results as data: a row for each submission and case, or Gradescope's object.

use serde_json::{Value, json};

use super::failure::Reader;
use super::feedback;
use crate::backend::Options;
use crate::marking::grade::{CaseResult, Graded};
use crate::marking::matching::MAX_EXCERPT;
use crate::marking::spec::Spec;

/// A row of CSV or JSON. The fields are in the order of the columns.
pub fn object(result: &CaseResult, options: &Options) -> Value {
    let CaseResult { graded: Graded { submission, .. }, case, mark } = result;
    let text = |text: &str| Value::from(&text[..text.floor_char_boundary(MAX_EXCERPT)]);
    json!({
        "file": text(&submission.path.display().to_string()),
        "case": text(&case.name),
        "passed": mark.passed(),
        "result": mark.verdict.name(),
        "steps": mark.steps,
        "expected": text(&mark.texts.expected),
        "actual": text(&mark.texts.actual),
        "detail": text(&mark.detail),
        "debug": Reader::Teacher.command(result, options).unwrap_or_default(),
        "warning": text(&result.warnings().join("\n")),
        "student": text(&submission.student.name),
        "id": text(&submission.student.id),
        "points": Value::from(result.points()),
        "max_points": Value::from(case.points),
    })
}

/// What Gradescope reads from `results.json`.
pub fn gradescope(graded: &Graded, spec: &Spec) -> Value {
    let test = |result: CaseResult| {
        let output = match result.mark.passed() {
            true => String::new(),
            false if result.case.hidden => result.mark.verdict.name().into(),
            false => feedback::failure(&result, &spec.options).join("\n"),
        };
        json!({
            "name": result.case.name,
            "score": Value::from(result.points()),
            "max_score": Value::from(result.case.points),
            "status": if result.mark.passed() { "passed" } else { "failed" },
            "output": output,
            "output_format": "text",
            "visibility": if result.case.hidden { "hidden" } else { "visible" },
        })
    };
    json!({ "tests": graded.results(spec).map(test).collect::<Vec<_>>() })
}
