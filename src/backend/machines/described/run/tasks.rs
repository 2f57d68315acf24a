//! The operations that are too rare or too long for the run loop.

use std::fmt::Write;

use super::error::ExecError;
use super::loaded::{Cells, Loaded};
use super::op::{Operand, Slot, Values};
use crate::backend::machines::described::model::analysis;
use crate::backend::machines::described::model::meaning::{Printed, apply};
use crate::backend::machines::described::model::parts::StackPart;
use crate::backend::text::expression::Operator;
use crate::backend::vm::Io;
use crate::backend::vm::architecture::InputKind;
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::{Input, next_word};
use crate::backend::vm::fault::Fault;

/// What a task gives where it fails. No word holds it.
pub const FAILED: i64 = -(1 << 40);

pub enum Task {
    /// An operator on numbers that may need more than 64 bits, and whether its result may.
    Wide(Operator, [Operand; 2], bool),
    /// The address that a push fills, and that a pop empties, with this pointer.
    Push(StackPart, Operand),
    Top(StackPart, Operand),
    /// Where a skip over the instruction at this address goes.
    Past(u32),
    /// Whether a computed jump ends the innermost call: it goes to that call's return address, or takes its
    /// target from the cell in which that call left it.
    IsReturn(Operand, Option<i64>),
    Input(InputKind),
    Say(String),
    /// It comes with the address and the value of each cell that the step has written, the latest first.
    Print(Printed, Operand, Vec<[Operand; 2]>),
    Fail(ExecError),
    Refuse(fn(i64) -> ExecError, Operand),
}

/// What a step's tasks have done so far. It takes effect only if the step ends without a fault.
#[derive(Default)]
pub struct Pending {
    /// The bytes of input that it takes, and how often it finds the input at its end.
    pub consumed: usize,
    pub end_reads: u64,
    pub output: Option<String>,
    /// The address and the content of each cell that it has printed as text.
    pub text: Vec<(u32, u32)>,
}

/// The machine before a step, as a task sees it.
pub struct Surroundings<'a> {
    pub loaded: &'a Loaded,
    pub memory: &'a Cells,
    /// What is left of the input.
    pub input: Input<'a>,
    /// The innermost call in progress.
    pub call: Option<Frame>,
    pub pending: &'a mut Pending,
}

fn saturated(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

impl Surroundings<'_> {
    pub fn perform(&mut self, task: &Task, target: Slot, values: &mut Values) -> Result<i64, ExecError> {
        let loaded = self.loaded;
        Ok(match task {
            Task::Wide(operator, sides, is_wide) => {
                let result = apply(*operator, sides[0].read(values), sides[1].read(values)).unwrap_or(0);
                if *is_wide {
                    values[usize::from(target) + 1] = (result >> 64) as i64;
                }
                result as i64
            }
            Task::Push(part, pointer) => loaded.push_address(*part, pointer.read(values) as u32)?.into(),
            Task::Top(part, pointer) => loaded.top_address(*part, pointer.read(values) as u32)?.into(),
            Task::Past(address) => loaded.past(self.memory, *address).into(),
            Task::IsReturn(target, cell) => {
                let is_ended = |call: Frame| {
                    target.read(values) == call.return_address.into()
                        || (cell.is_some() && self.link_cell(call) == *cell)
                };
                self.call.is_some_and(is_ended).into()
            }
            Task::Input(kind) => self.input(*kind)?,
            Task::Say(text) => {
                self.pending.output.get_or_insert_default().push_str(text);
                0
            }
            Task::Print(Printed::Text, value, changed) => {
                let own = |address: u32| changed.iter().find(|[own, _]| own.read(values) == address.into());
                self.print_text(saturated(value.read(values)), |address| {
                    Some(own(address)?[1].read(values) as u32)
                })?;
                0
            }
            Task::Print(style, value, _) => self.print(*style, value.read(values)).map(|()| 0)?,
            Task::Fail(error) => return Err(error.clone()),
            Task::Refuse(error, value) => return Err(error(saturated(value.read(values)))),
        })
    }

    fn link_cell(&self, call: Frame) -> Option<i64> {
        let description = &self.loaded.description;
        let caller = self.loaded.fetch(self.memory, call.call_site).ok()?;
        analysis::link_cell(
            &description.variants[caller.variant].actions,
            &description.known(&caller, call.call_site),
        )
    }

    fn input(&mut self, kind: InputKind) -> Result<i64, ExecError> {
        let word = self.loaded.description.parts.word;
        let waiting = &self.input.text[self.pending.consumed..];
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
            (InputKind::Characters, None) if self.input.ended => {
                self.pending.end_reads += 1;
                (0, 0)
            }
            (InputKind::Characters, None) => return Err(ExecError::NeedsInput(kind)),
        };
        self.pending.consumed += length;
        Ok(word.value(word.wrap(value)))
    }

    fn print(&mut self, style: Printed, value: i128) -> Result<(), ExecError> {
        let word = self.loaded.description.parts.word;
        let (output, pattern) = (self.pending.output.get_or_insert_default(), word.wrap(value as i64));
        let end = if style == Printed::NumberAndLineEnd { "\n" } else { "" };
        // Writing to a string cannot fail.
        _ = match (style, self.loaded.io) {
            (Printed::Character, _) | (_, Io::Text) => {
                // A signed byte holds the upper half of the characters as negative numbers.
                let code = if word.is_binary() && word.bits <= 8 && value < 0 {
                    pattern.into()
                } else {
                    saturated(value)
                };
                output.write_char(
                    u32::try_from(code).ok().and_then(char::from_u32).ok_or(ExecError::NoCharacter(code))?,
                )
            }
            (_, Io::Hex) if word.is_binary() => {
                write!(output, "{pattern:00$X}{end}", word.bits.div_ceil(4) as usize)
            }
            (_, Io::Hex) => {
                write!(output, "{}{:X}{end}", if value < 0 { "-" } else { "" }, value.unsigned_abs())
            }
            (_, Io::Decimal) => write!(output, "{value}{end}"),
        };
        Ok(())
    }

    /// Prints the cells from `start` up to a 0.
    fn print_text(&mut self, start: i64, changed: impl Fn(u32) -> Option<u32>) -> Result<(), ExecError> {
        let parts = &self.loaded.description.parts;
        let (first, size) =
            (parts.address(start, 1).ok_or(ExecError::NoCell(start))?, parts.addressable_cells);
        self.pending.output.get_or_insert_default();
        for address in (first..size).chain(0..if parts.addresses_wrap { first } else { 0 }) {
            let own = changed(address).map(|value| value & parts.cell().mask());
            let code = own.unwrap_or(u32::from_le_bytes(self.memory[address as usize]));
            self.pending.text.extend(own.is_none().then_some((address, code)));
            match code {
                0 => return Ok(()),
                _ if parts.word.is_binary() => self.print(Printed::Character, code.into())?,
                _ => self.print(Printed::Character, parts.word.value(code).into())?,
            }
        }
        Err(ExecError::NoCell(size.into()))
    }
}
