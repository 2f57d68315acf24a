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
        Op::Clear,
        Op::Load,
        Op::Store,
        Op::Add,
        Op::Subtract,
        Op::Multiply,
        Op::Divide,
        Op::Jump,
        Op::JumpIfZero,
        Op::JumpUnlessZero,
        Op::JumpIfPositive,
    ];
    const LEADERS: &[Op] = &[
        Op::Set,
        Op::Load,
        Op::Store,
        Op::Add,
        Op::Subtract,
        Op::Multiply,
        Op::Divide,
        Op::JumpIfZero,
        Op::JumpUnlessZero,
        Op::JumpIfPositive,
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
        self.akk
    }

    #[inline(always)]
    fn resume(&mut self, pc: u32, akk: u32) {
        self.pc = pc as usize;
        self.akk = akk;
    }

    #[inline(always)]
    fn perform(
        &mut self,
        op: Op,
        decoded: &Decoded,
        address: u32,
        akk: u32,
        bus: &mut Bus<impl Observer>,
    ) -> Option<u32> {
        // The compiler keeps a local copy in the processor's registers.
        let mut running = Running { akk, memory: self.memory, home: (self.home.0, self.home.1), ..*self };
        running.run(bus, op, decoded, &mut (address as usize + 1)).ok()?;
        Some(running.akk)
    }
}
