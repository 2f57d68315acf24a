//! `stepback check`: errors and warnings, without running.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::output::{self, print_lines};
use super::prepared::Kind;
use super::status::{Error, Status};
use crate::backend::Options;
use crate::files::opened::Opened;
use crate::files::{excerpt, tree, wildcards};
use crate::support::{counted, printable};
use crate::teaching::examples;

pub fn main(files: &[PathBuf], example: Option<&str>, options: Options) -> Result<Status, Error> {
    let files = wildcards::expand(files);
    let check_file = |path: &PathBuf| match Kind::of(path) {
        Some(kind) => kind.check(path, options.clone()).ok(),
        None if tree::extension(path) == "toml" => check_description(path, &options),
        None => check_program(Opened::file(path, options.clone())),
    };
    let example = example.map(|name| check_program(examples::open(name, options.clone())));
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
fn check_program(opened: Result<Opened, impl std::error::Error>) -> Option<String> {
    let opened = opened.inspect_err(|error| output::tell("error", &error.to_string())).ok()?;
    let Opened { name, program, .. } = opened.reported().ok()?;
    let verdict = match program.warnings().len() {
        0 => "ok".into(),
        warnings => counted(warnings, "warning"),
    };
    let size = counted(program.statements().len(), "instruction");
    Some(format!("{}: {verdict} ({}, {size})", printable::line(&name), program.machine_name()))
}

/// Prints every mistake in a machine's description. Returns a summary if there is none.
fn check_description(path: &Path, options: &Options) -> Option<String> {
    let name = path.display().to_string();
    match options.clone().machine_file(path).map(|options| options.machine) {
        Ok(machine) => {
            let machine = machine?;
            let instructions = machine.instructions().iter().filter(|row| !row.is_directive());
            let size =
                counted(instructions.map(|row| row.mnemonic()).collect::<HashSet<_>>().len(), "mnemonic");
            return Some(format!("{}: ok (the machine {}, {size})", printable::line(&name), machine.name()));
        }
        Err(error) if !error.mistakes().is_empty() => {
            output::to_stderr(&excerpt::render_description(&error, output::stderr_has_colour()));
            output::tell("error", &format!("{name} has {}", counted(error.mistakes().len(), "mistake")));
        }
        Err(error) => output::tell("error", &error.to_string()),
    }
    None
}
