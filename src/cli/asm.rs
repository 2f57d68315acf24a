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
    let refuse = |what: &str| Err(Error::Failed(format!("{}: this would overwrite {what}", out.display())));
    let is_source = |other: Opened| !other.program.is_disassembly();
    if opened.path.as_deref().is_some_and(|source| disk::are_same(source, &out)) {
        return refuse("the source; name another file for the machine code");
    } else if out.is_file() && Opened::file(&out, Options::default()).is_ok_and(is_source) {
        return refuse("another program's source; name another file, or remove that one");
    }
    disk::write(&out, &opened.program.machine_code_file().unwrap_or_default())?;
    output::tell("note", &format!("wrote {}", out.display()));
    Ok(Status::Success)
}

/// Fails where the machine has no machine code.
pub fn code_extension(opened: &Opened) -> Result<&'static str, Error> {
    let machine = opened.program.machine();
    machine.code_extension().ok_or_else(|| {
        let built_in = opened.options.registry.built_in().iter();
        let others: Vec<&str> =
            built_in.filter_map(|other| other.code_extension().and(Some(other.name()))).collect();
        Error::Failed(format!(
            "{}: {} has no machine code, as {} have; run its source with `stepback run`",
            opened.name,
            machine.name(),
            others.join(" and ")
        ))
    })
}
