//! The choices that say how a file is read.

use std::path::PathBuf;
use std::sync::Arc;

use super::registry::Registry;
use crate::backend::vm::{Dialect, Io, Machine};
use crate::support::charset::Charset;

/// How to read a program. What is left open is taken from the file: from a comment such as
/// `; machine: enkel first-line=1`, from its extension, or from how it looks.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) machine: Option<Arc<dyn Machine>>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) first_line: Option<u32>,
    pub(crate) charset: Option<Charset>,
    pub(crate) io: Option<Io>,
    /// Where a path in a `; machine:` comment counts from.
    pub(crate) folder: Option<PathBuf>,
    /// The machines that a file can name, or be recognised as.
    pub(crate) registry: Registry,
}

impl Options {
    /// These choices, and `weaker`'s where these are open.
    pub(crate) fn or(self, weaker: Options) -> Options {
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

impl std::fmt::Debug for Options {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Options")
            .field("machine", &self.machine.as_ref().map(|machine| machine.name()))
            .field("dialect", &self.dialect)
            .field("first_line", &self.first_line)
            .field("encoding", &self.charset.map(Charset::name))
            .field("io", &self.io)
            .field("folder", &self.folder)
            .finish()
    }
}
