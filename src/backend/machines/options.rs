//! The choices that say how a file is read.

use std::path::PathBuf;

use super::registry::Registry;
use crate::backend::vm::machine::Machine;
use crate::backend::vm::{Dialect, Io};
use crate::support::charset::Charset;

/// How to read a program. Start from [`Options::default`]. What is left open is taken from the file: from a
/// comment such as `; machine: enkel first-line=1`, from its extension, or from how it looks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The machine.
    pub machine: Option<Machine>,
    /// Whose behaviour holds where the machine's manual and its first implementation differ.
    pub dialect: Option<Dialect>,
    /// The number of the first instruction, 0 or 1. A higher number counts as 1.
    pub first_line: Option<u32>,
    /// The encoding of source that is neither UTF-8 nor UTF-16.
    pub charset: Option<Charset>,
    /// How a described machine reads and prints numbers.
    pub io: Option<Io>,
    /// Where a path in a `; machine:` comment counts from.
    pub folder: Option<PathBuf>,
    /// The machines that a file can name, or be recognised as.
    pub registry: Registry,
}

impl Options {
    /// These choices, and `weaker`'s where these are open.
    #[must_use]
    pub fn or(self, weaker: Options) -> Options {
        Options {
            machine: self.machine.or(weaker.machine),
            dialect: self.dialect.or(weaker.dialect),
            first_line: self.first_line.or(weaker.first_line),
            charset: self.charset.or(weaker.charset),
            io: self.io.or(weaker.io),
            folder: self.folder.or(weaker.folder),
            registry: if self.registry.folder().is_some() { self.registry } else { weaker.registry },
        }
    }
}
