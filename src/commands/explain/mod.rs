//! One plain sentence for a step, on any machine.

mod narrator;
mod terms;
#[cfg(test)]
mod tests;

use narrator::Narrator;
pub use narrator::printed;
pub use terms::Tense;

use super::report;
use crate::backend::vm::program::Statement;
use crate::{Control, Debugger, Program, Step, StepJump};

pub fn last(debugger: &Debugger) -> String {
    let last = debugger.last_step();
    last.map_or("nothing has run yet".into(), |step| sentence(debugger.program(), &step, Tense::Last))
}

pub fn next(debugger: &Debugger) -> String {
    let (program, now) = (debugger.program(), debugger.now());
    let obstacle = match debugger.next_step() {
        Some(step) => return sentence(program, &step, Tense::Next),
        None if debugger.is_halted() => return "nothing: the program has halted".into(),
        None if let Some(fault) = debugger.fault() => format!("cannot run: {fault}"),
        None => format!("will ask for {}", report::wanted_input(debugger.state())),
    };
    match program.instruction_at(&now.state, now.state.pc).split(' ').next() {
        None | Some("") => obstacle,
        Some(mnemonic) => format!("{mnemonic}: {obstacle}"),
    }
}

/// What the macro at the next instruction stands for, with the part that is next in brackets.
pub fn expansion(debugger: &Debugger) -> Option<String> {
    let (program, state) = (debugger.program(), &debugger.now().state);
    let parts = program.macro_at(state.pc);
    let spell = |part: &Statement| {
        let text = program.instruction_at(state, part.address);
        if part.address == state.pc { format!("[{text}]") } else { text }
    };
    let is_rewritten = parts.iter().any(|part| program.rewritten(state, part.address).is_some());
    let verb = if is_rewritten { "has been changed to" } else { "stands for" };
    let expansion = parts.iter().map(spell).collect::<Vec<_>>().join("; ");
    parts.first().map(|first| format!("{} {verb} {expansion}", program.source_of(first)))
}

/// The source of the instruction that ran at `address` as `text`; that text, where the code had been changed.
pub fn as_written<'a>(program: &'a Program, address: u32, text: &'a str) -> &'a str {
    let statement = program.statement_at(address).filter(|statement| statement.text == text);
    statement
        .map(|statement| program.source_of(statement))
        .filter(|source| !source.is_empty())
        .unwrap_or(text)
}

pub fn sentence(program: &Program, step: &Step, tense: Tense) -> String {
    format!("{}: {}", step.mnemonic(), action(program, step, tense))
}

/// The sentence without its mnemonic.
pub fn action(program: &Program, step: &Step, tense: Tense) -> String {
    Narrator::new(program, step, tense).sentence()
}

/// What an earlier jump, branch or skip did, and its reason where it had a choice.
pub fn branch(program: &Program, step: &Step) -> Option<(String, Option<String>)> {
    let jump @ StepJump { kind, target, taken, .. } = step.jump?;
    let narrator = Narrator::new(program, step, Tense::Earlier);
    let destination = program.code_name(target).map_or_else(|| program.location(target), String::from);
    let outcome = match (kind, taken) {
        (Control::Call | Control::Return, true) => return None,
        (Control::Skip, _) => narrator.jump(jump),
        (_, true) if target <= step.address => format!("jumped back to {destination}"),
        (_, true) => format!("jumped to {destination}"),
        (_, false) => "did not jump".into(),
    };
    Some((outcome, narrator.reason()))
}
