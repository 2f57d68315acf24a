//! Opens a lesson and its program.

use std::path::Path;

use super::disk;
use super::opened::Opened;
use crate::commands::lesson::Lesson;
use crate::machines::{Registry, load::Options};
use crate::source::examples::LESSONS;
use crate::source::names::suggestion;
use crate::source::printable::quoted;

pub struct Prepared {
    pub lesson: Lesson,
    pub opened: Opened,
}

/// Reads a built-in lesson or a file, and opens its program.
pub fn prepare(name: &str) -> Result<Prepared, String> {
    let path = Path::new(name);
    let names = LESSONS.iter().map(|lesson| lesson.short_name());
    let text = match LESSONS.iter().find(|lesson| lesson.short_name() == name) {
        Some(built_in) => built_in.text.into(),
        None if !path.exists() => {
            return Err(format!(
                "there is no lesson or file {}; {}",
                quoted(name),
                suggestion(name, names, "`stepback lesson` lists them")
            ));
        }
        None => disk::read_text(path).map_err(|error| error.to_string())?,
    };
    let lesson = Lesson::parse(name, &text)?;
    let open = || {
        let machine = lesson
            .machine
            .as_deref()
            .map(|name| Registry::default().named(name))
            .transpose()
            .map_err(|error| error.to_string())?;
        let options =
            Options { machine, dialect: lesson.dialect, first_line: lesson.first_line, ..Options::default() };
        match (&lesson.program, &lesson.example) {
            (Some(file), _) => Opened::file(&path.with_file_name("").join(file), options),
            (_, Some(example)) => Opened::example(example, options),
            _ => Opened::from_bytes(
                "source".into(),
                None,
                lesson.source.clone().unwrap_or_default().into(),
                options,
            ),
        }
        .map_err(|error| error.to_string())
    };
    let opened = open().map_err(|cause| format!("{name}: {cause}"))?;
    Ok(Prepared { lesson, opened })
}
