//! The state of a run, in JSON and in words.

use serde_json::{Map, Value, json};

use super::{status, stops};
use crate::backend::{Control, LostValue, MachineState, Place, Program, Proof, Stop};
use crate::support::{counted, line_ranges};

pub fn registers(state: MachineState) -> Map<String, Value> {
    let registers = state.program().architecture().registers.iter();
    values(state, registers.map(|register| (register.name.as_str(), register.place)))
}

pub fn flags(state: MachineState) -> Map<String, Value> {
    let flags = state.program().architecture().flags.iter();
    flags.map(|flag| (flag.name.clone(), (state.read(flag.place) != 0).into())).collect()
}

fn values<'a>(state: MachineState, places: impl Iterator<Item = (&'a str, Place)>) -> Map<String, Value> {
    places.map(|(name, place)| (name.into(), state.read(place).into())).collect()
}

/// JSON on one line, with the control codes escaped that JSON itself would let through.
pub fn json_line(value: &Value) -> String {
    let escaped = |character: char| match crate::support::printable::line(character.encode_utf8(&mut [0; 4]))
    {
        std::borrow::Cow::Borrowed(_) => character.to_string(),
        std::borrow::Cow::Owned(_) => format!("\\u{:04x}", u32::from(character)),
    };
    let text = value.to_string();
    if text.bytes().all(|byte| byte < 0x7F) { text } else { text.chars().map(escaped).collect() }
}

/// What `run --json` and `state` print. `output` is as much of the output's start as was kept.
pub fn state(state: MachineState, stop: &Stop, output: &str) -> String {
    let mut object = json!({
        "machine": state.program().machine_name(),
        "status": status::name(if state.is_halted() { &Stop::Halted } else { stop }),
        "steps": state.steps(),
        "overflows": state.counters().overflows,
        "line": state.line(),
        "output": output,
        "registers": registers(state),
        "flags": flags(state),
        "variables": values(state, state.program().variables()),
    });
    if (output.len() as u64) < state.counters().printed {
        object["output_omitted"] = (state.counters().printed - output.len() as u64).into();
    }
    json_line(&object)
}

/// "a number", "a character".
pub fn wanted_input(state: MachineState) -> &'static str {
    if state.reads_characters() { "a character" } else { "a number" }
}

/// Why a run stopped, where there is more to say than that it did.
pub fn stop_reason(state: MachineState, stop: &Stop) -> Option<String> {
    let program = state.program();
    let location = program.location(state.address());
    let reason = match stop {
        Stop::Arrived => return None,
        Stop::Start => "this is the start of the run".into(),
        Stop::Hit(hits) => stops::hits(program, hits),
        Stop::Interrupted => "paused".into(),
        Stop::Halted => format!("the program halted after {}", counted(state.steps(), "step")),
        Stop::NeedsInput => format!("{location} needs input: {}", wanted_input(state)),
        Stop::Fault(fault) => {
            format!("fault at {location}: {}", state.diagnose(*fault))
        }
        Stop::StepLimit => {
            format!("stopped at {location}, at the limit of {}", counted(state.steps(), "step"))
        }
        Stop::EndlessLoop(proof) if state.counters().end_reads > 0 => {
            format!("{}; its input has ended, and reads as 0 from then on", endless_loop(proof))
        }
        Stop::EndlessLoop(proof) => endless_loop(proof),
    };
    let is_final = matches!(
        stop,
        Stop::NeedsInput | Stop::Fault(_) | Stop::StepLimit | Stop::EndlessLoop(_) | Stop::Halted
    );
    Some(match state.counters().first_empty_cell.filter(|_| is_final) {
        Some(address) => format!("{reason}; {}", ran_on(program, address)),
        None => reason,
    })
}

/// Points out that the program went on through memory that it never filled.
pub fn ran_on(program: &Program, address: u32) -> String {
    let halt = program.machine().instructions().iter().find(|row| row.control() == Control::Halt);
    format!(
        "the program ran on into empty memory at {}, which reads as `{}`; end it with {}",
        program.architecture().address_literal(address),
        program.initial_state().instruction_at(address),
        halt.map_or("a jump".into(), |row| format!("`{}`", row.mnemonic()))
    )
}

/// Points out a division by zero that the machine went on from.
pub fn zero_division(program: &Program, address: u32) -> String {
    format!("{} divided by zero, and the program went on without a result", program.location(address))
}

fn endless_loop(Proof { first_step, period, lines }: &Proof) -> String {
    let period = if *period == 1 { "step".into() } else { counted(*period, "step") };
    let lines = if lines.is_empty() { String::new() } else { format!(", in {}", line_ranges(lines, 8)) };
    format!("this program never halts: the state at step {first_step} comes back every {period}{lines}")
}

/// Warns of a start value that the program overwrites unread. `remedy` says how to spell an override.
pub fn lost_value(program: &Program, lost: LostValue, remedy: &str) -> String {
    format!(
        "the start value of {} was overwritten by {} before it was read; to replace that store, use {remedy}",
        program.place_name(lost.place),
        program.location(lost.address)
    )
}

pub fn unused_override(program: &Program, place: Place) -> String {
    format!(
        "the override of {0} had no effect, as the program never stored to {0}; to give it a start value, use `set`",
        program.place_name(place)
    )
}

/// Points out a return, at `address` if that is known, to something that no call left.
pub fn stray_return(program: &Program, address: Option<u32>, target: u32) -> String {
    let subject =
        address.map_or("a return".into(), |address| format!("the return at {}", program.location(address)));
    let suspect = if program.architecture().has_stack() {
        "a push without its pop"
    } else {
        "the step that changed it"
    };
    format!("{subject} took {target}, which is no return address; look for {suspect}")
}
