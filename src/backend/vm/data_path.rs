//! A machine's diagram as data.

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

#[derive(Clone, Debug)]
pub struct Block {
    pub part: Part,
    pub title: String,
    /// The corners of its frame.
    pub top_left: Point,
    pub bottom_right: Point,
}

#[derive(Clone, Debug)]
pub struct Wire {
    pub from: Part,
    pub to: Part,
    /// It carries addresses and commands, not data.
    pub is_control: bool,
    /// Its corners, from one frame to another.
    pub path: &'static [Point],
}

#[derive(Clone, Debug)]
pub struct DataPath {
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
}

pub fn block(part: Part, title: &str, top_left: Point, bottom_right: Point) -> Block {
    Block { part, title: title.into(), top_left, bottom_right }
}

pub const fn data(from: Part, to: Part, path: &'static [Point]) -> Wire {
    Wire { from, to, is_control: false, path }
}

pub const fn control(from: Part, to: Part, path: &'static [Point]) -> Wire {
    Wire { from, to, is_control: true, path }
}

/// Every diagram has its control unit in the top right corner.
pub fn control_unit() -> Block {
    block(Part::Control, "Control unit", (22, 0), (39, 4))
}

impl DataPath {
    /// The part that holds a place. `on_stack` says that the step pushed or popped it.
    pub fn part_of(&self, place: Place, on_stack: bool) -> Part {
        let has = |part| self.blocks.iter().any(|block| block.part == part);
        let Place::Register(slot) = place else {
            return if has(Part::Stack) && (on_stack || !has(Part::Memory)) {
                Part::Stack
            } else {
                Part::Memory
            };
        };
        let holds =
            |part: &Part| matches!(part, Part::Registers(first, last) if (first..=last).contains(&&slot));
        self.blocks.iter().map(|block| block.part).find(holds).unwrap_or(Part::Control)
    }
}
