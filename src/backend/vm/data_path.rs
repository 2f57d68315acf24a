//! A machine's diagram as data.

use super::state::Place;

/// What a block of the diagram stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// A group of registers and flags; [`DataPath::part_of`] tells which.
    #[non_exhaustive]
    Registers(u8, u8),
    /// The memory.
    Memory,
    /// The stack.
    Stack,
    /// The arithmetic and logic unit.
    Alu,
    /// The control unit.
    Control,
    /// The input.
    Input,
    /// The output.
    Output,
}

/// A column and a row on the diagram's grid, which is stretched to fit the screen.
pub type Point = (u16, u16);

/// A box in the diagram.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// What it stands for.
    pub part: Part,
    /// Its caption.
    pub title: String,
    /// One corner of its frame.
    pub top_left: Point,
    /// The opposite corner.
    pub bottom_right: Point,
}

/// A line between two blocks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wire {
    /// Where it starts.
    pub from: Part,
    /// Where it ends.
    pub to: Part,
    /// Whether it carries addresses and commands, as opposed to data.
    pub is_control: bool,
    /// Its corners, from one frame to another.
    pub path: &'static [Point],
}

/// A machine's block diagram. Each point in it is a column and a row of [`DataPath::GRID`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DataPath {
    /// Its boxes.
    pub blocks: Vec<Block>,
    /// The lines between them.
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
    /// The columns and rows of the grid that the diagram is laid out on.
    pub const GRID: Point = (40, 14);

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
