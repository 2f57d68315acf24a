//! `stepback lesson`: lists the lessons, or prepares one for the screen.

use super::output::{self, print_lines};
use super::prepared;
use super::screen::{self, need_terminal};
use super::status::{Error, Status};
use crate::backend::Options;
use crate::support::charset::Charset;
use crate::support::layout::table;
use crate::support::toml::InvalidFile;
use crate::teaching::examples::{BuiltIn, LESSONS};
use crate::teaching::lesson::{self, Lesson};
use crate::tui::appearance::config::Environment;
use crate::tui::launch::{Intent, Launch, Preferences, Subject};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "NAME|FILE")]
    name: Option<String>,
    #[command(flatten)]
    appearance: Preferences,
    /// The encoding of the lesson and its program, such as windows-1251
    #[arg(long)]
    encoding: Option<Charset>,
}

pub fn main(Arguments { name, mut appearance, encoding }: Arguments) -> Result<Status, Error> {
    let Some(name) = name else {
        let row = |built_in: &BuiltIn| {
            Ok(vec![built_in.short_name().into(), Lesson::parse(built_in.path, built_in.text)?.title])
        };
        let rows: Result<Vec<_>, InvalidFile> = LESSONS.iter().map(row).collect();
        print_lines(table(&rows.map_err(Error::failed)?))?;
        output::tell("note", "start one with `stepback lesson NAME`");
        return Ok(Status::Success);
    };
    let text = match lesson::built_in(&name).map_err(Error::failed)? {
        Some(text) => text.into(),
        None => prepared::read(name.as_ref(), encoding).map_err(Error::failed)?,
    };
    let prepared = prepared::open_lesson(&name, &text, Options { charset: encoding, ..Options::default() })?;
    if appearance.theme.is_none() && Environment::from_environment().capabilities.colour_is_wanted {
        appearance.theme = prepared.lesson.theme.clone().map(|theme| theme.text);
    }
    need_terminal(
        "a lesson needs a terminal; without one, give its commands to `stepback debug --batch` or `--plain`",
    )?;
    let subject = Subject::Program(Box::new(prepared.opened), Intent::Lesson(Box::new(prepared.lesson)));
    screen::show(Launch { subject, preferences: appearance, ..Launch::default() })
}
