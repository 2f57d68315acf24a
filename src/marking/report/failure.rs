//! Shows what went wrong in one case, and the command that opens it.

use std::path::Path;

use unicode_width::UnicodeWidthStr;

use crate::backend::{InputKind, Options};
use crate::marking::grade::CaseResult;
use crate::marking::mark::Verdict;
use crate::marking::matching::{Excerpts, common_prefix};
use crate::marking::shell::{Command, path_word};
use crate::marking::submission::Work;
use crate::support::layout::padded;
use crate::support::printable::{self, clipped};

const COLUMN_WIDTH: usize = 34;
const OUTPUT_ROWS: usize = 6;

/// Whose computer a report is read on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Teacher,
    /// Has their own file, under their own name for it, and perhaps the machine's description beside it.
    Student,
}

impl Reader {
    fn file<'a>(self, result: &CaseResult<'a>) -> &'a Path {
        let submission = &result.graded.submission;
        if self == Reader::Teacher { &submission.path } else { Path::new(&submission.own_name) }
    }

    /// What went wrong, with the file called as this reader knows it.
    pub fn detail(self, result: &CaseResult) -> String {
        let path = result.graded.submission.path.display().to_string();
        match result.mark.detail.strip_prefix(&path).filter(|_| result.mark.verdict == Verdict::Error) {
            Some(cause) if cause.starts_with(':') => format!("{}{cause}", self.file(result).display()),
            _ => result.mark.detail.clone(),
        }
    }

    /// The command that shows the failure, where one does.
    pub fn command(self, result: &CaseResult, options: &Options) -> Option<String> {
        let CaseResult { graded, case, mark } = result;
        let subcommand = match mark.failing_step {
            Some(_) => "debug",
            None if mark.verdict == Verdict::Error => "check",
            None => return None,
        };
        let mut command = Command::new(subcommand, self.file(result));
        if let Some(machine) = &options.machine {
            // A student's command must not show, or depend on, the teacher's folders.
            let word = match machine.file() {
                Some(file) if self == Reader::Teacher => path_word(file),
                Some(file) => path_word(file.file_name()?.as_ref()),
                None => machine.name().into(),
            };
            command.option("--machine", word);
        }
        options.dialect.inspect(|dialect| command.option("--dialect", dialect.name()));
        options.io.inspect(|io| command.option("--io", io.name()));
        options.first_line.inspect(|first| command.option("--first-line", first.to_string()));
        options.charset.inspect(|charset| command.option("--encoding", charset.name()));
        if let (Some(failing_step), Work::Program(program)) = (mark.failing_step, &graded.submission.work) {
            // To a machine that reads numbers a line end is a space, and a space needs no escape.
            let input = match program.architecture().input {
                Some(InputKind::Numbers) => case.input.split_ascii_whitespace().collect::<Vec<_>>().join(" "),
                _ => case.input.clone(),
            };
            if !input.is_empty() {
                command.option("--input", input);
            }
            case.set.iter().for_each(|entry| command.option("--set", entry.assignment()));
            case.overrides.iter().for_each(|entry| command.option("--override", entry.assignment()));
            if failing_step.saw_end_of_input {
                command.option("-x", "input");
            }
            command.option("-x", format!("goto {}", failing_step.step));
        }
        Some(command.text())
    }

    /// The indented lines that follow a failure's detail.
    pub fn evidence(self, result: &CaseResult, options: &Options) -> Vec<String> {
        let mark = result.mark;
        let rows = if mark.verdict == Verdict::WrongValue { usize::MAX } else { OUTPUT_ROWS };
        let mut lines = mark.difference.as_ref().map(|texts| side_by_side(texts, rows)).unwrap_or_default();
        lines.extend(
            result.warnings().iter().map(|warning| format!("  warning: {}", printable::line(warning))),
        );
        lines.extend(self.command(result, options).map(|command| format!("  see it: {command}")));
        lines
    }
}

/// The lines around the first that differs. Each that differs is marked, and shown from near its difference.
fn side_by_side(texts: &Excerpts, rows: usize) -> Vec<String> {
    let [expected, actual] =
        [&texts.expected, &texts.actual].map(|text| text.lines().map(str::trim_end).collect::<Vec<_>>());
    let first = expected.iter().zip(&actual).take_while(|(expected, actual)| expected == actual).count();
    let row = |mark: char, left: &str, right: &str| {
        let line = format!(
            "  {mark} {}  {}",
            padded(&clipped(left, COLUMN_WIDTH), COLUMN_WIDTH),
            clipped(right, COLUMN_WIDTH)
        );
        line.trim_end().to_string()
    };
    let line = |index: usize| match (expected.get(index), actual.get(index)) {
        (Some(left), Some(right)) if left == right => row(' ', left, right),
        (Some(left), Some(right)) => {
            let [left, right] = from_near_difference(left, right);
            row('>', &left, &right)
        }
        (left, right) => row('>', left.unwrap_or(&"(nothing)"), right.unwrap_or(&"(nothing)")),
    };
    let shown = (first.saturating_sub(2)..expected.len().max(actual.len())).take(rows);
    [row(' ', "expected", "actual")].into_iter().chain(shown.map(line)).collect()
}

fn from_near_difference(left: &str, right: &str) -> [String; 2] {
    let width = |text: &str| printable::line(text).width();
    let shared = &left[..common_prefix(left, right)];
    if width(left).max(width(right)) <= COLUMN_WIDTH || width(shared) <= COLUMN_WIDTH / 2 {
        return [left.into(), right.into()];
    }
    let starts = shared.char_indices().rev().map(|(start, _)| start).take(COLUMN_WIDTH);
    let start = starts
        .take_while(|&start| width(&shared[start..]) <= COLUMN_WIDTH / 2)
        .last()
        .unwrap_or(shared.len());
    [left, right].map(|text| format!("…{}", &text[start..]))
}
