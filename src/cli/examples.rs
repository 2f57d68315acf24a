//! `stepback examples`: lists the built-in programs, or copies them out.

use std::path::Path;

use super::output::{self, print_lines};
use super::status::{Error, Status};
use crate::files::disk;
use crate::support::counted;
use crate::support::layout::table;
use crate::teaching::examples::{EXERCISE, LESSONS, PROGRAMS};
use crate::teaching::sample_zips::SAMPLE_ZIPS;

pub fn main(copy_to: Option<&Path>) -> Result<Status, Error> {
    let Some(folder) = copy_to else {
        let rows: Vec<_> =
            PROGRAMS.iter().map(|example| vec![example.name().into(), example.summary().into()]).collect();
        print_lines(table(&rows))?;
        output::tell("note", "open one with `stepback --example NAME`");
        return Ok(Status::Success);
    };
    let mut written = 0;
    let mut files: Vec<(&str, Vec<u8>)> = [PROGRAMS, LESSONS, EXERCISE]
        .concat()
        .iter()
        .map(|example| (example.path, example.text.into()))
        .collect();
    for zip in SAMPLE_ZIPS {
        files.push((zip.path, zip.bytes().map_err(Error::failed)?));
    }
    for (path, bytes) in files {
        let path = folder.join(path);
        if path.exists() {
            output::tell("note", &format!("{} exists, and stays as it is", path.display()));
            continue;
        }
        disk::write_with_folders(&path, &bytes)?;
        written += 1;
    }
    output::tell("note", &format!("wrote {} to {}", counted(written, "file"), folder.display()));
    Ok(Status::Success)
}
