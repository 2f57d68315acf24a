//! What each instruction of a program can do, whether or not it has run.
//!
//! A machine with pointers says so itself. On the others an instruction always writes the same places, so it is
//! tried out once on a scratch state. That serves source and machine code alike.

use std::cell::LazyCell;

use crate::backend::timeline::start::{counter_register, put};
use crate::backend::vm::architecture::Addressing;
use crate::backend::vm::exec::bus::{Event, Input};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Footprint;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::listing::Statement;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};

/// No instruction takes more cells than this.
pub const MAX_INSTRUCTION_CELLS: u32 = 8;

pub struct Summary {
    pub address: u32,
    pub control: Control,
    pub target: Option<u32>,
    pub writes: Vec<Place>,
    pub prints: bool,
}

/// A state in which hardly anything faults: no value is 0, and the stack holds a word.
fn scratch(program: &Program) -> Snapshot {
    let architecture = &program.architecture;
    let mut state = program.initial.clone();
    let is_all_data = architecture.addressing == Addressing::InstructionNumbers;
    let cells = (0..architecture.cells()).filter(|_| is_all_data).map(Place::cell);
    let registers = architecture.registers.iter().map(|register| register.place);
    for place in registers.chain(program.variables().map(|(_, place)| place)).chain(cells) {
        architecture.write(&mut state, place, 1);
    }
    if let Some(stack) = architecture.stack {
        let size = u64::from(stack.word_cells);
        let pointer = (u64::from(stack.empty) + if stack.grows_up { size } else { stack.modulus - size })
            % stack.modulus;
        architecture.write(&mut state, stack.pointer, pointer as u32);
    }
    Snapshot::start(state)
}

/// One for each statement, in order of address.
pub fn summaries(program: &Program) -> Vec<Summary> {
    let counter = counter_register(program);
    let mut scratch = LazyCell::new(|| scratch(program));
    let summary = |&Statement { address, control, target, .. }: &Statement| {
        if let Some(Footprint { writes, prints }) = program.engine.footprint(&program.initial, address) {
            return Summary { address, control, target, writes, prints };
        }
        let snapshot = &mut *scratch;
        snapshot.state.pc = address;
        snapshot.state.halted = false;
        if let Some(counter) = counter {
            put(program, &mut snapshot.state, counter, address);
        }
        let effects = program.record_step(snapshot, Input { text: "1", ended: true }).ok().flatten();
        if let Some(effects) = &effects {
            effects.undo(&program.architecture, snapshot);
        }
        let effects = effects.unwrap_or_default();
        // A disassembly has only the text of each instruction.
        let (control, target) = if program.from_machine_code { exit(&effects) } else { (control, target) };
        let results = effects.writes.iter().filter(|write| write.is_result).map(|write| write.place);
        let writes = results.filter(|&place| !effects.is_stack_cell(&program.architecture, place)).collect();
        Summary { address, control, target, writes, prints: effects.had(Event::Output) }
    };
    program.listing.statements.iter().map(summary).collect()
}

fn exit(effects: &Effects) -> (Control, Option<u32>) {
    match effects.jump {
        Some(jump) if matches!(jump.kind, Control::Return | Control::Indirect) => (jump.kind, None),
        Some(jump) => (jump.kind, Some(jump.target)),
        None if effects.halted => (Control::Halt, None),
        None => (Control::Next, None),
    }
}
