//! How this machine's instructions are decoded ahead for the fast path.

use std::ops::Range;

use super::execute::{Code, Decoded, Running};
use super::isa::Op;
use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::exec::threaded::decoder::{Decoder, Threadable};
use crate::backend::vm::state::State;

impl Threadable for Code {
    type Op = Op;
    type Operands = Decoded;
    type Held = u32;
    type Running<'a> = Running<'a>;

    const OPS: &[Op] = &[
        Op::Set,
        Op::Store,
        Op::Load,
        Op::Add,
        Op::Subtract,
        Op::Compare,
        Op::Jump,
        Op::JumpIfLess,
        Op::JumpIfEqual,
        Op::JumpIfMore,
    ];
    const LEADERS: &[Op] = &[
        Op::Set,
        Op::Store,
        Op::Load,
        Op::Add,
        Op::Subtract,
        Op::Compare,
        Op::JumpIfLess,
        Op::JumpIfEqual,
        Op::JumpIfMore,
    ];
    const CODE_CELL_BYTES: Option<usize> = None;

    #[inline(always)]
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a> {
        Running::new(self, state)
    }
}

impl Decoder<Code> for Running<'_> {
    #[inline(always)]
    fn code(&self) -> Range<u32> {
        0..self.code.len() as u32
    }

    fn decode(&self, address: u32) -> Option<(Op, Decoded)> {
        self.code.get(address as usize).map(|&decoded| (decoded.op, decoded))
    }

    #[inline(always)]
    fn held(&self) -> u32 {
        self.acc
    }

    #[inline(always)]
    fn resume(&mut self, pc: u32, acc: u32) {
        self.pc = pc as usize;
        self.acc = acc;
    }

    #[inline(always)]
    fn perform(
        &mut self,
        op: Op,
        decoded: &Decoded,
        address: u32,
        acc: u32,
        bus: &mut Bus<impl Observer>,
    ) -> Option<u32> {
        // The compiler keeps a local copy in the processor's registers.
        let mut running = Running { acc, registers: self.registers, home: self.home, ..*self };
        running.run(bus, op, decoded, &mut (address as usize + 1)).ok()?;
        Some(running.acc)
    }
}
