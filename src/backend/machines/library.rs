//! Loading, as the library offers it to other programs.

use std::path::{Path, PathBuf};

use super::load::{self, Refusal};
use super::options::Options;
use super::registry::MachineError;
use crate::backend::text::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::backend::vm::program::Program;
use crate::backend::vm::{Dialect, Io};
use crate::support::MAX_FILE_BYTES;
use crate::support::charset::{Charset, UnknownCharset};

impl Program {
    /// Reads source in any common encoding, or machine code.
    ///
    /// `name` is used in messages, and an extension such as `.r8` chooses the machine. No file is opened,
    /// unless [`Options::folder`] lets a `; machine:` comment name a description.
    ///
    /// # Errors
    ///
    /// Where the bytes are no program for any machine, or the program has errors.
    pub fn load(name: &str, bytes: &[u8], options: &Options) -> Result<Program, LoadError> {
        let failure = |problem| LoadError { name: name.into(), problem };
        if bytes.len() > MAX_FILE_BYTES {
            return Err(failure(Problem::TooLarge));
        }
        let program =
            load::from_bytes(name, bytes, options.clone()).map_err(|refusal| failure(refusal.into()))?;
        if program.diagnostics.has_errors() {
            return Err(failure(Problem::Errors(program.diagnostics)));
        }
        Ok(program)
    }

    /// The name of the machine that the program runs on, such as `enkel`.
    pub fn machine_name(&self) -> &str {
        self.machine.name()
    }

    /// What looks like a mistake though the program runs, in file order.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.diagnostics.all()
    }

    /// The source without its line ends, so line 1 is at index 0. For machine code it is a disassembly.
    pub fn lines(&self) -> &[String] {
        &self.lines[..self.line_count()]
    }
}

/// Why [`Program::load`] failed. It displays the name, the first cause and its remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{name}: {problem}")]
#[non_exhaustive]
pub struct LoadError {
    name: String,
    problem: Problem,
}

#[derive(Clone, Debug, thiserror::Error)]
enum Problem {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("this is larger than {} MiB; check that it is the right file", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("{}", first_error(.0))]
    Errors(Diagnostics),
}

fn first_error(diagnostics: &Diagnostics) -> String {
    let first = diagnostics.all().first().map(Diagnostic::to_string).unwrap_or_default();
    match diagnostics.count(Severity::Error) {
        0 | 1 => first,
        errors => format!("{first} (the first of {errors} errors)"),
    }
}

impl LoadError {
    /// The errors and then the warnings, each kind in file order. There are none where the file as a whole
    /// is at fault: it is no text, fits no machine, or is damaged machine code.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.problem {
            Problem::Errors(diagnostics) => diagnostics.all(),
            Problem::Refused(_) | Problem::TooLarge => &[],
        }
    }
}

/// A method of [`Options`] was given a value that it does not take. It displays what would do instead.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct OptionError(BadOption);

impl OptionError {
    /// Every mistake in a machine's description, in file order; none for any other error.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let mistakes = match &self.0 {
            BadOption::Machine(MachineError::Description(error)) => &error.mistakes[..],
            _ => &[],
        };
        mistakes.iter().map(|mistake| &mistake.diagnostic)
    }
}

#[derive(Clone, Debug, thiserror::Error)]
enum BadOption {
    #[error(transparent)]
    Machine(MachineError),
    #[error("the first instruction is number 0 or 1, not {0}")]
    FirstLine(u32),
    #[error(transparent)]
    Encoding(UnknownCharset),
}

impl Options {
    /// Names the machine, such as `enkel`, so that it need not be recognised.
    ///
    /// # Errors
    ///
    /// Where there is no such machine.
    pub fn machine(self, name: &str) -> Result<Options, OptionError> {
        let machine = self.registry.named(name).map_err(|error| OptionError(BadOption::Machine(error)))?;
        Ok(Options { machine: Some(machine), ..self })
    }

    /// Takes the machine from a description's file, as `docs/describing.md` defines it.
    ///
    /// # Errors
    ///
    /// Where the file, or one that it inherits from, cannot be read or has a mistake.
    pub fn machine_file(self, path: impl AsRef<Path>) -> Result<Options, OptionError> {
        let machine =
            self.registry.read(path.as_ref()).map_err(|error| OptionError(BadOption::Machine(error)))?;
        Ok(Options { machine: Some(machine), ..self })
    }

    /// Takes the machine from the text of a description, which may inherit from a built-in one.
    ///
    /// # Errors
    ///
    /// Where the description has a mistake.
    pub fn machine_description(self, text: &str) -> Result<Options, OptionError> {
        let machine = self
            .registry
            .describe("description", text)
            .map_err(|error| OptionError(BadOption::Machine(error)))?;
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
            return Err(OptionError(BadOption::FirstLine(number)));
        }
        Ok(Options { first_line: Some(number), ..self })
    }

    /// Names the encoding of source that is neither UTF-8 nor UTF-16, such as `windows-1251` or `cp850`.
    ///
    /// # Errors
    ///
    /// Where there is no such encoding.
    pub fn encoding(self, name: &str) -> Result<Options, OptionError> {
        let charset = Charset::named(name).map_err(|error| OptionError(BadOption::Encoding(error)))?;
        Ok(Options { charset: Some(charset), ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_gives_its_machine_lines_and_warnings() {
        let options = Options::default().machine("abc").unwrap().encoding("cp850").unwrap();
        let program = Program::load("p", b"VAR bl\x86\r\nSTP\r\n", &options).unwrap();
        assert_eq!(program.machine_name(), "abc");
        assert_eq!(program.lines(), ["VAR blå", "STP"]);
        assert_eq!(program.warnings()[0].cause, "the variable `blå` is never used");
    }

    #[test]
    fn errors_fail_the_load_and_come_with_their_spans() {
        let error = Program::load("p", b"SETT 1\nVIS\n SETT 256\nVIS 1", &Options::default()).err().unwrap();
        let Diagnostic { severity, span, cause, remedy } = &error.diagnostics()[0];
        assert_eq!((*severity, span.line, span.start..span.end), (Severity::Error, 3, 6..9));
        assert_eq!(error.to_string(), format!("p: line 3: {cause}; {remedy} (the first of 2 errors)"));
        let error = Program::load("p", b"%PDF", &Options::default()).err().unwrap();
        assert!(error.diagnostics().is_empty() && error.to_string().starts_with("p: this is a PDF"));
    }

    #[test]
    fn a_bad_option_is_refused() {
        let options = Options::default();
        assert!(options.clone().machine("enkle").unwrap_err().to_string().contains("`enkel`"));
        assert!(options.clone().first_line(2).is_err() && options.encoding("none").is_err());
    }
}
