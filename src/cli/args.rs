//! The arguments, and the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

use crate::machine::{Dialect, Machine};
use crate::machines;
use crate::machines::load::Options;
use crate::source::charset::Charset;
use crate::timeline::run::Limits;
use crate::tui::launch::Preferences;

const EXAMPLES: &str = "\
Examples:
  stepback                          pick a built-in example
  stepback Prim.txt                 debug a program on the full screen
  stepback lesson tour              a guided first look
  stepback run sum.r8 --input '3 4' run to the end
  stepback debug Prim.txt --batch -x continue -x 'why max'
  stepback test spec.toml class/*   mark a class's programs

Exit status: 0 halted or all is well; 1 a file, case or command failed; 2 wrong usage;
3 fault or missing input; 4 step limit or endless loop.";

/// Runs programs forwards and backwards on five teaching machines: enkel, abc, r8, regvm and vnvm.
#[derive(Parser)]
#[command(name = "stepback", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub(super) subcommand: Option<Subcommand>,
    #[command(flatten)]
    pub(super) debug: Debug,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Debug a program: on the full screen, in a batch, or at a plain prompt
    Debug(Debug),
    /// Run a program to its end
    #[command(visible_alias = "exec")]
    Run {
        #[command(flatten)]
        program: Runnable,
        #[command(flatten)]
        limits: LimitArguments,
        /// Print the last state as one line of JSON, in place of the program's output
        #[arg(long)]
        json: bool,
    },
    /// Print one row for each step
    Trace {
        #[command(flatten)]
        program: Runnable,
        #[command(flatten)]
        limits: LimitArguments,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Show errors and warnings, without running
    Check {
        #[arg(value_name = "FILE", required_unless_present = "example")]
        files: Vec<PathBuf>,
        /// A built-in example
        #[arg(long, value_name = "NAME")]
        example: Option<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write machine code for abc or vnvm
    #[command(visible_alias = "assembler")]
    Asm {
        #[arg(required_unless_present = "example")]
        file: Option<PathBuf>,
        /// [default: FILE with the extension .code for abc, .bin for vnvm]
        out: Option<PathBuf>,
        /// A built-in example in place of FILE
        #[arg(long, value_name = "NAME")]
        example: Option<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print source that assembles to the same machine code
    Disasm {
        #[command(flatten)]
        program: Named,
        #[command(flatten)]
        reading: Reading,
    },
    /// Mark programs against a teacher's cases
    Test {
        /// The cases, in TOML; `stepback examples --copy DIR` writes one to start from
        spec: PathBuf,
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
        #[command(flatten)]
        reading: Reading,
    },
    /// Show a prepared demonstration; without a name, list them
    Lesson {
        #[arg(value_name = "NAME|FILE")]
        name: Option<String>,
        #[command(flatten)]
        appearance: AppearanceArguments,
    },
    /// List the built-in programs
    Examples {
        /// Write them to a folder, with the lessons and an exercise
        #[arg(long, value_name = "DIR")]
        copy: Option<PathBuf>,
    },
    /// Print a machine's instruction set
    Reference {
        /// enkel, abc, r8, regvm or vnvm
        #[arg(value_parser = machines::named)]
        machine: &'static dyn Machine,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    /// One object a line
    Json,
}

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
    pub appearance: AppearanceArguments,
}

#[derive(Args, Clone, Default)]
pub struct AppearanceArguments {
    /// dark, light, projector, colour-blind, monochrome, one of your own, or a file
    #[arg(long, value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
}

#[derive(Args, Default)]
pub struct Named {
    /// A program: source or machine code
    pub file: Option<PathBuf>,
    /// A built-in example in place of FILE
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    pub example: Option<String>,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Reading {
    /// enkel, abc, r8, regvm or vnvm [default: recognised from the file]
    #[arg(long, value_parser = machines::named)]
    pub machine: Option<&'static dyn Machine>,
    /// manual or original: whose behaviour holds where the two differ
    #[arg(long, value_parser = Dialect::named)]
    pub dialect: Option<Dialect>,
    /// The number of the first instruction, for jumps on enkel, r8 and regvm
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1))]
    pub first_line: Option<u32>,
    /// The file's encoding, such as windows-1251
    #[arg(long, value_parser = Charset::named)]
    pub encoding: Option<Charset>,
}

impl From<Reading> for Options {
    fn from(Reading { machine, dialect, first_line, encoding }: Reading) -> Options {
        Options { machine, dialect, first_line, charset: encoding }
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
    /// The program's input
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub input: Option<String>,
    /// A file with the program's input
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub input_file: Option<PathBuf>,
}

#[derive(Args)]
pub struct LimitArguments {
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Run on in a loop that is proven endless
    #[arg(long)]
    no_loop_check: bool,
}

impl From<LimitArguments> for Limits {
    fn from(arguments: LimitArguments) -> Limits {
        Limits { max_steps: arguments.max_steps, prove_loops: !arguments.no_loop_check }
    }
}

impl From<AppearanceArguments> for Preferences {
    fn from(AppearanceArguments { theme, ascii }: AppearanceArguments) -> Preferences {
        Preferences { theme, ascii }
    }
}
