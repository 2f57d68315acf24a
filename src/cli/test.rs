//! `stepback test`: marks programs against a teacher's cases, and reports each.

use std::io;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use serde_json::Value;

use super::args::Reading;
use super::output::{self, Stdout};
use super::prepared;
use super::status::{Error, Status};
use crate::backend::Options;
use crate::commands::report::json_line;
use crate::files::{disk, tree, wildcards};
use crate::marking::class::{Class, ClassError};
use crate::marking::grade::{Graded, grade};
use crate::marking::report::cell::spreadsheet_text;
use crate::marking::report::gradebook::Gradebook;
use crate::marking::report::table::{self, Table};
use crate::marking::report::{feedback, rows};
use crate::marking::spec::Spec;
use crate::marking::submission::Work;
use crate::support::{counted, printable};

#[derive(clap::Args)]
pub struct Arguments {
    /// The cases, in TOML; `stepback examples --copy DIR` writes one to start from
    spec: PathBuf,
    /// Programs; or a folder or zip from Moodle or Canvas, or with a folder or file for each student
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show every case and failure, also for a whole class
    #[arg(long)]
    details: bool,
    /// Write each student's points to FILE.xlsx or FILE.csv
    #[arg(long, value_name = "FILE", value_parser = Gradebook::at)]
    gradebook: Option<Gradebook>,
    /// Write a file for each student, with their own results
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    /// One object a line
    Json,
    /// Gradescope's results.json, for one submission
    Gradescope,
}

pub fn main(arguments: Arguments) -> Result<Status, Error> {
    let spec = arguments.read_spec()?;
    let Class { submissions, skipped, is_download } = arguments.gather(&spec)?;
    for path in skipped {
        output::tell("note", &printable::line(&format!("skipped {}, which is no student's", path.display())));
    }
    let bar = ProgressBar::new((submissions.len() * spec.cases.len()) as u64);
    let class = grade(&spec, submissions, &|| bar.inc(1));
    bar.finish_and_clear();
    // The files come first, so that a closed pipe cannot lose them.
    let written = arguments.write_files(&class, &spec);
    let printed = arguments.print(&class, &spec, is_download);
    table::case_warnings(&class).iter().for_each(|warning| output::tell("warning", warning));
    written?.iter().for_each(|what| output::tell("note", &format!("wrote {what}")));
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ if class.iter().all(Graded::passed) => Ok(Status::Success),
        _ => Ok(Status::Failure),
    }
}

impl Arguments {
    fn read_spec(&self) -> Result<Spec, Error> {
        let options = Options::from(self.reading.clone());
        let spec = prepared::read(&self.spec, options.charset)
            .and_then(|text| Spec::parse(&self.spec, &text, options));
        spec.map_err(|mut mistakes| {
            let is_toml = |path: &PathBuf| tree::extension(path) == "toml";
            if !is_toml(&self.spec) && self.paths.iter().any(is_toml) {
                mistakes.0 =
                    vec![format!("{}; the spec comes first: `stepback test SPEC PATH…`", mistakes.first())];
            }
            prepared::refuse(&mistakes)
        })
    }

    fn gather(&self, spec: &Spec) -> Result<Class, Error> {
        let paths = wildcards::expand(&self.paths);
        let gradebook = self.gradebook.as_ref().map(|gradebook| &gradebook.path);
        let own: Vec<&Path> = [Some(&self.spec), gradebook, self.feedback.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect();
        let class = match self.format {
            Format::Gradescope => Class::of_one(&paths, &spec.options),
            _ => Class::gather(&paths, &own, &spec.options),
        };
        class.map_err(|error| match error {
            ClassError::NotOne => Error::Usage(error.to_string()),
            _ => Error::failed(error),
        })
    }

    /// Returns what it wrote.
    fn write_files(&self, class: &[Graded], spec: &Spec) -> Result<Vec<String>, Error> {
        let mut written = Vec::new();
        if let Some(gradebook) = &self.gradebook {
            disk::write_with_folders(&gradebook.path, &gradebook.bytes(class, spec).map_err(Error::failed)?)?;
            written.push(gradebook.path.display().to_string());
        }
        if let Some(folder) = &self.feedback {
            for (graded, name) in class.iter().zip(feedback::file_names(class)) {
                disk::write_with_folders(&folder.join(name), feedback::text(graded, spec).as_bytes())?;
            }
            written.push(format!("{} to {}", counted(class.len(), "file"), folder.display()));
        }
        Ok(written)
    }

    fn print(&self, class: &[Graded], spec: &Spec, by_student: bool) -> io::Result<()> {
        let mut stdout = Stdout::new();
        let results = class.iter().flat_map(|graded| graded.results(spec));
        let rows = results.map(|result| rows::object(&result, &spec.options));
        if self.format != Format::Table {
            tell_of_unmarked(class);
        }
        match self.format {
            Format::Table => {
                stdout.lines(Table { spec, class, by_student, details: self.details }.lines())?
            }
            Format::Csv => {
                let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), spreadsheet_text);
                for (index, row) in rows.enumerate() {
                    let fields = row.as_object().into_iter().flatten();
                    if index == 0 {
                        stdout.csv_row(fields.clone().map(|(title, _)| title))?;
                    }
                    stdout.csv_row(fields.map(|(_, value)| cell(value)))?;
                }
            }
            Format::Json => stdout.lines(rows.map(|row| json_line(&row)))?,
            Format::Gradescope => {
                stdout.lines(class.iter().map(|graded| json_line(&rows::gradescope(graded, spec))))?
            }
        }
        stdout.finish()
    }
}

/// The table lists these students itself. Among thousands of rows, their zeros would go unseen.
fn tell_of_unmarked(class: &[Graded]) {
    for graded @ Graded { submission, .. } in class {
        if let (Work::NoProgram(_) | Work::Several(_), Some(mark)) = (&submission.work, graded.unrun()) {
            output::tell("warning", &printable::line(&format!("{}: {}", submission.student, mark.detail)));
        }
    }
}
