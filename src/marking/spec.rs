//! A teacher's cases, as read from TOML.

use std::collections::HashMap;
use std::path::Path;

use super::matching::Match;
use super::points::Points;
use crate::backend::{Options, Setup};
use crate::support::printable::quoted;
use crate::support::toml::{self, Document, InvalidFile, Mistakes, Table, Text, Value};
use crate::teaching::numbers::{self, Entry};
use crate::teaching::options::{OPTION_KEYS, written_options};

const DEFAULT_MAX_STEPS: u64 = 10_000_000;
const CASE_KEYS: [&str; 10] =
    ["name", "input", "set", "override", "output", "match", "expect", "halts", "points", "hidden"];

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
    pub output: Option<Text>,
    pub matching: Match,
    /// Expressions, and their values at the end.
    pub expect: Vec<Entry>,
    pub points: Points,
    /// Students learn only the points that they got for it.
    pub hidden: bool,
}

impl Spec {
    /// `given` outranks the spec's own choices.
    pub fn parse(file: &Path, text: &str, given: Options) -> Result<Spec, InvalidFile> {
        let name = file.display().to_string();
        toml::read(&name, text, |document, mistakes| Some(Spec::read(file, document, given, mistakes)))
    }

    /// As much of the spec as can be read.
    pub fn read(file: &Path, document: &Document, given: Options, mistakes: &mut Mistakes) -> Spec {
        let top = document.top(&[&["max_steps", "case"][..], &OPTION_KEYS].concat(), mistakes);
        let tables = top.tables("case", &CASE_KEYS, mistakes);
        if tables.is_empty() && mistakes.is_empty() {
            mistakes.note(top.site, "there are no cases", "add a `[[case]]` with an `output` or an `expect`");
        }
        let mut names = HashMap::new();
        let mut cases = Vec::new();
        for (index, &table) in tables.iter().enumerate() {
            let case = Case::read(table, index + 1, mistakes);
            let name = quoted(&case.name);
            // Every case must halt. `halts` says that nothing more is asked.
            let halts = table.truth("halts", mistakes) == Some(true);
            let bytes = table.site.bytes.start
                ..tables.get(index + 1).map_or(usize::MAX, |next| next.site.bytes.start);
            if case.output.is_none() && case.expect.is_empty() && !halts && !mistakes.has_any(bytes) {
                let cause = format!("{name} has no `output` or `expect`, so wrong programs would pass");
                mistakes.note(table.site, cause, "add one, or `halts = true` if halting is all that it asks");
            }
            let site = table.get("name").map_or(table.site, |name| &name.site);
            if let Some(earlier) = names.insert(case.name.clone(), site) {
                let (line, _) = earlier.line(document.text);
                mistakes.report(
                    site,
                    format!("the case on line {line} is called {name} too; rename one of them"),
                );
            }
            cases.push(case);
        }
        let max_steps = match top.get("max_steps").map(|node| &node.value) {
            Some(&Value::Fraction(large)) if large >= i64::MAX as f64 => Some(large as u64),
            _ => top.number("max_steps", 0..=i64::MAX, mistakes).map(|steps| steps as u64),
        };
        let options = given.or(written_options(file, top, mistakes));
        Spec { max_steps: max_steps.unwrap_or(DEFAULT_MAX_STEPS), options, cases }
    }

    pub fn max_points(&self) -> Points {
        self.cases.iter().map(|case| case.points).sum()
    }
}

impl Case {
    fn read(table: Table, number: usize, mistakes: &mut Mistakes) -> Case {
        // A lone number need not stand in quotes.
        let [input, output] = ["input", "output"].map(|key| match table.get(key)? {
            toml::Node { value: Value::Number(number), site } => {
                Some(Text { text: number.to_string(), site: site.clone() })
            }
            node => node.text(mistakes),
        });
        let matching: Option<Match> = table.variant("match", mistakes);
        if let (Some(matching), Some(output)) = (matching, &output)
            && matching.asks_nothing_of(&output.text)
        {
            mistakes.note(
                &output.site,
                "this `output` has nothing for that `match` to look for",
                "change either",
            );
        }
        let points =
            table.get("points").and_then(|node| mistakes.accept(&node.site, (&node.value).try_into()));
        Case {
            name: table.text("name", mistakes).map_or_else(|| format!("case {number}"), |name| name.text),
            input: input.unwrap_or_default().text,
            set: numbers::places(table, "set", mistakes),
            overrides: numbers::places(table, "override", mistakes),
            output,
            matching: matching.unwrap_or_default(),
            expect: numbers::expressions(table, "expect", mistakes),
            points: points.unwrap_or(Points::ONE),
            hidden: table.truth("hidden", mistakes) == Some(true),
        }
    }

    pub fn expected_output(&self) -> Option<&str> {
        self.output.as_ref().map(|output| output.text.as_str())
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
