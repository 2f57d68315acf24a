//! `stepback lesson`: lists the lessons, or prepares one for the screen.

use std::path::Path;

use super::loading::Opened;
use super::output::{self, print_lines};
use super::{Error, Launch, Looks, Outcome, Status, Subject, debug, files};
use crate::debugger::Setup;
use crate::debugger::lesson::Lesson;
use crate::machine::{self, load::Options};
use crate::source::examples::{BuiltIn, LESSONS};
use crate::source::names::suggestion;
use crate::source::printable::{quoted, table};

pub struct Prepared {
    pub lesson: Lesson,
    pub opened: Opened,
}

pub fn main(name: Option<String>, looks: Looks) -> Result<Outcome, Error> {
    let Some(name) = name else {
        let row = |built_in: &BuiltIn| {
            Ok(vec![built_in.short_name().into(), Lesson::parse(built_in.path, built_in.text)?.title])
        };
        print_lines(table(&LESSONS.iter().map(row).collect::<Result<Vec<_>, String>>()?))?;
        output::tell("note", "start one with `stepback lesson NAME`");
        return Ok(Outcome::Done(Status::Success));
    };
    let prepared = prepare(&name)?;
    prepared.opened.clone().reported()?;
    debug::need_terminal(
        "a lesson needs a terminal; without one, give its commands to `stepback debug --batch` or `--plain`",
    )?;
    let subject = Subject::Lesson(Box::new(prepared));
    Ok(Outcome::Screen(Box::new(Launch {
        subject,
        options: Options::default(),
        setup: Setup::default(),
        commands: Vec::new(),
        looks,
    })))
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
        None => files::read_text(path)?,
    };
    let lesson = Lesson::parse(name, &text)?;
    let open = || {
        let machine = lesson.machine.as_deref().map(machine::named).transpose()?;
        let options =
            Options { machine, dialect: lesson.dialect, first_line: lesson.first_line, charset: None };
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
    };
    let opened = open().map_err(|cause| format!("{name}: {cause}"))?;
    Ok(Prepared { lesson, opened })
}
