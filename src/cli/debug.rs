//! `stepback debug`: chooses between the full screen, a batch and the plain prompt.

use std::path::Path;

use super::args::Debug;
use super::batch::Transcript;
use super::input::{self, Stdin};
use super::screen::{self, has_terminal, need_terminal};
use super::status::{Error, Status};
use super::{loading, plain};
use crate::backend::{Debugger, Setup};
use crate::files::opened::Opened;
use crate::files::{disk, paths, tree};
use crate::tui::launch::{Intent, Launch, Subject};

impl Debug {
    /// The commands of `-x` and of the script, each with the `file:line: ` to report if it fails.
    pub(super) fn commands(&self) -> Result<Vec<(String, String)>, Error> {
        let mut commands: Vec<(String, String)> =
            self.commands.iter().map(|command| (String::new(), command.clone())).collect();
        if let Some(script) = &self.script {
            let text = input::read_file(script, self.program.reading.encoding)?;
            commands.extend(
                text.lines()
                    .zip(1..)
                    .map(|(command, line)| (format!("{}:{line}: ", script.display()), command.into())),
            );
        }
        Ok(commands)
    }
}

pub fn main(arguments: Debug) -> Result<Status, Error> {
    let setup = Setup { input_ended: arguments.batch, ..arguments.program.setup()? };
    let commands = arguments.commands()?;
    if !arguments.batch && !arguments.plain {
        return on_screen(arguments, setup, commands.into_iter().map(|(_, command)| command).collect());
    }
    let program = arguments.program.open()?.reported()?.program;
    let mut debugger = Debugger::with_setup(program, setup).map_err(loading::bad_start_value)?;
    loading::warn_of_lost_values(debugger.program(), debugger.setup());
    let mut transcript = Transcript::new(arguments.appearance.ascii);
    for (place, command) in &commands {
        match transcript.execute(&mut debugger, command, place)? {
            Some(Status::Failure) if arguments.plain => break,
            Some(status) => return Ok(status),
            None => {}
        }
    }
    if arguments.plain {
        plain::converse(debugger, transcript, Stdin::new(arguments.program.reading.encoding))?;
    }
    Ok(Status::Success)
}

fn is_new(path: &Path) -> bool {
    let path = &paths::as_on_disk(path);
    (!path.exists() && tree::enclosing_zip(path).is_none())
        || (path.is_file() && disk::read_text(path).is_ok_and(|text| text.trim().is_empty()))
}

fn on_screen(arguments: Debug, setup: Setup, commands: Vec<String>) -> Result<Status, Error> {
    let Debug { program, appearance, .. } = arguments;
    let subject = match (&program.named.file, &program.named.example) {
        (None, None) => Subject::Picker,
        (Some(path), _) if has_terminal() && is_new(path) => Subject::NewFile(path.clone()),
        (Some(path), _)
            if has_terminal()
                && let Some(opened) = Opened::unrecognised(path, program.reading.clone().into()) =>
        {
            Subject::Program(Box::new(opened), Intent::Mend)
        }
        _ => {
            let opened = program.open()?;
            let opened = if has_terminal() { opened } else { opened.reported()? };
            if !opened.program.has_errors() {
                setup.check(&opened.program).map_err(loading::bad_start_value)?;
            }
            Subject::Program(Box::new(opened), Intent::Debug)
        }
    };
    need_terminal(
        "the full-screen debugger needs a terminal; use `stepback run FILE`, or `stepback debug FILE --plain`",
    )?;
    screen::show(Launch {
        subject,
        options: program.reading.into(),
        setup,
        commands,
        preferences: appearance,
    })
}
