//! The command line: a file for each subcommand, and what they share.

mod args;
mod asm;
mod batch;
mod check;
mod dap;
mod debug;
mod disasm;
mod examples;
mod input;
pub mod lesson;
pub mod loading;
mod machines;
pub mod output;
mod pipe;
mod plain;
mod practice;
mod prepared;
mod reference;
mod run;
mod screen;
pub mod status;
pub mod subcommands;
pub mod test;
mod trace;
pub mod vnvm;

use std::io::{self, Write};
use std::path::Path;

use clap::{CommandFactory, Parser};

use crate::marking::shell;
use crate::support::{names, printable};
use status::{Error, Status};
use subcommands::{Arguments, Subcommand};

/// clap takes a first word that is no subcommand for the FILE, and then blames the word after it.
fn mistyped_subcommand() -> Option<Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok().filter(|word| !word.starts_with('-'))?;
    let command = Arguments::command();
    let meant = names::nearest(&word, command.get_subcommands().map(clap::Command::get_name))?;
    let is_mistyped = command.find_subcommand(&word).is_none() && !Path::new(&word).exists();
    is_mistyped.then(|| {
        Error::Usage(format!("there is no command {}; did you mean `{meant}`?", printable::quoted(&word)))
    })
}

pub fn main() -> Result<Status, Error> {
    let arguments = Arguments::try_parse_from(shell::unescape_arguments(std::env::args_os()))
        .or_else(|error| mistyped_subcommand().map_or_else(|| error.exit(), Err))?;
    let status = match arguments.subcommand.unwrap_or(Subcommand::Debug(arguments.debug)) {
        Subcommand::Debug(debug) => debug::main(debug)?,
        Subcommand::Practice(arguments) => practice::main(arguments)?,
        Subcommand::Lesson(arguments) => lesson::main(arguments)?,
        Subcommand::Run { program, limits, json } => Status::from(&run::main(&program, &limits, json)?),
        Subcommand::Trace(arguments) => trace::main(arguments)?,
        Subcommand::Check { files, example, reading } => {
            check::main(&files, example.as_deref(), reading.into())?
        }
        Subcommand::Asm { file, out, example, reading } => {
            asm::main(file, out, example.as_deref(), reading.into())?
        }
        Subcommand::Disasm { program, reading } => disasm::main(&program, reading.into())?,
        Subcommand::Test(arguments) => test::main(arguments)?,
        Subcommand::Dap => dap::main(),
        Subcommand::Examples { copy } => examples::main(copy.as_deref())?,
        Subcommand::Machines { copy } => machines::main(copy.as_deref())?,
        Subcommand::Reference { machine } => reference::main(&machine)?,
        Subcommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "stepback", &mut script);
            io::stdout().write_all(&script)?;
            Status::Success
        }
    };
    Ok(status)
}
