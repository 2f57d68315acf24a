//! The way that a step's values take through a machine's diagram.

use crate::backend::{Action, Architecture, Event, Part, Place, Step, Term, TermKind};

/// A value, address or command on its way between two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub from: Part,
    pub to: Part,
    pub is_control: bool,
    pub value: Option<i64>,
}

pub fn transfers(architecture: &Architecture, step: &Step) -> Vec<Transfer> {
    let part_of = |place| architecture.data_path.part_of(place, step.is_stack_cell(place));
    let is_flag = |place: Option<Place>| place.is_some_and(|place| architecture.is_flag(place));
    let mut transfers = Vec::new();
    let mut add =
        |from, to, value| transfers.push(Transfer { from, to, is_control: to == Part::Control, value });

    // The actions of a division by zero tell of its flag, and not of the division.
    let is_zero_division = step.had(Event::ZeroDivision);
    let mut other_reads = step.reads.clone();
    let mut uses_alu = is_zero_division;
    for action in step.actions.iter().filter(|_| !is_zero_division) {
        let is_result = |place: &Place| step.result().is_some_and(|write| write.place == *place);
        let (term, sink, stored) = match action {
            Action::Store { place, term, stored, .. } if !is_flag(Some(*place)) => {
                (term, part_of(*place), *stored)
            }
            Action::Store { place, term, .. } if is_result(place) && term.operands().is_some() => {
                (term, Part::Alu, None)
            }
            Action::Test(term) => (term, Part::Alu, None),
            Action::Decide(term) => (term, Part::Control, None),
            Action::Print(term) => (term, Part::Output, Some(term.value as i64)),
            _ => continue,
        };
        let first_stop = if term.operands().is_some() && sink != Part::Control { Part::Alu } else { sink };
        uses_alu |= first_stop == Part::Alu;
        for leaf in term.leaves() {
            let source =
                leaf.place().map_or(if is_input(leaf) { Part::Input } else { Part::Control }, part_of);
            add(source, first_stop, (!is_flag(leaf.place())).then_some(leaf.value as i64));
            other_reads.retain(|read| read.place != leaf.place());
        }
        if first_stop != sink {
            add(Part::Alu, sink, stored);
        }
    }
    // What no action has used went into the division, or says where to jump.
    for read in other_reads.iter().filter(|_| is_zero_division || step.jump.is_some()) {
        let sink = if is_zero_division { Part::Alu } else { Part::Control };
        add(read.place.map_or(Part::Control, part_of), sink, (!is_flag(read.place)).then_some(read.value));
    }
    if uses_alu {
        let flags = step.writes.iter().filter(|write| is_flag(Some(write.place)));
        flags.for_each(|write| add(Part::Alu, part_of(write.place), None));
    }

    let command = |to, value| Transfer { from: Part::Control, to, is_control: true, value };
    transfers.extend(uses_alu.then(|| command(Part::Alu, None)));
    transfers.extend(step.places().map(|place| command(part_of(place), place.address().map(i64::from))));
    transfers
}

pub fn is_input(term: &Term) -> bool {
    matches!(term.kind, TermKind::InputNumber | TermKind::InputCharacter)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::testing::{any_source, for_any, program};
    use crate::backend::{Run, Setup};

    #[test]
    fn the_diagram_has_a_wire_for_each_transfer_of_data() {
        for_any(400, any_source(), |source| {
            let program = program(&source);
            let (architecture, setup) =
                (program.architecture(), Setup { input: "1 2 0 7".into(), ..Setup::default() });
            let mut run = Run::new(&program, &setup).unwrap();
            for step in std::iter::from_fn(|| run.step().ok()).take(60) {
                for Transfer { from, to, is_control, .. } in transfers(architecture, &step) {
                    let has_wire =
                        architecture.data_path.wires.iter().any(|wire| (wire.from, wire.to) == (from, to));
                    assert!(has_wire || is_control || from == to, "{from:?} to {to:?} in {step:?}");
                }
            }
        });
    }
}
