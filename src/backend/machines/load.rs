//! From a file's bytes to a [`Program`].

use std::convert::Infallible;

use super::options::Options;
use super::recognise;
use super::registry::MachineError;
use crate::backend::assembler::misspelling;
use crate::backend::assembler::pasted::{self, Page, Vocabulary};
use crate::backend::text::Span;
use crate::backend::text::diagnostic::{Diagnostics, Severity};
use crate::backend::text::lexer::tokenize;
use crate::backend::vm::machine::Machine;
use crate::backend::vm::program::Program;
use crate::backend::vm::{Assembly, DamagedCode, Disassembly, Io, Settings};
use crate::support::charset::Charset;
use crate::support::document::{Document, NotText};
use crate::support::printable::quoted;

/// Why a file is no program at all, as opposed to a program with errors.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotAProgram {
    #[error("this is {}, not a program; save the program as plain text", .0.kind)]
    NotText(#[from] NotText),
    #[error("{0}; write a program in it first")]
    Empty(Emptiness),
    /// Text that fits no machine, or two equally well.
    #[error(transparent)]
    Unrecognised(recognise::Unrecognised),
    #[error(transparent)]
    MachineCode(#[from] DamagedCode),
    /// The description that a comment names cannot be used.
    #[error(transparent)]
    Machine(MachineError),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Emptiness {
    #[error("the file is empty")]
    Blank,
    #[error("the file holds only comments")]
    OnlyComments,
}

/// Opens source or machine code. The program may have errors among its diagnostics.
pub fn from_bytes(name: &str, bytes: &[u8], options: Options) -> Result<Program, NotAProgram> {
    let chosen =
        |machine: &&Machine| options.machine.as_ref().is_none_or(|chosen| chosen.name() == machine.name());
    for machine in options.registry.built_in().iter().filter(chosen) {
        if let Some(code) = machine.0.facts().machine_code.filter(|code| code.claims(bytes)) {
            let Disassembly { lines, assembly, dialect, note } = code.open(bytes, options.dialect)?;
            let settings = Settings { dialect, ..Settings::default() };
            let mut program =
                Program::new(machine.clone(), settings, lines, assembly, Diagnostics::default());
            program.from_machine_code = true;
            program.note = note;
            return Ok(program);
        }
    }
    let document = Document::decode(bytes, options.charset)?;
    let mut program = from_lines(name, document.lines, options)?;
    if document.encoding.guessed || document.lossy {
        warn_of_doubtful_characters(&mut program, document.encoding.charset, document.lossy);
    }
    Ok(program)
}

/// Assembles source. The program may have errors among its diagnostics.
pub fn from_lines(name: &str, lines: Vec<String>, options: Options) -> Result<Program, NotAProgram> {
    let registry = &options.registry;
    assemble(lines, options.clone(), |lines| {
        if let Some(error) = recognise::failed_description(lines, &options) {
            return Err(NotAProgram::Machine(error));
        }
        let by_extension = |(_, extension): (&str, &str)| {
            let has_it = |machine: &&Machine| machine.extension().eq_ignore_ascii_case(extension);
            registry.named(extension).ok().or_else(|| registry.all().find(has_it).cloned())
        };
        match name.rsplit_once('.').and_then(by_extension) {
            Some(machine) => Ok(machine),
            None => match emptiness(lines) {
                Some(emptiness) => Err(NotAProgram::Empty(emptiness)),
                None => recognise::by_source(lines, registry).map_err(NotAProgram::Unrecognised),
            },
        }
    })
}

/// Assembles an edit. The machine stays, however the text looks meanwhile, unless a comment names another.
pub fn from_edit(machine: Machine, lines: Vec<String>, options: Options) -> Program {
    let Ok(program) = assemble(lines, options, |_| Ok::<_, Infallible>(machine.clone()));
    program
}

/// Reads the lines as they stand, and only if that fails, as pasted text. So a program that is right is never
/// read in another way. `choose` picks the machine where neither the options nor a comment do.
fn assemble<E>(
    lines: Vec<String>,
    options: Options,
    choose: impl Fn(&[String]) -> Result<Machine, E>,
) -> Result<Program, E> {
    let plain = Reading::of(&lines, options.clone(), &choose);
    let page = match &plain {
        Ok(reading) if !reading.diagnostics.has_errors() => None,
        _ => {
            let chosen = options.machine.iter().chain(plain.iter().map(|reading| &reading.machine));
            let machines = chosen.chain(options.registry.built_in());
            pasted::unwrap(&lines, &Vocabulary::new(machines.flat_map(|machine| machine.instructions())))
        }
    };
    let could_help =
        |page: &Page| plain.as_ref().map_or(true, |reading| reading.has_error_changed_by(page, &lines));
    let Some(page) = page.filter(could_help) else { return Ok(plain?.into_program(lines)) };
    match Reading::of(&page.code, options, &choose) {
        Ok(reading) => Ok(reading.into_pasted_program(lines, page)),
        Err(error) => plain.map(|reading| reading.into_program(lines)).or(Err(error)),
    }
}

/// What one machine's assembler makes of a text.
struct Reading {
    machine: Machine,
    settings: Settings,
    /// The user has named the number of the first instruction.
    counting_is_chosen: bool,
    assembly: Assembly,
    diagnostics: Diagnostics,
}

impl Reading {
    fn of<E>(
        lines: &[String],
        options: Options,
        choose: impl Fn(&[String]) -> Result<Machine, E>,
    ) -> Result<Reading, E> {
        let mut diagnostics = Diagnostics::default();
        let declared = recognise::declared_options(lines, &options, &mut diagnostics);
        let options = options.or(declared);
        let machine = options.machine.map_or_else(|| choose(lines), Ok)?;
        let settings = Settings {
            dialect: options.dialect.unwrap_or_default(),
            first_line: options.first_line.unwrap_or(0).min(1),
            io: options.io.unwrap_or_default(),
        };
        let assembly = machine.0.assemble(lines, settings, &mut diagnostics);
        misspelling::improve_remedies(&*machine.0, options.registry.built_in(), lines, &mut diagnostics);
        if settings.io != Io::Decimal && !machine.0.facts().switches_io {
            let cause = format!("{} has one way to read and print, so `io` has no effect", machine.name());
            diagnostics.warning(Span { line: 1, start: 0, end: 0 }, cause, "leave it out");
        }
        if let Some(emptiness) = emptiness(lines) {
            diagnostics = Diagnostics::default();
            let remedy = format!(
                "write a program in it; `stepback reference {}` lists the instructions",
                machine.name()
            );
            diagnostics.error(Span { line: 1, start: 0, end: 0 }, emptiness.to_string(), remedy);
        }
        Ok(Reading {
            machine,
            settings,
            counting_is_chosen: options.first_line.is_some(),
            assembly,
            diagnostics,
        })
    }

    /// Whether an error is on a line that `page` reads differently.
    fn has_error_changed_by(&self, page: &Page, lines: &[String]) -> bool {
        let errors = self.diagnostics.all().iter().filter(|found| found.severity == Severity::Error);
        errors.map(|error| error.span.line.saturating_sub(1)).any(|row| page.code.get(row) != lines.get(row))
    }

    fn into_program(mut self, lines: Vec<String>) -> Program {
        self.diagnostics.sort();
        Program::new(self.machine, self.settings, lines, self.assembly, self.diagnostics)
    }

    fn into_pasted_program(mut self, lines: Vec<String>, page: Page) -> Program {
        let note = page.note();
        page.problems.all().iter().for_each(|problem| self.diagnostics.push(problem.clone()));
        if !self.diagnostics.has_errors() {
            let Reading { machine, assembly, counting_is_chosen, diagnostics, .. } = &mut self;
            pasted::check_numbers(&*machine.0, assembly, &page.numbers, *counting_is_chosen, diagnostics);
        }
        self.assembly.listing.bare_lines = Some(page.code);
        let mut program = self.into_program(lines);
        program.note = note;
        program
    }
}

/// `None` where there is code.
fn emptiness(lines: &[String]) -> Option<Emptiness> {
    if lines.iter().all(|line| line.trim().is_empty()) {
        return Some(Emptiness::Blank);
    }
    tokenize(lines).all(|mut line| line.next().is_none()).then_some(Emptiness::OnlyComments)
}

/// A wrong guess in a comment does no harm, so only names, characters and texts earn a warning.
fn warn_of_doubtful_characters(program: &mut Program, charset: Charset, lossy: bool) {
    let doubtful = |text: &str| {
        if lossy {
            text.contains(char::REPLACEMENT_CHARACTER)
        } else {
            text.contains(|character: char| !character.is_ascii() && character.is_alphanumeric())
        }
    };
    let text_of = |span: &Span| &program.line(span.line)[span.start..span.end];
    let words = tokenize(program.bare_lines()).flatten().map(|token| token.span);
    let spans = program.listing.strings.iter().copied().chain(words);
    let Some(span) = spans.filter(|span| doubtful(text_of(span))).min_by_key(|span| span.line) else {
        return;
    };
    let cause = if lossy {
        format!("some bytes here are not {}", charset.name())
    } else {
        format!("the file is not UTF-8, so {} was read as Windows-1252", quoted(text_of(&span)))
    };
    let remedy =
        "if that is wrong, name the file's code page, as in `--encoding windows-1251`, or save it as UTF-8";
    program.diagnostics.warning(span, cause, remedy);
    program.diagnostics.sort();
}
