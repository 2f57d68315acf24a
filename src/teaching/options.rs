//! The keys that lessons and specs share, which say how programs are read.

use std::path::{Path, PathBuf};

use toml::Spanned;

use crate::backend::machines::load::Options;
use crate::backend::vm::Dialect;
use crate::files::machines;
use crate::support::mistakes::Checker;

/// A path that `file` names, which starts from that file's folder.
pub fn beside(file: &Path, named: &str) -> PathBuf {
    file.with_file_name("").join(named)
}

/// How a lesson or a spec wants programs to be read.
pub fn written_options(
    file: &Path,
    machine: Option<&Spanned<String>>,
    dialect: Option<Dialect>,
    first_line: Option<&Spanned<u32>>,
    checker: &mut Checker,
) -> Options {
    let registry = machines::registry();
    let folder = Some(beside(file, ""));
    let machine = machine
        .and_then(|name| checker.accept(name.span().start, registry.find(name.get_ref(), folder.as_deref())));
    if let Some(wrong) = first_line.filter(|first| *first.get_ref() > 1) {
        checker.add(wrong.span().start, "`first_line` is 0 or 1");
    }
    let first_line = first_line.map(|first| *first.get_ref()).filter(|&first| first <= 1);
    Options { machine, dialect, first_line, folder, registry, ..Options::default() }
}
