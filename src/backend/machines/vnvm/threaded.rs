//! How this machine's instructions are decoded ahead for the fast path.

use std::ops::Range;

use super::execute::{Cpu, Running};
use super::isa::{CODE_START, DATA_START, IP_WORD, Op, STACK_BASE};
use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::exec::threaded::decoder::{Decoder, Threadable};
use crate::backend::vm::state::State;

/// An instruction's operands, decoded ahead.
#[derive(Clone, Copy, Default)]
pub struct Operands {
    function: u32,
    /// Distances from the first variable. Their type shows the compiler that they reach neither IP nor SP
    /// nor the code, and need no check. An instruction that names any other word is not decoded ahead.
    variables: [u8; 2],
}

impl Operands {
    fn decode(op: Op, word: u32) -> Option<Operands> {
        if matches!(op, Op::Call | Op::Exec) {
            return Some(Operands { function: op.operands(word)[0], variables: [0; 2] });
        }
        let mut variables = [0; 2];
        for (index, distance) in variables.iter_mut().enumerate().take(op.fields().len()) {
            *distance = op.operands(word)[index].checked_sub(DATA_START)?.try_into().ok()?;
        }
        Some(Operands { function: 0, variables })
    }

    #[inline(always)]
    fn addresses(&self, op: Op) -> [u32; 2] {
        let address = |index: usize| DATA_START + u32::from(self.variables[index]);
        if matches!(op, Op::Call | Op::Exec) { [self.function, 0] } else { [address(0), address(1)] }
    }
}

impl Threadable for Cpu {
    type Op = Op;
    type Operands = Operands;
    type Pinned = u32;
    type Running<'a> = Running<'a>;

    const LEADERS: &[Op] =
        &[Op::Push, Op::Pop, Op::Copy, Op::Load, Op::Add, Op::Subtract, Op::IsEqual, Op::If];
    const FOLLOWERS: &[Op] = &[Op::Call, Op::Return, Op::Exec];
    const CODE_CELL_BYTES: Option<usize> = Some(4);

    #[inline(always)]
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a> {
        Running::new(self, state)
    }
}

impl Decoder<Cpu> for Running<'_> {
    #[inline(always)]
    fn code(&self) -> Range<u32> {
        CODE_START..CODE_START + self.code.len() as u32
    }

    fn decode(&self, address: u32) -> Option<(Op, Operands)> {
        let word = self.fetch(address)?;
        let op = Op::decode(word as u8)?;
        Some((op, Operands::decode(op, word)?))
    }

    #[inline(always)]
    fn pinned(&self) -> u32 {
        self.sp
    }

    #[inline(always)]
    fn resume(&mut self, pc: u32, sp: u32) {
        self.ip = pc;
        self.sp = sp;
        self.data[IP_WORD as usize] = pc.to_le_bytes();
    }

    /// Leaves all that is unusual to `execute`, so that the compiler can drop the code for it here. That
    /// includes popping the IP word, which is out of date.
    #[inline(always)]
    fn perform(
        &mut self,
        op: Op,
        decoded: &Operands,
        address: u32,
        sp: u32,
        bus: &mut Bus<impl Observer>,
    ) -> Option<u32> {
        let pushes = sp <= STACK_BASE;
        let pops = (IP_WORD..STACK_BASE).contains(&sp);
        let is_usual = match op {
            Op::Push | Op::IsEqual => pushes,
            Op::Call => pushes && bus.calls().has_room(),
            Op::Pop => pops,
            Op::Return => pops && bus.calls().expects(self.peek(sp + 1).ok()?),
            _ => true,
        };
        if !is_usual {
            return None;
        }
        // The compiler keeps a local copy in the processor's registers.
        let mut running = Running {
            ip: address + 1,
            sp,
            data: self.data,
            code: self.code,
            stored_pc: self.stored_pc,
            ..*self
        };
        running.run(bus, op, |_| decoded.addresses(op)).ok()?;
        Some(running.sp)
    }
}
