//! `stepback lesson`: lists the lessons, or prepares one for the screen.

use super::args::AppearanceArguments;
use super::output::{self, print_lines};
use super::screen::{self, need_terminal};
use super::status::{Error, Status};
use crate::commands::lesson::Lesson;
use crate::debugger::Setup;
use crate::files::lesson::prepare;
use crate::machines::load::Options;
use crate::source::examples::{BuiltIn, LESSONS};
use crate::source::printable::table;
use crate::tui::launch::{Launch, Subject};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "NAME|FILE")]
    name: Option<String>,
    #[command(flatten)]
    appearance: AppearanceArguments,
}

pub fn main(Arguments { name, appearance }: Arguments) -> Result<Status, Error> {
    let Some(name) = name else {
        let row = |built_in: &BuiltIn| {
            Ok(vec![built_in.short_name().into(), Lesson::parse(built_in.path, built_in.text)?.title])
        };
        print_lines(table(&LESSONS.iter().map(row).collect::<Result<Vec<_>, String>>()?))?;
        output::tell("note", "start one with `stepback lesson NAME`");
        return Ok(Status::Success);
    };
    let prepared = prepare(&name)?;
    prepared.opened.clone().reported()?;
    need_terminal(
        "a lesson needs a terminal; without one, give its commands to `stepback debug --batch` or `--plain`",
    )?;
    let subject = Subject::Lesson(Box::new(prepared));
    screen::show(Launch {
        subject,
        options: Options::default(),
        setup: Setup::default(),
        commands: Vec::new(),
        preferences: appearance.into(),
    })
}
