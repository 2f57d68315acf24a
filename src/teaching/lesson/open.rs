//! Opens a lesson and its program, and tries the slides out.

use std::path::Path;

use super::format::{Lesson, ProgramKey};
use super::rehearsal::rehearse;
use crate::backend::Options;
use crate::files::opened::Opened;
use crate::files::{disk, paths};
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::support::toml::{self, Document, InvalidFile, Mistakes, Site, Text};
use crate::teaching::examples::{self, LESSONS};
use crate::teaching::options::beside;

pub struct Prepared {
    pub lesson: Lesson,
    pub opened: Opened,
    /// What may not work as the teacher meant.
    pub warnings: Vec<String>,
}

/// The text of a built-in lesson. `None` where `name` is a file's.
pub fn built_in(name: &str) -> Result<Option<&'static str>, InvalidFile> {
    let found = LESSONS.iter().find(|lesson| lesson.short_name() == name).map(|lesson| lesson.text);
    if found.is_none() && !paths::as_on_disk(Path::new(name)).exists() {
        let names = LESSONS.iter().map(|lesson| lesson.short_name());
        let remedy = suggestion(name, names, "`stepback lesson` lists them");
        return Err(InvalidFile::one(format!("there is no lesson or file {}; {remedy}", quoted(name))));
    }
    Ok(found)
}

/// Reads a built-in lesson or a file, and opens its program.
pub fn prepare(name: &str) -> Result<Prepared, InvalidFile> {
    let text = match built_in(name)? {
        Some(text) => text.into(),
        None => disk::read_text(Path::new(name)).map_err(InvalidFile::one)?,
    };
    toml::read(name, &text, |document, mistakes| {
        let lesson = Lesson::read(name.as_ref(), document, mistakes);
        open(name.as_ref(), document, lesson, Options::default(), mistakes)
    })
}

/// Opens the program of the lesson in `file`, and runs every slide's commands on it.
pub fn open(
    file: &Path,
    document: &Document,
    lesson: Lesson,
    given: Options,
    mistakes: &mut Mistakes,
) -> Option<Prepared> {
    let options = given.or(lesson.options.clone());
    let (key, Text { text, site }) = lesson.program.as_ref()?;
    let opened = match key {
        ProgramKey::File => mistakes.accept(site, Opened::file(&beside(file, text), options)),
        ProgramKey::Example => mistakes.accept(site, examples::open(text, options)),
        ProgramKey::Source => {
            mistakes.accept(site, Opened::from_bytes("source".into(), None, text.as_bytes().into(), options))
        }
    }?;
    for error in opened.program.errors() {
        match line_in_string(document, site, error.span.line).filter(|_| *key == ProgramKey::Source) {
            Some(line) => mistakes.note(&line, &error.cause, &error.remedy),
            None => mistakes.report(site, format!("{}, {error}", opened.name)),
        }
    }
    if opened.program.has_errors() {
        return None;
    }
    let warnings = rehearse(&lesson, &opened.program, mistakes);
    Some(Prepared { lesson, opened, warnings })
}

/// Where a line of a string starts, if the string is written on several lines.
fn line_in_string(document: &Document, string: &Site, line: usize) -> Option<Site> {
    let written = document.text.get(string.bytes.clone()).filter(|written| written.contains('\n'))?;
    // A line end straight after the opening quotes is no part of the string.
    let skipped = usize::from(written.get(3..4) == Some("\n"));
    let before = written.split_inclusive('\n').take(line.saturating_sub(1) + skipped);
    let start = string.bytes.start + before.map(str::len).sum::<usize>();
    Some(Site { bytes: start..start, ..*string })
}
