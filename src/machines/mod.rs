//! The machines, and the way from a file to a program for one of them.

pub mod library;
pub mod load;
pub mod options;
pub mod recognise;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

mod abc;
mod enkel;
mod r8;
mod regvm;
mod vnvm;

use crate::machine::Machine;
use crate::source::names::suggestion;
use crate::source::printable::quoted;

pub const MACHINES: [&dyn Machine; 5] = [&enkel::Enkel, &abc::Abc, &r8::R8, &regvm::RegVm, &vnvm::VnVm];

pub fn named(name: &str) -> Result<&'static dyn Machine, String> {
    MACHINES.into_iter().find(|machine| machine.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = MACHINES.map(Machine::name);
        let all = format!("the machines are {}", names.join(", "));
        format!("there is no machine {}; {}", quoted(name), suggestion(name, names, &all))
    })
}
