//! The results as data: a row for each submission and case, or Gradescope's object.

use serde_json::{Value, json};

use super::failure::Reader;
use super::feedback;
use crate::backend::Options;
use crate::marking::grade::{CaseResult, Graded};
use crate::marking::matching::MAX_EXCERPT;
use crate::marking::spec::Spec;

pub const FIELDS: [&str; 14] = [
    "file",
    "case",
    "passed",
    "result",
    "steps",
    "expected",
    "actual",
    "detail",
    "debug",
    "warning",
    "student",
    "id",
    "points",
    "max_points",
];

pub fn fields(result: &CaseResult, options: &Options) -> [Value; FIELDS.len()] {
    let CaseResult { graded: Graded { submission, .. }, case, mark } = result;
    let text = |text: &str| Value::from(&text[..text.floor_char_boundary(MAX_EXCERPT)]);
    [
        text(&submission.path.display().to_string()),
        text(&case.name),
        mark.passed().into(),
        mark.verdict.name().into(),
        mark.steps.into(),
        text(&mark.texts.expected),
        text(&mark.texts.actual),
        text(&mark.detail),
        Reader::Teacher.command(result, options).unwrap_or_default().into(),
        text(&result.warnings().join("\n")),
        text(&submission.student.name),
        text(&submission.student.id),
        result.points().into(),
        case.points.into(),
    ]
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
