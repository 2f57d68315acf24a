//! `stepback asm`: writes machine code.

use std::path::{Path, PathBuf};

use super::args::Named;
use super::output;
use super::status::{Error, Status};
use crate::backend::Options;
use crate::files::disk;
use crate::files::opened::Opened;

pub fn main(
    file: Option<PathBuf>,
    out: Option<PathBuf>,
    example: Option<&str>,
    options: Options,
) -> Result<Status, Error> {
    // With an example in place of FILE, the one path given is OUT.
    let (file, out) = if example.is_some() { (None, out.or(file)) } else { (file, out) };
    let opened = Named { file, example: example.map(String::from) }.open(options)?.reported()?;
    let extension = code_extension(&opened)?;
    let out = out.unwrap_or_else(|| {
        opened.path.as_deref().unwrap_or(Path::new(&opened.name)).with_extension(extension)
    });
    if opened.path.as_deref().is_some_and(|source| disk::are_same(source, &out)) {
        return Err(Error::Failed(format!(
            "{}: this would overwrite the source; name another file for the machine code",
            out.display()
        )));
    }
    if out.is_file()
        && Opened::file(&out, Options::default()).is_ok_and(|other| !other.program.is_disassembly())
    {
        return Err(Error::Failed(format!(
            "{}: this would overwrite another program's source; name another file, or remove that one",
            out.display()
        )));
    }
    disk::write(&out, &opened.program.machine_code_file().unwrap_or_default())?;
    output::tell("note", &format!("wrote {}", out.display()));
    Ok(Status::Success)
}

/// Fails where the machine has no machine code.
pub fn code_extension(opened: &Opened) -> Result<&'static str, Error> {
    let machine = opened.program.machine();
    machine.code_extension().ok_or_else(|| {
        let others: Vec<&str> = opened
            .options
            .registry
            .built_in()
            .iter()
            .filter(|other| other.code_extension().is_some())
            .map(|other| other.name())
            .collect();
        Error::Failed(format!(
            "{}: {} has no machine code, as {} have; run its source with `stepback run`",
            opened.name,
            machine.name(),
            others.join(" and ")
        ))
    })
}
