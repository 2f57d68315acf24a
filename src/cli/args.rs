//! The arguments that several subcommands share.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::backend::{Dialect, Io, Machine, OptionError, Options, Run};
use crate::files::machines;
use crate::support::charset::Charset;
use crate::tui::launch::Preferences;

#[derive(Args)]
pub struct Debug {
    #[command(flatten)]
    pub program: Runnable,
    /// Run a debugger command first; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND")]
    pub commands: Vec<String>,
    /// Run the debugger commands in a file, after those of -x
    #[arg(long, value_name = "FILE")]
    pub script: Option<PathBuf>,
    /// Run the commands, print their replies and end
    #[arg(long, conflicts_with = "plain")]
    pub batch: bool,
    /// A line-by-line prompt, for pipes and screen readers
    #[arg(long)]
    pub plain: bool,
    #[command(flatten)]
    pub appearance: Preferences,
}

#[derive(Args, Default)]
pub struct Named {
    /// A program: source or machine code
    pub file: Option<PathBuf>,
    /// A built-in example in place of FILE
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    pub example: Option<String>,
}

pub fn machine_named(name: &str) -> Result<Machine, OptionError> {
    machines::registry().find(name, Some(Path::new("")))
}

#[derive(Args, Clone, Default)]
pub(crate) struct Reading {
    /// One that `stepback machines` lists, or a description's file [default: recognised from the file]
    #[arg(long, value_name = "NAME|FILE.toml", value_parser = machine_named)]
    pub machine: Option<Machine>,
    /// manual or original: whose behaviour holds where the two differ
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// The number of the first instruction, on machines whose jumps name instruction numbers
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1))]
    pub first_line: Option<u32>,
    /// The file's encoding, such as windows-1251
    #[arg(long)]
    pub encoding: Option<Charset>,
    /// How lmc, marie and described machines read and print numbers [default: decimal]
    #[arg(long, value_name = "hex|text")]
    pub io: Option<Io>,
}

impl From<Reading> for Options {
    fn from(Reading { machine, dialect, first_line, encoding, io }: Reading) -> Options {
        Options {
            machine,
            dialect,
            first_line,
            charset: encoding,
            io,
            folder: None,
            registry: machines::registry(),
        }
    }
}

#[derive(Args, Default)]
pub struct Runnable {
    #[command(flatten)]
    pub named: Named,
    #[command(flatten)]
    pub reading: Reading,
    /// Give a register, variable or cell a start value; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub assignments: Vec<String>,
    /// Put a value in place of the program's first store to NAME; may be repeated
    #[arg(long = "override", value_name = "NAME=VALUE")]
    pub overrides: Vec<String>,
    /// The program's input
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub input: Option<String>,
    /// A file with the program's input
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub input_file: Option<PathBuf>,
}

#[derive(Args, Default)]
pub struct LimitArguments {
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Run on in a loop that is proven endless
    #[arg(long)]
    pub no_loop_check: bool,
}

impl LimitArguments {
    pub fn apply<'a>(&self, run: Run<'a>) -> Run<'a> {
        let run = run.max_steps(self.max_steps);
        if self.no_loop_check { run } else { run.proving_loops() }
    }
}
