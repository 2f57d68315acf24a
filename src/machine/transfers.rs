//! The way that a step's values take through a machine's diagram.

use super::architecture::Architecture;
use super::data_path::Part;
use super::exec::bus::{Event, Origin};
use super::exec::effects::Effects;

/// A value, address or command on its way between two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub from: Part,
    pub to: Part,
    pub is_control: bool,
    pub value: Option<i64>,
}

pub fn transfers(architecture: &Architecture, effects: &Effects) -> Vec<Transfer> {
    let part_of = |place| architecture.data_path.part_of(place, effects.is_stack_cell(architecture, place));
    let value_of =
        |place, pattern| (!architecture.is_flag(place)).then(|| architecture.word_of(place).value(pattern));
    let mut transfers = Vec::new();
    let mut add = |from, to, is_control, value| transfers.push(Transfer { from, to, is_control, value });
    let uses_alu = effects.calculation.is_some() || effects.had(Event::ZeroDivision);
    let sink = match effects.result() {
        _ if uses_alu => Part::Alu,
        Some(write) => part_of(write.place),
        None if effects.had(Event::Output) => Part::Output,
        None => Part::Control,
    };
    for read in &effects.reads {
        let (from, value) = match read.origin {
            Origin::Place(place) => (part_of(place), value_of(place, read.pattern)),
            Origin::Constant => (Part::Control, Some(architecture.word.value(read.pattern))),
            Origin::Input => (Part::Input, Some(architecture.word.value(read.pattern))),
        };
        add(from, sink, sink == Part::Control, value);
    }
    if uses_alu {
        add(Part::Control, Part::Alu, true, None);
        for write in effects.writes.iter().filter(|write| write.is_result) {
            add(Part::Alu, part_of(write.place), false, value_of(write.place, write.new));
        }
    }
    for place in effects.places() {
        add(Part::Control, part_of(place), true, place.address().map(i64::from));
    }
    transfers
}
