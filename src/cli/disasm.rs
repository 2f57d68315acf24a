//! `stepback disasm`: prints source for machine code.

use super::args::Named;
use super::asm;
use super::output::{self, Stdout};
use super::status::{Error, Status};
use crate::backend::{Options, Program};

pub fn main(named: &Named, options: Options) -> Result<Status, Error> {
    let opened = named.open(options)?.reported()?;
    asm::code_extension(&opened)?;
    let image = opened.program.machine_code_file().unwrap_or_default();
    let (machine, dialect) = (Some(opened.program.machine().clone()), Some(opened.program.dialect()));
    let disassembly =
        Program::open(&opened.name, &image, &Options { machine, dialect, ..Options::default() });
    let lines = disassembly.map_err(Error::failed)?.lines().to_vec();
    let mut stdout = Stdout::new();
    stdout.program_output(&(lines.join("\n") + "\n"))?;
    let again = Program::recognise(opened.program.machine(), lines, &Options::default());
    if again.has_errors() || again.machine_code_file() != Some(image) {
        output::tell(
            "warning",
            "no source spells all of this machine code, so the listing does not assemble to the same bytes",
        );
    }
    Ok(Status::Success)
}
