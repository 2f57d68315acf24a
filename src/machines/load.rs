//! From a file's bytes to a [`Program`].

use std::convert::Infallible;
use std::sync::Arc;

pub use super::options::Options;
use super::recognise;
use crate::assembler::misspelling;
use crate::machine::program::Program;
use crate::machine::{Machine, Settings};
use crate::source::Span;
use crate::source::charset::Charset;
use crate::source::diagnostic::Diagnostics;
use crate::source::document::{Document, NotText};
use crate::source::lexer::{tokenize, tokens};
use crate::source::printable::quoted;

/// Why a file is no program at all, as opposed to a program with errors.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("this is {}, not a program; save the program as plain text", .0.kind)]
    NotText(#[from] NotText),
    #[error("{0}; write a program in it first")]
    Empty(Emptiness),
    /// Text that fits no machine, or two equally well.
    #[error(transparent)]
    Unrecognised(recognise::Unrecognised),
    #[error("{0}")]
    MachineCode(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Emptiness {
    #[error("the file is empty")]
    Blank,
    #[error("the file holds only comments")]
    OnlyComments,
}

/// Opens source or machine code. The program may have errors among its diagnostics.
pub fn from_bytes(name: &str, bytes: &[u8], options: Options) -> Result<Program, Refusal> {
    let chosen = |machine: &&Arc<dyn Machine>| {
        options.machine.as_ref().is_none_or(|chosen| chosen.name() == machine.name())
    };
    for machine in options.registry.built_in().iter().filter(chosen) {
        if let Some(code) = machine.machine_code().filter(|code| code.claims(bytes)) {
            let opened = code.open(bytes, options.dialect).map_err(Refusal::MachineCode)?;
            let settings = Settings { dialect: opened.dialect, first_line: 0 };
            let mut program = Program::new(
                machine.clone(),
                settings,
                opened.lines,
                opened.assembly,
                Diagnostics::default(),
            );
            program.from_machine_code = true;
            program.note = opened.note;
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
pub fn from_lines(name: &str, lines: Vec<String>, options: Options) -> Result<Program, Refusal> {
    let registry = options.registry.clone();
    assemble(lines, options, |lines| {
        match name.rsplit_once('.').and_then(|(_, extension)| registry.named(extension).ok()) {
            Some(machine) => Ok(machine),
            None => match emptiness(lines) {
                Some(emptiness) => Err(Refusal::Empty(emptiness)),
                None => recognise::by_source(lines, &registry).map_err(Refusal::Unrecognised),
            },
        }
    })
}

/// Assembles an edit. The machine stays, however the text looks meanwhile, unless a comment names another.
pub fn from_edit(machine: Arc<dyn Machine>, lines: Vec<String>, options: Options) -> Program {
    let Ok(program) = assemble(lines, options, |_| Ok::<_, Infallible>(machine));
    program
}

/// `choose` picks the machine where neither the options nor a comment do.
fn assemble<E>(
    lines: Vec<String>,
    options: Options,
    choose: impl FnOnce(&[String]) -> Result<Arc<dyn Machine>, E>,
) -> Result<Program, E> {
    let mut diagnostics = Diagnostics::default();
    let declared = recognise::declared_options(&lines, &options.registry, &mut diagnostics);
    let options = options.or(declared);
    let machine = options.machine.map_or_else(|| choose(&lines), Ok)?;
    let settings = Settings {
        dialect: options.dialect.unwrap_or_default(),
        first_line: options.first_line.unwrap_or(0),
    };
    let assembly = machine.assemble(&lines, settings, &mut diagnostics);
    misspelling::point_to_owners(&*machine, options.registry.built_in(), &lines, &mut diagnostics);
    // Many other assemblers mark a constant so.
    diagnostics.add_hint("; `#` starts a comment, so write the number without it", |line| {
        let comment = lines.get(line.wrapping_sub(1)).map_or("", |text| tokens(text, line).comment().text);
        comment.strip_prefix('#').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
    });
    if let Some(emptiness) = emptiness(&lines) {
        diagnostics = Diagnostics::default();
        let remedy =
            format!("write a program in it; `stepback reference {}` lists the instructions", machine.name());
        diagnostics.error(Span { line: 1, start: 0, end: 0 }, emptiness.to_string(), remedy);
    }
    diagnostics.sort();
    Ok(Program::new(machine, settings, lines, assembly, diagnostics))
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
    let words = tokenize(&program.lines).flatten().map(|token| token.span);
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
