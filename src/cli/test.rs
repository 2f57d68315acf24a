//! `stepback test`: marks programs against a teacher's cases, and reports each.

use std::io;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use serde_json::{Map, Value};

use super::args::{Format, Reading};
use super::output::{Stdout, spreadsheet_text};
use super::status::{Error, Status};
use crate::commands::report::json_line;
use crate::files::disk;
use crate::files::opened::Opened;
use crate::machines::load::Options;
use crate::marking::mark::{self, Mark};
use crate::marking::spec::{Case, Spec};
use crate::source::counted;
use crate::source::diagnostic::Severity;
use crate::source::printable::{self, clipped, padded, table};

const FIELDS: [&str; 10] =
    ["file", "case", "passed", "result", "steps", "expected", "actual", "detail", "debug", "warning"];

/// A spreadsheet's cell holds 32,767 characters.
const MAX_FIELD: usize = 4000;

struct Row<'a> {
    file: String,
    case: &'a Case,
    mark: Mark,
    /// The command that shows what went wrong.
    debug: String,
    /// The file's first warning, which may explain a failure.
    warning: String,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The cases, in TOML; `stepback examples --copy DIR` writes one to start from
    spec: PathBuf,
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

pub fn main(Arguments { spec, files, format, reading }: Arguments) -> Result<Status, Error> {
    let (spec, paths, given) = (spec.as_path(), &files, Options::from(reading));
    let is_toml = |path: &Path| path.extension().is_some_and(|extension| extension == "toml");
    let order = if !is_toml(spec) && paths.iter().any(|path| is_toml(path)) {
        "; the spec comes first: `stepback test SPEC FILE…`"
    } else {
        ""
    };
    let spec =
        Spec::parse(&spec.display().to_string(), &disk::read_text(spec)?).map_err(|cause| cause + order)?;
    let options = given.or(spec.options.clone());
    let bar = ProgressBar::new((paths.len() * spec.cases.len()) as u64);
    let mut rows = Vec::new();
    for path in paths {
        let opened = Opened::file(path, options.clone());
        let warning = opened.as_ref().ok().and_then(|opened| {
            opened.program.diagnostics.all().iter().find(|found| found.severity == Severity::Warning)
        });
        let warning = warning.map(ToString::to_string).unwrap_or_default();
        for case in &spec.cases {
            let mark = match &opened {
                Err(error) => Mark::error(error.to_string()),
                Ok(Opened { program, .. }) if program.diagnostics.has_errors() => {
                    Mark::error(program.diagnostics.all()[0].to_string())
                }
                Ok(Opened { program, .. }) => mark::mark(program, case, spec.max_steps),
            };
            let debug = if mark.passed() || mark.result == mark::MISFIT {
                String::new()
            } else {
                debug_command(path, &options, case, &mark)
            };
            rows.push(Row { file: path.display().to_string(), case, mark, debug, warning: warning.clone() });
            bar.inc(1);
        }
    }
    bar.finish_and_clear();
    let mut stdout = Stdout::new();
    match format {
        Format::Table => write_table(&mut stdout, &rows, spec.cases.len())?,
        Format::Csv => {
            stdout.csv_row(&FIELDS.map(String::from))?;
            let cell = |value: Value| value.as_str().map_or_else(|| value.to_string(), spreadsheet_text);
            rows.iter().try_for_each(|row| stdout.csv_row(&row.fields().map(cell)))?;
        }
        Format::Json => {
            let object =
                |row: &Row| FIELDS.map(String::from).into_iter().zip(row.fields()).collect::<Map<_, _>>();
            rows.iter().try_for_each(|row| stdout.line(&json_line(&object(row).into())))?;
        }
    }
    stdout.finish()?;
    Ok(if rows.iter().all(|row| row.mark.passed()) { Status::Success } else { Status::Failure })
}

impl Row<'_> {
    fn fields(&self) -> [Value; FIELDS.len()] {
        let Row { file, case, mark, debug, warning } = self;
        let text = |text: &str| Value::from(&text[..text.floor_char_boundary(MAX_FIELD)]);
        let (passed, steps) = (mark.passed().into(), mark.steps.into());
        [
            text(file),
            text(&case.name),
            passed,
            text(mark.result),
            steps,
            text(&mark.expected),
            text(&mark.actual),
            text(&mark.detail),
            debug.as_str().into(),
            text(warning),
        ]
    }
}

/// A word as a POSIX shell takes it, on one line and free of control codes.
fn shell_word(word: &str) -> String {
    if !word.is_empty()
        && word.chars().all(|character| character.is_alphanumeric() || "_-./=:".contains(character))
    {
        word.into()
    } else if printable::line(word) == word && !word.contains('\t') {
        format!("'{}'", word.replace('\'', r"'\''"))
    } else {
        format!("$'{}'", word.as_bytes().escape_ascii())
    }
}

fn debug_command(path: &Path, options: &Options, case: &Case, mark: &Mark) -> String {
    let subcommand = if mark.culprit.is_some() { "debug" } else { "check" };
    let file = path.display().to_string();
    let mut words = vec![subcommand.into(), if file.starts_with('-') { format!("./{file}") } else { file }];
    let mut option = |name: &str, value: Option<String>| {
        words.extend(value.into_iter().flat_map(|value| [name.into(), value]))
    };
    option("--machine", options.machine.as_ref().map(|machine| machine.name().into()));
    option("--dialect", options.dialect.map(|dialect| dialect.name().into()));
    option("--first-line", options.first_line.map(|first| first.to_string()));
    option("--encoding", options.charset.map(|charset| charset.name().into()));
    if let Some((step, saw_end_of_input)) = mark.culprit {
        option("--input", Some(case.input.clone()).filter(|input| !input.is_empty()));
        case.assignments.iter().for_each(|assignment| option("--set", Some(assignment.clone())));
        option("-x", saw_end_of_input.then(|| "input".into()));
        option("-x", Some(format!("goto {step}")));
    }
    words.iter().fold("stepback".into(), |command, word| format!("{command} {}", shell_word(word)))
}

fn write_table(stdout: &mut Stdout, rows: &[Row], cases: usize) -> io::Result<()> {
    let safe = |text: &str| printable::line(text).into_owned();
    let cells = |row: &Row| {
        vec![safe(&row.file), safe(&row.case.name), row.mark.result.into(), row.mark.steps.to_string()]
    };
    let heading = ["file", "case", "result", "steps"].map(String::from).to_vec();
    let mut lines = table(&[heading].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>());
    let mut failures: Vec<&Row> = rows.iter().filter(|row| !row.mark.passed()).collect();
    failures.dedup_by(|row, earlier| row.file == earlier.file && row.mark.result == "error");
    for Row { file, case, mark, debug, warning } in failures {
        lines.extend([String::new(), safe(&format!("{file}, {}: {}", case.name, mark.detail))]);
        if !mark.expected.is_empty() || mark.result == "wrong-output" {
            lines.extend(side_by_side(&mark.expected, &mark.actual));
        }
        lines.extend((!warning.is_empty()).then(|| safe(&format!("  warning: {warning}"))));
        lines.extend((!debug.is_empty()).then(|| format!("  see it: {debug}")));
    }
    let passed = rows.iter().filter(|row| row.mark.passed()).count();
    let flawless = rows.chunks(cases).filter(|file| file.iter().all(|row| row.mark.passed())).count();
    let files = counted(rows.len() / cases, "file");
    lines.extend([
        String::new(),
        format!(
            "{passed} of {} passed; {flawless} of {files} passed every case",
            counted(rows.len(), "case")
        ),
    ]);
    lines.iter().try_for_each(|line| stdout.line(line))
}

/// The lines around the first that differs, which is marked.
fn side_by_side(expected: &str, actual: &str) -> Vec<String> {
    const WIDTH: usize = 34;
    let [expected, actual] =
        [expected, actual].map(|text| text.lines().map(str::trim_end).collect::<Vec<_>>());
    let first = expected.iter().zip(&actual).take_while(|(expected, actual)| expected == actual).count();
    let row = |mark: char, left: &str, right: &str| {
        format!("  {mark} {}  {}", padded(&clipped(left, WIDTH), WIDTH), clipped(right, WIDTH))
    };
    let line = |index| {
        let [left, right] =
            [&expected, &actual].map(|lines| lines.get(index).copied().unwrap_or("(nothing)"));
        row(if index == first { '>' } else { ' ' }, left, right)
    };
    let shown = (first.saturating_sub(2)..expected.len().max(actual.len())).take(6);
    [row(' ', "expected", "actual")].into_iter().chain(shown.map(line)).collect()
}
