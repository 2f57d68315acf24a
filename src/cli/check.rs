//! `stepback check`: errors and warnings, without running.

use std::path::PathBuf;

use super::output::{self, print_lines};
use super::status::{Error, Status};
use crate::files::opened::Opened;
use crate::machines::load::Options;
use crate::source::diagnostic::Severity;
use crate::source::{counted, printable};

pub fn main(files: &[PathBuf], example: Option<&str>, options: Options) -> Result<Status, Error> {
    let mut status = Status::Success;
    let example = example.map(|name| Opened::example(name, options.clone()));
    for opened in example.into_iter().chain(files.iter().map(|path| Opened::file(path, options.clone()))) {
        let checked = opened
            .inspect_err(|error| output::tell("error", &error.to_string()))
            .ok()
            .and_then(|opened| opened.reported().ok());
        let Some(Opened { name, program, .. }) = checked else {
            status = Status::Failure;
            continue;
        };
        let verdict = match program.diagnostics.count(Severity::Warning) {
            0 => "ok".into(),
            warnings => counted(warnings, "warning"),
        };
        let size = counted(program.listing.statements.len(), "instruction");
        print_lines([format!("{}: {verdict} ({}, {size})", printable::line(&name), program.machine.name())])?;
    }
    Ok(status)
}
