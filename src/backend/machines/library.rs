//! Loading, as the library offers it to other programs.

use super::load::{self, NotAProgram};
use super::options::Options;
use super::recognise::Unrecognised;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::backend::vm::machine::Machine;
use crate::backend::vm::program::Program;
use crate::support::MAX_FILE_BYTES;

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
        let program = Program::open(name, bytes, options)?;
        if program.has_errors() {
            return Err(LoadError { name: name.into(), problem: Problem::Errors(program.diagnostics) });
        }
        Ok(program)
    }

    /// Like [`Program::load`], but a program with errors is returned too, so that an editor can show its listing.
    ///
    /// # Errors
    ///
    /// Where the bytes are no program for any machine.
    pub fn open(name: &str, bytes: &[u8], options: &Options) -> Result<Program, LoadError> {
        let failure = |problem| LoadError { name: name.into(), problem };
        if bytes.len() > MAX_FILE_BYTES {
            return Err(failure(Problem::TooLarge));
        }
        load::from_bytes(name, bytes, options.clone()).map_err(|error| failure(error.into()))
    }

    /// Assembles lines for a machine, unless the options or a comment name another. The program may have errors.
    pub fn assemble(machine: &Machine, lines: Vec<String>, options: &Options) -> Program {
        load::from_edit(machine.clone(), lines, options.clone())
    }

    /// Assembles lines for the machine that they look like. Where there is none, the program has the lines, no
    /// code, `stand_in` for its machine, and one error that says how to name the machine.
    pub fn recognise(stand_in: &Machine, lines: Vec<String>, options: &Options) -> Program {
        let (cause, example) = match load::from_lines("", lines.clone(), options.clone()) {
            Ok(program) => return program,
            Err(NotAProgram::Unrecognised(Unrecognised::FitsTwo(one, other))) => {
                (format!("this fits {one} and {other} equally well"), one)
            }
            Err(_) => ("no machine is recognised in this text".into(), stand_in.name().into()),
        };
        let remedy = format!("mend it, or name its machine on a line such as `; machine: {example}`");
        let mut program = Program::assemble(stand_in, vec![String::new()], options);
        program.lines = lines;
        program.is_unrecognised = true;
        program.diagnostics = Diagnostics::default();
        program.diagnostics.error(Span { line: 1, start: 0, end: 0 }, cause, remedy);
        program
    }

    /// Whether [`Program::recognise`] found no machine.
    pub fn is_unrecognised(&self) -> bool {
        self.is_unrecognised
    }

    /// Whether it was read from machine code, so that its lines are a disassembly.
    pub fn is_disassembly(&self) -> bool {
        self.from_machine_code
    }

    /// Something that the user should hear about how the file was read.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The errors and then the warnings, each kind in file order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.all()
    }

    /// The gravest diagnostic on a line.
    pub fn diagnostic_on(&self, line: usize) -> Option<&Diagnostic> {
        self.diagnostics.on_line(line)
    }

    /// The errors, in file order. A program from [`Program::load`] has none.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.diagnostics()[..self.diagnostics.count(Severity::Error)]
    }

    /// Whether it has any errors, and so cannot do what its source says.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.has_errors()
    }

    /// Gives each of these lines a warning of the caller's own.
    pub fn add_warning(&mut self, lines: impl IntoIterator<Item = usize>, cause: &str, remedy: &str) {
        for line in lines {
            self.diagnostics.warning(Span { line, start: 0, end: self.line(line).len() }, cause, remedy);
        }
        self.diagnostics.sort();
    }

    /// The name of the machine that the program runs on, such as `enkel`.
    pub fn machine_name(&self) -> &str {
        self.machine.name()
    }

    /// What looks like a mistake though the program runs, in file order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.diagnostics()[self.errors().len()..]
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
    Refused(#[from] NotAProgram),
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
    /// The cause and the remedy, without the file's name.
    pub fn reason(&self) -> String {
        self.problem.to_string()
    }

    /// Whether the file is text, but empty or of no one machine.
    pub fn is_unrecognised(&self) -> bool {
        matches!(self.problem, Problem::Refused(NotAProgram::Unrecognised(_) | NotAProgram::Empty(_)))
    }

    /// The errors and then the warnings, each kind in file order. There are none where the file as a whole
    /// is at fault: it is no text, fits no machine, or is damaged machine code.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.problem {
            Problem::Errors(diagnostics) => diagnostics.all(),
            Problem::Refused(_) | Problem::TooLarge => &[],
        }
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
        let Diagnostic { severity, span, cause, remedy, .. } = &error.diagnostics()[0];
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
