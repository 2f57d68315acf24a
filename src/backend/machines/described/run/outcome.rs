//! All that an instruction will do. It is worked out first and applied afterwards, so a fault changes nothing.

use super::loaded::Cells;
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::{Bus, Flow, Observer, Origin};
use crate::backend::vm::exec::effects::{Jump, Write};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};
use crate::backend::vm::word::Calculation;

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Read(Origin, u32),
    ReadAddress(Place, u32),
    Calculate(Calculation),
    Write(Write),
    /// One cell of a word that is written.
    Store {
        address: u32,
        pattern: u32,
    },
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub effects: Vec<Effect>,
    pub jump: Option<Jump>,
    /// The address after the instruction.
    pub next: u32,
    pub halts: bool,
    pub overflows: bool,
    /// The bytes of input that it takes, and how often it finds the input at its end.
    pub consumed: usize,
    pub end_reads: u64,
    /// The instruction is a cell that nothing has filled.
    pub is_empty_cell: bool,
    pub output: Option<String>,
}

impl Outcome {
    /// Applies the effects of the instruction at `here`, and returns the address of the next to run.
    pub fn apply(
        &self,
        here: u32,
        registers: &mut [u32; REGISTER_SLOTS],
        memory: &mut Cells,
        bus: &mut Bus<impl Observer>,
    ) -> (Flow, u32) {
        for effect in &self.effects {
            match *effect {
                Effect::Read(Origin::Place(place), pattern) => _ = bus.read(place, pattern),
                Effect::Read(Origin::Constant, pattern) => _ = bus.constant(pattern),
                Effect::Read(Origin::Input, pattern) => _ = bus.took_input(pattern),
                Effect::ReadAddress(place, pattern) => bus.read_address(place, pattern),
                Effect::Calculate(calculation) => bus.calculated(calculation),
                Effect::Store { address, pattern } => memory[address as usize] = pattern.to_le_bytes(),
                Effect::Write(Write { place, old, new, is_result }) => {
                    if let Place::Register(slot) = place {
                        registers[usize::from(slot)] = new;
                    }
                    if is_result { bus.wrote(place, old, new) } else { bus.advanced(place, old, new) }
                }
            }
        }
        bus.note_overflow(self.overflows);
        if self.is_empty_cell && !self.halts {
            bus.ran_empty_cell(here);
        }
        bus.take_input(self.consumed, self.end_reads);
        let mut next = self.next;
        if let Some(Jump { kind, target, taken, .. }) = self.jump {
            match kind {
                Control::Call if taken => bus.call(Frame { call_site: here, return_address: self.next }),
                Control::Return if taken => bus.leave(target),
                _ => {}
            }
            bus.go(kind, &mut next, target, taken, None);
        }
        let flow = self.output.as_ref().map_or(Flow::Next, |text| bus.print(format_args!("{text}")));
        if self.halts { (Flow::Halt, here) } else { (flow, next) }
    }
}
