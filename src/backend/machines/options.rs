//! The choices that say how a file is read.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::described::Mistake;
use super::registry::{MachineError, Registry};
use crate::backend::text::diagnostic::Diagnostic;
use crate::backend::vm::machine::Machine;
use crate::backend::vm::{Dialect, Io};
use crate::support::charset::Charset;
use crate::support::printable::quoted;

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

/// A value is no valid choice for [`Options`]. It displays what would do instead.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct OptionError {
    message: String,
    mistakes: Vec<Mistake>,
}

impl OptionError {
    /// Every mistake in a machine's description, in file order; none for any other error.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.mistakes().iter().map(|mistake| &mistake.diagnostic)
    }

    /// Like [`OptionError::diagnostics`], each with its file and line.
    pub fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }
}

impl FromStr for Charset {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Charset, OptionError> {
        Charset::named(name).ok_or_else(|| {
            bad_value(format!(
                "{} is no known encoding; try utf-8, utf-16le, windows-1251, cp850 or macroman",
                quoted(name)
            ))
        })
    }
}

impl FromStr for Dialect {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Dialect, OptionError> {
        let all = [Dialect::Manual, Dialect::Original];
        all.into_iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            bad_value(format!("there is no dialect {}; choose `manual` or `original`", quoted(name)))
        })
    }
}

impl FromStr for Io {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Io, OptionError> {
        let all = [Io::Decimal, Io::Hex, Io::Text];
        all.into_iter().find(|io| io.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            bad_value(format!(
                "input and output cannot be {}; choose `decimal`, `hex` or `text`",
                quoted(name)
            ))
        })
    }
}

fn bad_value(message: String) -> OptionError {
    OptionError { message, mistakes: Vec::new() }
}

fn bad_machine(error: MachineError) -> OptionError {
    let message = error.to_string();
    OptionError {
        message,
        mistakes: if let MachineError::Description(error) = error { error.mistakes } else { Vec::new() },
    }
}

impl Registry {
    /// The machine with this name. With a `folder`, the name may also be the path of a description from there.
    ///
    /// # Errors
    ///
    /// Where there is no such machine, or its description cannot be read or has a mistake.
    pub fn find(&self, name: &str, folder: Option<&Path>) -> Result<Machine, OptionError> {
        self.look_up(name, folder).map_err(bad_machine)
    }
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

    /// Names the machine, such as `enkel`, so that it need not be recognised.
    ///
    /// # Errors
    ///
    /// Where there is no such machine.
    pub fn machine(self, name: &str) -> Result<Options, OptionError> {
        let machine = self.registry.named(name).map_err(bad_machine)?;
        Ok(Options { machine: Some(machine), ..self })
    }

    /// Takes the machine from a description's file, as `docs/describing.md` defines it.
    ///
    /// # Errors
    ///
    /// Where the file, or one that it inherits from, cannot be read or has a mistake.
    pub fn machine_file(self, path: impl AsRef<Path>) -> Result<Options, OptionError> {
        let machine = self.registry.read(path.as_ref()).map_err(bad_machine)?;
        Ok(Options { machine: Some(machine), ..self })
    }

    /// Takes the machine from the text of a description, which may inherit from a built-in one.
    ///
    /// # Errors
    ///
    /// Where the description has a mistake.
    pub fn machine_description(self, text: &str) -> Result<Options, OptionError> {
        let machine = self.registry.describe("description", text).map_err(bad_machine)?;
        Ok(Options { machine: Some(machine), ..self })
    }

    /// Lets a comment such as `; machine: course.toml` name a description, by a path that counts from `folder`.
    #[must_use]
    pub fn folder(self, folder: impl Into<PathBuf>) -> Options {
        Options { folder: Some(folder.into()), ..self }
    }

    /// Chooses how a described machine reads and prints numbers.
    #[must_use]
    pub fn io(self, io: Io) -> Options {
        Options { io: Some(io), ..self }
    }

    /// Chooses whose behaviour holds where a machine's manual and its first implementation differ.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Options {
        Options { dialect: Some(dialect), ..self }
    }

    /// Gives the number of the first instruction, on machines whose jumps name instruction numbers.
    ///
    /// # Errors
    ///
    /// Where the number is neither 0 nor 1.
    pub fn first_line(self, number: u32) -> Result<Options, OptionError> {
        if number > 1 {
            return Err(bad_value(format!("the first instruction is number 0 or 1, not {number}")));
        }
        Ok(Options { first_line: Some(number), ..self })
    }

    /// Names the encoding of source that is neither UTF-8 nor UTF-16, such as `windows-1251` or `cp850`.
    ///
    /// # Errors
    ///
    /// Where there is no such encoding.
    pub fn encoding(self, name: &str) -> Result<Options, OptionError> {
        Ok(Options { charset: Some(name.parse()?), ..self })
    }
}
