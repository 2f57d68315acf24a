use super::*;
use crate::backend::testing::{assembled, for_any, options};
use crate::backend::{Dialect, Direction, Unit};

/// The sentences of the first steps, before and after each, and as `why` tells a branch. `|` ends a line.
fn sentences(source: &str, options: crate::backend::Options) -> Vec<String> {
    let mut debugger = Debugger::new(assembled(source, options));
    let mut sentences = Vec::new();
    while let Some(step) = debugger.next_step().filter(|step| step.number <= 40) {
        sentences.push(next(&debugger));
        debugger.step(Direction::Forward, Unit::Instruction);
        sentences.push(last(&debugger));
        sentences.extend(branch(debugger.program(), &step).and_then(|(_, reason)| reason));
    }
    sentences
}

#[test]
fn regvm_and_its_description_are_told_alike() {
    let line = "(MOV|ADD|SUB|MUL|CMP) [AB] ([AB]|-?[0-2]|2000000000)|(JMP|JZ) [0-7]|PRINT [AB]";
    for_any(200, proptest::collection::vec(line, 8), |lines| {
        let source = lines.join("|");
        let built_in = sentences(&source, options("regvm", Dialect::Manual));
        assert!(built_in.len() >= 2, "{source}");
        assert_eq!(built_in, sentences(&format!("{source} ; machine: regvm.toml"), Default::default()));
    });
}
