//! A teacher's cases, as read from TOML.

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use crate::machine::Dialect;
use crate::machines;
use crate::machines::load::Options;
use crate::source::diagnostic::{at_offset, toml_error};
use crate::source::printable::quoted;

const DEFAULT_MAX_STEPS: u64 = 10_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    max_steps: Option<u64>,
    machine: Option<Spanned<String>>,
    dialect: Option<Dialect>,
    first_line: Option<Spanned<u32>>,
    #[serde(default)]
    case: Vec<WrittenCase>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenCase {
    name: Option<String>,
    input: Option<Text>,
    set: Option<Spanned<Table>>,
    output: Option<Text>,
    expect: Option<Spanned<Table>>,
}

/// A lone number need not stand in quotes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "write the text in quotes, as in \"1 2\"")]
enum Text {
    Quoted(String),
    Number(i64),
}

impl From<Text> for String {
    fn from(text: Text) -> String {
        match text {
            Text::Quoted(text) => text,
            Text::Number(number) => number.to_string(),
        }
    }
}

pub struct Spec {
    pub max_steps: u64,
    pub options: Options,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    pub input: String,
    /// As `--set` takes them.
    pub assignments: Vec<String>,
    pub output: Option<String>,
    /// Expressions, and their values at the end.
    pub expect: Vec<(String, i64)>,
}

/// TOML reads the static `f.n = 1` as a table in a table, so the keys are joined up again.
fn numbers(table: Table, prefix: &str) -> Result<Vec<(String, i64)>, String> {
    let mut found = Vec::new();
    for (key, value) in table {
        let name = format!("{prefix}{key}");
        match value {
            Value::Integer(number) => found.push((name, number)),
            Value::Boolean(flag) => found.push((name, flag.into())),
            Value::Table(inner) => found.extend(numbers(inner, &format!("{name}."))?),
            other => {
                return Err(format!(
                    "{} is given a {}; give a whole number, `true` or `false`",
                    quoted(&name),
                    other.type_str()
                ));
            }
        }
    }
    Ok(found)
}

impl Spec {
    pub fn parse(file: &str, text: &str) -> Result<Spec, String> {
        let written: Written = toml::from_str(text).map_err(|error| toml_error(file, text, &error))?;
        let at = |offset: usize, message: &str| at_offset(file, text, offset, message);
        let machine = written.machine.map(|name| {
            machines::Registry::default()
                .named(name.get_ref())
                .map_err(|cause| at(name.span().start, &cause.to_string()))
        });
        if let Some(first_line) = written.first_line.as_ref().filter(|first_line| *first_line.get_ref() > 1) {
            return Err(at(first_line.span().start, "`first_line` is 0 or 1"));
        } else if written.case.is_empty() {
            return Err(format!(
                "{file}: there are no cases; add a `[[case]]` with an `output` or an `expect`"
            ));
        }
        let case = |(written, number): (WrittenCase, usize)| {
            let WrittenCase { name, input, set, output, expect } = written;
            let (input, output) = (input.map(String::from).unwrap_or_default(), output.map(String::from));
            let read = |table: Spanned<Table>| {
                let here = table.span().start;
                numbers(table.into_inner(), "").map_err(|cause| at(here, &cause))
            };
            let [set, expect] = [set, expect].map(|table| table.map_or(Ok(Vec::new()), read));
            let assignments = set?.iter().map(|(name, value)| format!("{name}={value}")).collect();
            Ok(Case {
                name: name.unwrap_or_else(|| format!("case {number}")),
                input,
                assignments,
                output,
                expect: expect?,
            })
        };
        let first_line = written.first_line.map(Spanned::into_inner);
        Ok(Spec {
            max_steps: written.max_steps.unwrap_or(DEFAULT_MAX_STEPS),
            options: Options {
                machine: machine.transpose()?,
                dialect: written.dialect,
                first_line,
                ..Options::default()
            },
            cases: written.case.into_iter().zip(1..).map(case).collect::<Result<_, String>>()?,
        })
    }
}
