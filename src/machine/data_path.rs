//! A machine's diagram as data, and the way that a step's values take through it.

use super::architecture::Architecture;
use super::exec::bus::{Event, Origin};
use super::exec::effects::Effects;
use super::state::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The registers and flags in the slots from the first to the last.
    Registers(u8, u8),
    Memory,
    Stack,
    Alu,
    Control,
    Input,
    Output,
}

/// A column and a row on the diagram's grid, which is stretched to fit the screen.
pub type Point = (u16, u16);

/// The columns and rows of that grid.
pub const GRID: Point = (40, 14);

#[derive(Debug)]
pub struct Block {
    pub part: Part,
    pub title: &'static str,
    /// The corners of its frame.
    pub top_left: Point,
    pub bottom_right: Point,
}

#[derive(Debug)]
pub struct Wire {
    pub from: Part,
    pub to: Part,
    /// It carries addresses and commands, not data.
    pub is_control: bool,
    /// Its corners, from one frame to another.
    pub path: &'static [Point],
}

#[derive(Debug)]
pub struct DataPath {
    pub blocks: &'static [Block],
    pub wires: &'static [Wire],
}

pub const fn block(part: Part, title: &'static str, top_left: Point, bottom_right: Point) -> Block {
    Block { part, title, top_left, bottom_right }
}

pub const fn data(from: Part, to: Part, path: &'static [Point]) -> Wire {
    Wire { from, to, is_control: false, path }
}

pub const fn control(from: Part, to: Part, path: &'static [Point]) -> Wire {
    Wire { from, to, is_control: true, path }
}

/// Every diagram has its control unit in the top right corner.
pub const CONTROL_UNIT: Block = block(Part::Control, "Control unit", (22, 0), (39, 4));

/// A value, address or command on its way between two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub from: Part,
    pub to: Part,
    pub is_control: bool,
    pub value: Option<i64>,
}

impl DataPath {
    /// The part that holds a place. `on_stack` says that the step pushed or popped it.
    pub fn part_of(&self, place: Place, on_stack: bool) -> Part {
        let Place::Register(slot) = place else { return if on_stack { Part::Stack } else { Part::Memory } };
        let holds =
            |part: &Part| matches!(part, Part::Registers(first, last) if (first..=last).contains(&&slot));
        self.blocks.iter().map(|block| block.part).find(holds).unwrap_or(Part::Control)
    }

    pub fn transfers(&self, architecture: &Architecture, effects: &Effects) -> Vec<Transfer> {
        let part_of = |place| self.part_of(place, effects.is_stack_cell(architecture, place));
        let value_of = |place, pattern| {
            (!architecture.is_flag(place)).then(|| architecture.word_of(place).value(pattern))
        };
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
}
