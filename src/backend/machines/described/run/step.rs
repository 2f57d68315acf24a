//! The machine as one instruction sees it: its state, with that instruction's own changes laid over it.

use super::error::ExecError;
use super::loaded::{Cells, Loaded};
use super::outcome::{Effect, Outcome};
use crate::backend::machines::described::model::parts::{Parts, StackPart};
use crate::backend::vm::Io;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::{Input, Origin, next_word};
use crate::backend::vm::exec::effects::Write;
use crate::backend::vm::fault::Fault;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};
use crate::backend::vm::word::Word;

/// The machine before an instruction.
#[derive(Clone, Copy)]
pub struct StateBefore<'a> {
    pub pc: u32,
    pub registers: &'a [u32; REGISTER_SLOTS],
    pub memory: &'a Cells,
    /// What is left of the input.
    pub input: Input<'a>,
    /// The innermost call in progress.
    pub call: Option<Frame>,
}

pub struct Step<'a, 'b> {
    pub loaded: &'a Loaded,
    pub parts: &'a Parts,
    pub before: StateBefore<'b>,
    pub outcome: Outcome,
}

impl<'a> Step<'a, '_> {
    pub fn word_of(&self, place: Place) -> Word {
        match place {
            Place::Register(slot) => self.parts.word_of_slot(slot),
            Place::Memory { cells: 1, .. } => self.parts.cell(),
            Place::Memory { .. } => self.parts.word,
        }
    }

    /// Each cell of a word, and the position of its lowest bit in the whole.
    fn cells(&self, address: u32, cells: u8) -> impl Iterator<Item = (u32, u32)> + use<> {
        let (bits, low_first, count) =
            (self.parts.cell().bits, self.parts.low_cell_first(), u32::from(cells));
        (0..count)
            .map(move |index| (address + index, bits * if low_first { index } else { count - 1 - index }))
    }

    fn cell(&self, wanted: u32) -> u32 {
        let changed = self.outcome.effects.iter().rev().find_map(|effect| match *effect {
            Effect::Store { address, pattern } if address == wanted => Some(pattern),
            _ => None,
        });
        changed.unwrap_or_else(|| u32::from_le_bytes(self.before.memory[wanted as usize]))
    }

    /// What a place holds now. No observer is told.
    pub fn peek(&self, place: Place) -> u32 {
        match place {
            Place::Register(slot) => {
                let changed = self.outcome.effects.iter().rev().find_map(|effect| match effect {
                    Effect::Write(write) if write.place == place => Some(write.new),
                    _ => None,
                });
                changed.unwrap_or(self.before.registers[usize::from(slot)])
            }
            Place::Memory { address, cells } => self
                .cells(address, cells)
                .fold(0, |pattern, (address, shift)| pattern | self.cell(address) << shift),
        }
    }

    pub fn write(&mut self, place: Place, new: u32, is_result: bool) {
        let old = self.peek(place);
        match place {
            Place::Register(slot) if self.parts.is_read_only(slot) => return,
            Place::Register(_) => {}
            Place::Memory { address, cells } => {
                for (address, shift) in self.cells(address, cells) {
                    let pattern = new >> shift & self.parts.cell().mask();
                    self.outcome.effects.push(Effect::Store { address, pattern });
                }
            }
        }
        self.outcome.effects.push(Effect::Write(Write { place, old, new, is_result }));
    }

    /// The word at `address` of a stack, which may lie beyond the cells that addresses reach.
    fn stack_word(&self, address: i64, part: StackPart) -> Option<Place> {
        let cells = part.stack.word_cells;
        let end = if part.stack.empty >= self.parts.addressable_cells && part.stack.grows_up {
            self.before.memory.len() as u32
        } else {
            self.parts.addressable_cells
        };
        let address = address.rem_euclid(part.stack.modulus as i64);
        (address + i64::from(cells) <= end.into()).then_some(Place::Memory { address: address as u32, cells })
    }

    /// How far the pointer moves at a push.
    fn stride(part: StackPart) -> i64 {
        i64::from(part.stack.word_cells) * if part.stack.grows_up { 1 } else { -1 }
    }

    fn move_pointer(&mut self, part: StackPart, by: i64) -> u32 {
        let moved =
            (i64::from(self.peek(part.stack.pointer)) + by).rem_euclid(part.stack.modulus as i64) as u32;
        self.write(part.stack.pointer, moved, false);
        moved
    }

    /// Makes room on a stack, and returns the place to fill.
    pub fn grow(&mut self, part: StackPart) -> Result<Place, ExecError<'a>> {
        let old = self.peek(part.stack.pointer);
        let new = self.move_pointer(part, Self::stride(part));
        let is_free = |place: &Place| {
            let start = place.address().unwrap_or(0) as usize;
            !self
                .loaded
                .occupied
                .iter()
                .skip(start)
                .take(part.stack.word_cells.into())
                .any(|&occupied| occupied)
        };
        let has_room = new != part.stack.empty
            && part.max_cells.is_none_or(|max| part.stack.cells_in_use(new).len() <= max as usize);
        let place = self.stack_word(if part.stack.points_at_top { new } else { old }.into(), part);
        place.filter(|place| has_room && is_free(place)).ok_or(ExecError::Common(Fault::FullStack))
    }

    pub fn top(&self, part: StackPart) -> Result<Place, ExecError<'a>> {
        let pointer = self.peek(part.stack.pointer);
        if pointer == part.stack.empty {
            return Err(ExecError::Common(Fault::EmptyStack));
        }
        let address = i64::from(pointer) - if part.stack.points_at_top { 0 } else { Self::stride(part) };
        self.stack_word(address, part).ok_or(ExecError::NoCell(address))
    }

    /// Takes the top off a stack, and returns its place.
    pub fn shrink(&mut self, part: StackPart) -> Result<Place, ExecError<'a>> {
        let place = self.top(part)?;
        self.move_pointer(part, -Self::stride(part));
        Ok(place)
    }

    /// The pattern of the next number or character of the input.
    pub fn input(&mut self, kind: InputKind) -> Result<u32, ExecError<'a>> {
        let word = self.parts.word;
        let waiting = &self.before.input.text[self.outcome.consumed..];
        let kind = if self.loaded.io == Io::Text { InputKind::Characters } else { kind };
        let (value, length) = match (kind, waiting.chars().next()) {
            (InputKind::Numbers, _) => {
                let found = next_word(waiting).ok_or(ExecError::NeedsInput(kind))?;
                let value = self.loaded.io.number(&waiting[found.clone()], word);
                (value.ok_or(ExecError::Common(Fault::BadNumber))?, found.end)
            }
            (InputKind::Characters, Some(character)) => {
                let code =
                    Some(i64::from(u32::from(character))).filter(|code| word.constants().contains(code));
                (code.ok_or(ExecError::Common(Fault::WideCharacter))?, character.len_utf8())
            }
            (InputKind::Characters, None) if self.before.input.ended => {
                self.outcome.end_reads += 1;
                (0, 0)
            }
            (InputKind::Characters, None) => return Err(ExecError::NeedsInput(kind)),
        };
        self.outcome.consumed += length;
        self.outcome.effects.push(Effect::Read(Origin::Input, word.wrap(value)));
        Ok(word.wrap(value))
    }

    pub fn print(&mut self, text: &str) {
        self.outcome.output.get_or_insert_default().push_str(text);
    }

    pub fn print_character(&mut self, code: i64) -> Result<(), ExecError<'a>> {
        let character =
            u32::try_from(code).ok().and_then(char::from_u32).ok_or(ExecError::NoCharacter(code))?;
        self.print(character.encode_utf8(&mut [0; 4]));
        Ok(())
    }

    /// Prints the cells from `start` up to a 0.
    pub fn print_text(&mut self, start: i64) -> Result<(), ExecError<'a>> {
        self.print("");
        let first = self.parts.address(start, 1).ok_or(ExecError::NoCell(start))?;
        for address in first..self.parts.addressable_cells {
            match self.cell(address) {
                0 => return Ok(()),
                code => self.print_character(if self.parts.word.is_binary() {
                    code.into()
                } else {
                    self.parts.word.value(code)
                })?,
            }
        }
        Err(ExecError::NoCell(self.parts.addressable_cells.into()))
    }
}
