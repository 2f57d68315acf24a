//! The subcommands, and the text of `--help`.

use std::path::PathBuf;

use clap::Parser;

use super::args::{Debug, LimitArguments, Named, Reading, Runnable};
use super::practice;
use super::{lesson, test, trace};
use crate::backend::Machine;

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

/// Runs programs forwards and backwards on teaching machines: enkel, abc, r8, regvm, vnvm, lmc, marie, or your own.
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
    Trace(trace::Arguments),
    /// Show the mistakes in a program, lesson, spec or machine description, without running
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
    Test(test::Arguments),
    /// Show a prepared demonstration; without a name, list them
    Lesson(lesson::Arguments),
    /// Predict each step of a program before you see it, and get a score
    Practice(practice::Arguments),
    /// List the built-in programs
    Examples {
        /// Write them to a folder, with the lessons and an exercise
        #[arg(long, value_name = "DIR")]
        copy: Option<PathBuf>,
    },
    /// List the machines
    Machines {
        /// Print a machine's description, to start your own from
        #[arg(long, value_name = "NAME")]
        copy: Option<String>,
    },
    /// Print a machine's instruction set
    Reference {
        /// One that `stepback machines` lists, or a description's file
        #[arg(value_parser = super::args::machine_named)]
        machine: Machine,
    },
    /// Serve an editor by the Debug Adapter Protocol, on standard input and output
    Dap,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}
