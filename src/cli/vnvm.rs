//! The small second binary, as the manual of `vnvm` spells it.

use std::path::PathBuf;

use clap::Parser;

use super::args::{LimitArguments, Named, Reading, Runnable, machine_named};
use super::status::{Error, Status};
use super::{asm, run};
use crate::backend::{Dialect, Fault, Stop};
use crate::support::charset::Charset;

/// Assembles and runs programs for vnvm. `stepback` debugs them.
#[derive(Parser)]
#[command(name = "vnvm", version)]
pub enum Arguments {
    /// Build a binary file from source
    Assembler {
        #[arg(value_name = "CODE.asm")]
        source: PathBuf,
        #[arg(value_name = "OUT.bin", default_value = "NewProgramm.bin")]
        out: PathBuf,
        /// The encoding of source that is no Unicode, such as windows-1251
        #[arg(long)]
        encoding: Option<Charset>,
    },
    /// Run a binary file
    Exec {
        #[arg(value_name = "FILE.bin")]
        file: PathBuf,
        /// manual or original: whose behaviour holds where the two differ
        #[arg(long)]
        dialect: Option<Dialect>,
        /// The program's input, in place of standard input
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        input: Option<String>,
        /// The encoding of source or input that is no Unicode, such as windows-1251
        #[arg(long)]
        encoding: Option<Charset>,
    },
}

pub fn main() -> Result<Status, Error> {
    let reading = Reading { machine: machine_named("vnvm").ok(), ..Reading::default() };
    match Arguments::parse() {
        Arguments::Assembler { source, out, encoding } => {
            asm::main(Some(source), Some(out), None, Reading { encoding, ..reading }.into())
        }
        Arguments::Exec { file, dialect, input, encoding } => {
            let named = Named { file: Some(file), example: None };
            let program = Runnable {
                named,
                reading: Reading { dialect, encoding, ..reading },
                input,
                ..Runnable::default()
            };
            Ok(match run::main(&program, &LimitArguments::default(), false)? {
                Stop::Fault(Fault::UnknownOpcode) => Status::UnknownOpcode,
                stop => Status::from(&stop),
            })
        }
    }
}
