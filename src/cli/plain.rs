//! The line-by-line prompt: with line editing on a terminal, and bare on a pipe.

use std::io::{self, BufRead, IsTerminal, Read};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::batch::Transcript;
use super::output;
use super::status::{Error, Status};
use crate::commands;
use crate::debugger::Debugger;
use crate::files::disk;
use crate::source::MAX_FILE_BYTES;
use crate::source::encoding::Encoding;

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

pub fn converse(debugger: Debugger, transcript: Transcript) -> Result<(), Error> {
    if io::stdin().is_terminal() { on_terminal(debugger, transcript) } else { on_pipe(debugger, transcript) }
}

fn unreadable(error: impl Into<ReadlineError>) -> Error {
    let cause = match error.into() {
        ReadlineError::Io(error) => disk::cause(&error),
        other => other.to_string(),
    };
    Error::Failed(format!("cannot read a command: {cause}"))
}

fn on_pipe(mut debugger: Debugger, mut transcript: Transcript) -> Result<(), Error> {
    loop {
        let mut bytes = Vec::new();
        io::stdin().lock().take(MAX_FILE_BYTES as u64).read_until(b'\n', &mut bytes).map_err(unreadable)?;
        let command = Encoding::detect_bytewise(&bytes, None).decode(&bytes);
        if bytes.is_empty()
            || transcript.execute(&mut debugger, command.trim_end(), "")? == Some(Status::Success)
        {
            return Ok(());
        }
    }
}

fn on_terminal(debugger: Debugger, mut transcript: Transcript) -> Result<(), Error> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor: Editor<Completer, MemHistory> =
        Editor::with_history(config, MemHistory::new()).map_err(unreadable)?;
    editor.set_helper(Some(Completer(debugger)));
    signal_hook::flag::register(signal_hook::consts::SIGINT, transcript.interrupted.clone())
        .map_err(unreadable)?;
    output::tell("note", "`help` lists the commands, Tab completes them, and `quit` or Ctrl-D leaves");
    loop {
        let command = match editor.readline("(stepback) ") {
            Ok(command) => command,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unreadable(error)),
        };
        if let Some(Completer(debugger)) = editor.helper_mut()
            && transcript.execute(debugger, &command, "")? == Some(Status::Success)
        {
            return Ok(());
        }
    }
}
