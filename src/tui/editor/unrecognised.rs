//! Text whose machine is not known, which the editor holds until it is.

use std::sync::Arc;

use crate::backend::machines::load::{self, Options, Refusal};
use crate::backend::machines::recognise::Unrecognised;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::Machine;
use crate::backend::vm::program::Program;

/// A program with the text and no code, whose one error says how to name the machine. A program must have
/// some machine, so `stand_in` is its machine in name only.
pub fn placeholder(
    lines: Vec<String>,
    refusal: &Refusal,
    stand_in: Arc<dyn Machine>,
    options: &Options,
) -> Program {
    let (cause, example) = match refusal {
        Refusal::Unrecognised(Unrecognised::FitsTwo(one, other)) => {
            (format!("this fits {one} and {other} equally well"), one.as_str())
        }
        _ => ("no machine is recognised in this text".into(), stand_in.name()),
    };
    let remedy = format!("mend it, or name its machine on a line such as `; machine: {example}`");
    let mut diagnostics = Diagnostics::default();
    diagnostics.error(Span { line: 1, start: 0, end: 0 }, cause, remedy);
    let mut program = load::from_edit(stand_in, vec![String::new()], options.clone());
    program.lines = lines;
    program.diagnostics = diagnostics;
    program
}
