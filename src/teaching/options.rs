//! The keys that lessons and specs share, which say how programs are read.

use std::path::{Path, PathBuf};

use crate::backend::Options;
use crate::files::machines;
use crate::support::toml::{Mistakes, Table};

/// A path that `file` names, which starts from that file's folder.
pub fn beside(file: &Path, named: &str) -> PathBuf {
    file.with_file_name("").join(named)
}

pub const OPTION_KEYS: [&str; 4] = ["machine", "dialect", "io", "first_line"];

/// The options at the `top` of the lesson or spec in `file`.
pub fn written_options(file: &Path, top: Table, mistakes: &mut Mistakes) -> Options {
    let registry = machines::registry();
    let folder = Some(beside(file, ""));
    let name = top.text("machine", mistakes);
    Options {
        machine: name
            .and_then(|name| mistakes.accept(&name.site, registry.find(&name.text, folder.as_deref()))),
        dialect: top.variant("dialect", mistakes),
        io: top.variant("io", mistakes),
        first_line: top.number("first_line", 0..=1, mistakes).map(|first| first as u32),
        folder,
        registry,
        ..Options::default()
    }
}
