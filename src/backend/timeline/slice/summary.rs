//! What each instruction of a program can do, whether or not it has run.
//!
//! An instruction's meaning is written only in its machine's `execute`, so each is tried out once on a
//! scratch state. That serves source and machine code alike.

use crate::backend::timeline::start::{counter_register, put};
use crate::backend::vm::architecture::Addressing;
use crate::backend::vm::exec::bus::{Event, Input, Origin};
use crate::backend::vm::exec::effects::Effects;
use crate::backend::vm::exec::engine::Footprint;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::listing::Statement;
use crate::backend::vm::program::Program;
use crate::backend::vm::state::{Place, Snapshot};

pub struct Summary {
    pub address: u32,
    pub control: Control,
    pub target: Option<u32>,
    pub reads: Vec<Place>,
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
    let mut snapshot = scratch(program);
    let summary = |statement: &Statement| {
        snapshot.state.pc = statement.address;
        snapshot.state.halted = false;
        if let Some(counter) = counter {
            put(program, &mut snapshot.state, counter, statement.address);
        }
        let effects = program.record_step(&mut snapshot, Input { text: "1", ended: true }).ok().flatten();
        if let Some(effects) = &effects {
            effects.undo(&program.architecture, &mut snapshot);
        }
        describe(program, statement, effects.unwrap_or_default())
    };
    program.listing.statements.iter().map(summary).collect()
}

fn describe(program: &Program, statement: &Statement, effects: Effects) -> Summary {
    // A disassembly has only the text of each instruction.
    let (control, target) = match &effects.jump {
        _ if !program.from_machine_code => (statement.control, statement.target),
        Some(jump) => (
            jump.kind,
            Some(jump.target).filter(|_| !matches!(jump.kind, Control::Return | Control::Indirect)),
        ),
        None if effects.halted => (Control::Halt, None),
        None => (Control::Next, None),
    };
    let reads = effects.reads.iter().chain(&effects.addresses).filter_map(|read| match read.origin {
        Origin::Place(place) => Some(place),
        _ => None,
    });
    let is_fixed = |place: &Place| !effects.is_stack_cell(&program.architecture, *place);
    let writes = effects.writes.iter().filter(|write| write.is_result).map(|write| write.place);
    let tried =
        || Footprint { writes: writes.filter(is_fixed).collect(), prints: effects.had(Event::Output) };
    let Footprint { writes, prints } =
        program.engine.footprint(&program.initial, statement.address).unwrap_or_else(tried);
    Summary {
        address: statement.address,
        control,
        target,
        prints,
        reads: reads.filter(is_fixed).collect(),
        writes,
    }
}
