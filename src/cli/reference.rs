//! `stepback reference`: a machine's instruction set.

use super::output::print_lines;
use super::status::{Error, Status};
use crate::backend::Machine;
use crate::commands::reference;
use crate::support::layout::table;

pub fn main(machine: &Machine) -> Result<Status, Error> {
    let title = format!("{}: {}", machine.name(), machine.summary());
    print_lines([title, String::new()].into_iter().chain(table(&reference(machine))))?;
    Ok(Status::Success)
}
