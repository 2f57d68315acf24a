//! One plain sentence for a step, on any machine.

mod narrator;
mod terms;
#[cfg(test)]
mod tests;

use narrator::Narrator;
pub use narrator::printed;
pub use terms::Tense;

use super::report;
use crate::backend::{Control, Debugger, Program, Statement, Step, StepJump, Stop};

pub fn last(debugger: &Debugger) -> String {
    let last = debugger.last_step();
    last.map_or("nothing has run yet".into(), |step| sentence(debugger.program(), &step, Tense::Last))
}

pub fn next(debugger: &Debugger) -> String {
    let state = debugger.state();
    let obstacle = match debugger.preview() {
        Ok(step) => return sentence(debugger.program(), &step, Tense::Next),
        Err(Stop::Fault(fault)) => format!("cannot run: {}", state.diagnose(fault)),
        Err(Stop::NeedsInput) => format!("will ask for {}", report::wanted_input(state)),
        Err(_) => return "nothing: the program has halted".into(),
    };
    match state.instruction_at(state.address()).split(' ').next() {
        None | Some("") => obstacle,
        Some(mnemonic) => format!("{mnemonic}: {obstacle}"),
    }
}

/// What the macro at the next instruction stands for, with the part that is next in brackets.
pub fn expansion(debugger: &Debugger) -> Option<String> {
    let (program, state) = (debugger.program(), debugger.state());
    let parts = program.macro_at(state.address());
    let spell = |part: &Statement| {
        let text = state.instruction_at(part.address);
        if part.address == state.address() { format!("[{text}]") } else { text }
    };
    let is_rewritten = parts.iter().any(|part| state.rewritten(part.address).is_some());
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
