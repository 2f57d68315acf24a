//! Opens a lesson and its program, and tries the slides out.

use std::path::{Path, PathBuf};

use toml::Spanned;

use super::machines;
use super::opened::Opened;
use super::{disk, paths};
use crate::backend::machines::load::Options;
use crate::backend::text::diagnostic::Severity;
use crate::backend::text::examples::LESSONS;
use crate::backend::text::mistakes::{Checker, Mistakes};
use crate::backend::text::names::suggestion;
use crate::backend::text::printable::quoted;
use crate::backend::vm::Dialect;
use crate::commands::lesson::Lesson;
use crate::commands::rehearsal::rehearse;

pub struct Prepared {
    pub lesson: Lesson,
    pub opened: Opened,
    /// What may not work as the teacher meant.
    pub warnings: Vec<String>,
}

/// The text of a built-in lesson. `None` where `name` is a file's.
pub fn built_in(name: &str) -> Result<Option<&'static str>, Mistakes> {
    let found = LESSONS.iter().find(|lesson| lesson.short_name() == name).map(|lesson| lesson.text);
    if found.is_none() && !paths::as_on_disk(Path::new(name)).exists() {
        let names = LESSONS.iter().map(|lesson| lesson.short_name());
        let remedy = suggestion(name, names, "`stepback lesson` lists them");
        return Err(Mistakes::one(format!("there is no lesson or file {}; {remedy}", quoted(name))));
    }
    Ok(found)
}

/// Reads a built-in lesson or a file, and opens its program.
pub fn prepare(name: &str) -> Result<Prepared, Mistakes> {
    let text = match built_in(name)? {
        Some(text) => text.into(),
        None => disk::read_text(Path::new(name)).map_err(Mistakes::one)?,
    };
    let mut checker = Checker::new(name, &text);
    let prepared = Lesson::read(&mut checker)
        .and_then(|lesson| open(Path::new(name), lesson, Options::default(), &mut checker));
    checker.finish(prepared)
}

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

/// Opens the program of the lesson in `file`, and runs every slide's commands on it.
pub fn open(file: &Path, lesson: Lesson, given: Options, checker: &mut Checker) -> Option<Prepared> {
    let written =
        written_options(file, lesson.machine.as_ref(), lesson.dialect, lesson.first_line.as_ref(), checker);
    if lesson.machine.is_some() && written.machine.is_none() {
        return None;
    }
    let options = given.or(Options { io: lesson.io, ..written });
    let (key, opened) = match (&lesson.program, &lesson.example, &lesson.source) {
        (Some(path), ..) => (path, Opened::file(&beside(file, path.get_ref()), options)),
        (_, Some(name), _) => (name, Opened::example(name.get_ref(), options)),
        (.., text) => {
            let text = text.as_ref()?;
            (text, Opened::from_bytes("source".into(), None, text.get_ref().as_bytes().into(), options))
        }
    };
    let opened = checker.accept(key.span().start, opened)?;
    let diagnostics = &opened.program.diagnostics;
    for error in diagnostics.all().iter().filter(|found| found.severity == Severity::Error) {
        match lesson.source.as_ref().and_then(|text| checker.line_in_string(text.span(), error.span.line)) {
            Some(offset) => checker.add(offset, format!("{}; {}", error.cause, error.remedy)),
            None => checker.add(key.span().start, format!("{}, {error}", opened.name)),
        }
    }
    if diagnostics.has_errors() {
        return None;
    }
    let warnings = rehearse(&lesson, &opened.program, checker);
    Some(Prepared { lesson, opened, warnings })
}
