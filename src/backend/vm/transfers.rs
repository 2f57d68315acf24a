//! The way that a step's values take through a machine's diagram.

use super::architecture::Architecture;
use super::data_path::Part;
use super::exec::action::{Action, TermKind};
use super::exec::bus::{Event, Origin};
use super::exec::effects::Effects;
use super::state::Place;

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
    let mut transfers = match &effects.actions {
        Some(actions) => by_formulas(architecture, actions, part_of),
        None => by_reads(architecture, effects, part_of),
    };
    let address = |place: Place| Transfer {
        from: Part::Control,
        to: part_of(place),
        is_control: true,
        value: place.address().map(i64::from),
    };
    transfers.extend(effects.places().map(address));
    transfers
}

fn by_formulas(
    architecture: &Architecture,
    actions: &[Action],
    part_of: impl Fn(Place) -> Part,
) -> Vec<Transfer> {
    let mut transfers = Vec::new();
    let mut add = |from, to, is_control, value| transfers.push(Transfer { from, to, is_control, value });
    for action in actions {
        let (term, sink, stored) = match action {
            Action::Store { place, term, stored } if !architecture.is_flag(*place) => {
                (term, part_of(*place), *stored)
            }
            Action::Store { .. } | Action::Halt => continue,
            Action::Test(term) => (term, Part::Alu, None),
            Action::Decide(term) => (term, Part::Control, None),
            Action::Print(term) => (term, Part::Output, Some(term.value as i64)),
        };
        let first_stop = if term.operands().is_some() && sink != Part::Control { Part::Alu } else { sink };
        for leaf in term.leaves() {
            let source = match leaf.kind {
                TermKind::Place(place) => part_of(place),
                TermKind::InputNumber | TermKind::InputCharacter => Part::Input,
                _ => Part::Control,
            };
            let is_flag = leaf.place().is_some_and(|place| architecture.is_flag(place));
            add(source, first_stop, sink == Part::Control, (!is_flag).then_some(leaf.value as i64));
        }
        if first_stop != sink {
            add(Part::Alu, sink, false, stored);
        }
    }
    transfers
}

/// For a step with one calculation at most, which takes all that the step has read.
fn by_reads(
    architecture: &Architecture,
    effects: &Effects,
    part_of: impl Fn(Place) -> Part,
) -> Vec<Transfer> {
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
    transfers
}
