//! What a slice starts from.

use crate::backend::vm::state::Place;

#[derive(Default)]
pub struct Criterion {
    /// Only data dependences are followed, so no branch, call or jump is a cause.
    pub data_only: bool,
    /// The values that these places have at the start of the sweep.
    pub places: Vec<Place>,
    /// Why the next instruction is the next.
    pub wants_control: bool,
    /// The last step, with all that it read.
    pub last_step: bool,
    /// The last step that ran an instruction of the source, with all that it read.
    pub last_in_source: bool,
    /// The last step at one of these addresses, and what has kept the run from them since.
    pub addresses: Vec<u32>,
    /// Why the last step ran, which halted the program.
    pub halt: bool,
    /// What kept the run from these addresses, between the last time it was at one and the last step.
    pub rivals: Vec<u32>,
}
