//! `stepback disasm`: prints source for machine code.

use super::args::Named;
use super::asm;
use super::output::{self, Stdout};
use super::status::{Error, Status};
use crate::backend::machines::load::{self, Options};

pub fn main(named: &Named, options: Options) -> Result<Status, Error> {
    let opened = named.open(options)?.reported()?;
    let code = asm::machine_code(&opened)?;
    let image = opened.program.machine_code_file().unwrap_or_default();
    let lines = code.open(&image, Some(opened.program.settings.dialect)).map_err(Error::failed)?.lines;
    let mut stdout = Stdout::new();
    stdout.program_output(&(lines.join("\n") + "\n"))?;
    let again = load::from_lines("", lines, Options::default()).map_err(Error::failed)?;
    if again.diagnostics.has_errors() || again.machine_code_file() != Some(image) {
        output::tell(
            "warning",
            "no source spells all of this machine code, so the listing does not assemble to the same bytes",
        );
    }
    Ok(Status::Success)
}
