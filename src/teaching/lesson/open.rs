//! Opens a lesson and its program, and tries the slides out.

use std::path::Path;

use super::format::Lesson;
use super::rehearsal::rehearse;
use crate::backend::machines::load::Options;
use crate::backend::text::diagnostic::Severity;
use crate::files::opened::Opened;
use crate::files::{disk, paths};
use crate::support::mistakes::{Checker, Mistakes};
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::teaching::examples::{self, LESSONS};
use crate::teaching::options::{beside, written_options};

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

/// Opens the program of the lesson in `file`, and runs every slide's commands on it.
pub fn open(file: &Path, lesson: Lesson, given: Options, checker: &mut Checker) -> Option<Prepared> {
    let written =
        written_options(file, lesson.machine.as_ref(), lesson.dialect, lesson.first_line.as_ref(), checker);
    if lesson.machine.is_some() && written.machine.is_none() {
        return None;
    }
    let options = given.or(Options { io: lesson.io, ..written });
    let key = lesson.program.as_ref().or(lesson.example.as_ref()).or(lesson.source.as_ref())?;
    let (offset, value) = (key.span().start, key.get_ref());
    let opened = match (&lesson.program, &lesson.example) {
        (Some(_), _) => checker.accept(offset, Opened::file(&beside(file, value), options)),
        (_, Some(_)) => checker.accept(offset, examples::open(value, options)),
        _ => checker
            .accept(offset, Opened::from_bytes("source".into(), None, value.as_bytes().into(), options)),
    }?;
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
