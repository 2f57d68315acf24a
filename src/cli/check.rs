//! `stepback check`: errors and warnings, without running.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::output::{self, print_lines};
use super::prepared::Kind;
use super::status::{Error, Status};
use crate::files::opened::{OpenError, Opened};
use crate::files::wildcards;
use crate::machines::load::Options;
use crate::source::diagnostic::Severity;
use crate::source::{counted, printable};

pub fn main(files: &[PathBuf], example: Option<&str>, options: Options) -> Result<Status, Error> {
    let files = wildcards::expand(files);
    let check_file = |path: &PathBuf| match Kind::of(path) {
        Some(kind) => kind.check(path, options.clone()).ok(),
        None => check_program(Opened::file(path, options.clone())),
    };
    let example = example.map(|name| check_program(Opened::example(name, options.clone())));
    let mut status = Status::Success;
    for summary in example.into_iter().chain(files.iter().map(check_file)) {
        match summary.map(|line| print_lines([line])) {
            None => status = Status::Failure,
            // The exit status is about every file, whoever still reads.
            Some(Err(error)) if error.kind() == ErrorKind::BrokenPipe => {}
            Some(printed) => printed?,
        }
    }
    Ok(status)
}

/// Prints the diagnostics. Returns a summary if none is an error.
fn check_program(opened: Result<Opened, OpenError>) -> Option<String> {
    let opened = opened.inspect_err(|error| output::tell("error", &error.to_string())).ok()?;
    let Opened { name, program, .. } = opened.reported().ok()?;
    let verdict = match program.diagnostics.count(Severity::Warning) {
        0 => "ok".into(),
        warnings => counted(warnings, "warning"),
    };
    let size = counted(program.listing.statements.len(), "instruction");
    Some(format!("{}: {verdict} ({}, {size})", printable::line(&name), program.machine.name()))
}
