//! The line-by-line prompt: with line editing on a terminal, and bare on a pipe.

use std::io::{self, IsTerminal};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, CompletionType, Config, Context, Editor};

use super::batch::Transcript;
use super::input::Stdin;
use super::output;
use super::status::{Error, Status};
use crate::backend::Debugger;
use crate::commands;
use crate::files::disk;

struct Completer(Debugger);

impl rustyline::completion::Completer for Completer {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(commands::complete(&self.0, &line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Completer {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completer {}
impl rustyline::validate::Validator for Completer {}
impl rustyline::Helper for Completer {}

pub fn converse(debugger: Debugger, transcript: Transcript, stdin: Stdin) -> Result<(), Error> {
    if io::stdin().is_terminal() {
        on_terminal(debugger, transcript)
    } else {
        on_pipe(debugger, transcript, stdin)
    }
}

fn unreadable(error: impl Into<ReadlineError>) -> Error {
    let cause = match error.into() {
        ReadlineError::Io(error) => disk::cause(&error),
        other => other.to_string(),
    };
    Error::Failed(format!("cannot read a command: {cause}"))
}

fn on_pipe(mut debugger: Debugger, mut transcript: Transcript, mut stdin: Stdin) -> Result<(), Error> {
    while let Some(command) = stdin.read().map_err(unreadable)? {
        if transcript.execute(&mut debugger, command.trim_end(), "")? == Some(Status::Success) {
            break;
        }
    }
    Ok(())
}

fn on_terminal(debugger: Debugger, mut transcript: Transcript) -> Result<(), Error> {
    let config = Config::builder()
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        // The prompt and its escape codes stay on the terminal where the replies go to a file.
        .behavior(Behavior::PreferTerm)
        .build();
    let mut editor: Editor<Completer, MemHistory> =
        Editor::with_history(config, MemHistory::new()).map_err(unreadable)?;
    editor.set_helper(Some(Completer(debugger)));
    signal_hook::flag::register(signal_hook::consts::SIGINT, transcript.interrupted.clone())
        .map_err(unreadable)?;
    output::tell("note", "`help` lists the commands, Tab completes, Enter repeats a move, `quit` leaves");
    // As in gdb, only a person's Enter repeats. A blank line in a script, a pipe or a paste does nothing.
    let mut last_move = String::new();
    loop {
        let lines = match editor.readline("(stepback) ") {
            Ok(line) if line.trim().is_empty() => last_move.clone(),
            Ok(lines) => lines,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                output::tell(
                    "error",
                    "this prompt reads only UTF-8; set the terminal to that, or use --script",
                );
                continue;
            }
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unreadable(error)),
        };
        let Some(Completer(debugger)) = editor.helper_mut() else { return Ok(()) };
        for command in lines.lines().filter(|line| !line.trim().is_empty()) {
            last_move.clear();
            match transcript.execute(debugger, command, "")? {
                Some(Status::Success) => return Ok(()),
                Some(_) => break,
                None if commands::is_repeatable(command) => last_move = command.into(),
                None => {}
            }
        }
    }
}
