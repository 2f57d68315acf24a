//! A teacher's cases, as read from TOML.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::matching::Match;
use super::points::Points;
use crate::backend::{Dialect, Io, Options, Setup};
use crate::support::mistakes::{Checker, Mistakes};
use crate::support::printable::quoted;
use crate::teaching::numbers::{Entry, NumberTable};
use crate::teaching::options::written_options;

const DEFAULT_MAX_STEPS: u64 = 10_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    max_steps: Option<u64>,
    machine: Option<Spanned<String>>,
    dialect: Option<Dialect>,
    io: Option<Io>,
    first_line: Option<Spanned<u32>>,
    #[serde(default)]
    case: Vec<Spanned<WrittenCase>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenCase {
    name: Option<Spanned<String>>,
    input: Option<Text>,
    #[serde(default)]
    set: NumberTable,
    #[serde(default, rename = "override")]
    overrides: NumberTable,
    output: Option<Spanned<Text>>,
    #[serde(rename = "match")]
    matching: Option<Spanned<Match>>,
    #[serde(default)]
    expect: NumberTable,
    /// Every case must halt. This says that nothing more is asked.
    #[serde(default)]
    halts: bool,
    points: Option<Points>,
    #[serde(default)]
    hidden: bool,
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
    pub set: Vec<Entry>,
    pub overrides: Vec<Entry>,
    pub output: Option<Spanned<String>>,
    pub matching: Match,
    /// Expressions, and their values at the end.
    pub expect: Vec<Entry>,
    pub points: Points,
    /// Students learn only the points that they got for it.
    pub hidden: bool,
}

impl Spec {
    /// `given` outranks the spec's own choices.
    pub fn parse(file: &Path, text: &str, given: Options) -> Result<Spec, Mistakes> {
        let name = file.display().to_string();
        let mut checker = Checker::new(&name, text);
        let spec = Spec::read(file, given, &mut checker);
        checker.finish(spec)
    }

    /// As much of the spec as can be read.
    pub fn read(file: &Path, given: Options, checker: &mut Checker) -> Option<Spec> {
        let Written { max_steps, machine, dialect, io, first_line, case } = checker.read()?;
        if case.is_empty() && checker.is_clean() {
            checker.add(0, "there are no cases; add a `[[case]]` with an `output` or an `expect`");
        }
        let written =
            Options { io, ..written_options(file, machine.as_ref(), dialect, first_line.as_ref(), checker) };
        let starts: Vec<usize> = case.iter().map(|case| case.span().start).collect();
        let mut names = HashMap::new();
        let mut cases = Vec::new();
        for (index, written) in case.into_iter().map(Spanned::into_inner).enumerate() {
            let start = starts[index];
            let end = starts.get(index + 1).copied().unwrap_or(usize::MAX);
            let name_offset = written.name.as_ref().map_or(start, |name| name.span().start);
            let halts = written.halts;
            let case = written.into_case(index + 1, checker);
            if case.output.is_none() && case.expect.is_empty() && !halts && !checker.has_any(start..end) {
                let remedy = "add one, or `halts = true` if halting is all that it asks";
                let name = quoted(&case.name);
                checker.add(
                    start,
                    format!("{name} has no `output` or `expect`, so wrong programs would pass; {remedy}"),
                );
            }
            if let Some(earlier) = names.insert(case.name.clone(), name_offset) {
                let line = checker.line(earlier);
                let name = quoted(&case.name);
                checker.add(
                    name_offset,
                    format!("the case on line {line} is called {name} too; rename one of them"),
                );
            }
            cases.push(case);
        }
        Some(Spec { max_steps: max_steps.unwrap_or(DEFAULT_MAX_STEPS), options: given.or(written), cases })
    }

    pub fn max_points(&self) -> Points {
        self.cases.iter().map(|case| case.points).sum()
    }
}

impl WrittenCase {
    fn into_case(self, number: usize, checker: &mut Checker) -> Case {
        let output = self.output.map(|text| Spanned::new(text.span(), String::from(text.into_inner())));
        if let (Some(matching), Some(output)) = (&self.matching, &output)
            && matching.get_ref().asks_nothing_of(output.get_ref())
        {
            checker.add(
                output.span().start,
                "this `output` has nothing for that `match` to look for; change either",
            );
        }
        Case {
            name: self.name.map_or_else(|| format!("case {number}"), Spanned::into_inner),
            input: self.input.map(String::from).unwrap_or_default(),
            set: self.set.places(checker),
            overrides: self.overrides.places(checker),
            output,
            matching: self.matching.map(Spanned::into_inner).unwrap_or_default(),
            expect: self.expect.expressions(checker),
            points: self.points.unwrap_or(Points::ONE),
            hidden: self.hidden,
        }
    }
}

impl Case {
    pub fn expected_output(&self) -> Option<&str> {
        self.output.as_ref().map(|output| output.get_ref().as_str())
    }

    pub fn setup(&self) -> Setup {
        Setup {
            input: self.input.clone(),
            input_ended: true,
            assignments: self.set.iter().map(Entry::assignment).collect(),
            overrides: self.overrides.iter().map(Entry::assignment).collect(),
            ..Setup::default()
        }
    }
}
