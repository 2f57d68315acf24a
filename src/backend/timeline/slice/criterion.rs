//! The slicing criterion: what a slice is to explain.

use crate::backend::vm::state::Place;

#[derive(Default)]
pub struct Criterion {
    /// Only data dependences are followed, so no branch, call or jump is a cause.
    pub data_only: bool,
    /// The values that these places have at the start of the sweep.
    pub places: Vec<Place>,
    /// Why the next instruction is about to run.
    pub next_step: bool,
    /// The last step, with what its output was made from.
    pub last_print: bool,
    /// The last step that ran an instruction of the source, with all that it read.
    pub last_in_source: bool,
    /// The last step at one of these addresses, and what has kept the run from them since.
    pub addresses: Vec<u32>,
    /// Why the last step ran, which halted the program.
    pub halt: bool,
    /// Instructions that could have run in place of the last step. Each branch that has avoided one of them,
    /// since one of them last ran, is a cause.
    pub competitors: Vec<u32>,
}
