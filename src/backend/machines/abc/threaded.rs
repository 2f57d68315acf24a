//! How this machine's instructions are decoded ahead for the fast path.

use std::ops::Range;

use super::execute::{Cpu, Cursor, Running, decode};
use super::isa::Op;
use crate::backend::vm::exec::bus::{Bus, Observer};
use crate::backend::vm::exec::threaded::decoder::{Decoder, Threadable};
use crate::backend::vm::state::State;

impl<const ORIGINAL: bool> Threadable for Cpu<ORIGINAL> {
    type Op = Op;
    type Operands = [u16; 2];
    type Pinned = ();
    type Running<'a> = Running<'a, ORIGINAL>;

    const LEADERS: &[Op] = &[
        Op::LoadA,
        Op::LoadB,
        Op::LoadConstant,
        Op::LoadOne,
        Op::ReloadA,
        Op::ReloadB,
        Op::Store,
        Op::Add,
        Op::Subtract,
    ];
    const FOLLOWERS: &[Op] = &[
        Op::Jump,
        Op::JumpIfPositive,
        Op::JumpIfZero,
        Op::JumpIfOverflow,
        Op::JumpUnlessOverflow,
        Op::Multiply,
        Op::Divide,
        Op::And,
        Op::Or,
        Op::ShiftLeft,
        Op::ShiftRight,
        Op::LoadZero,
        Op::LoadMaximum,
        Op::Move,
        Op::Nothing,
    ];
    const CODE_CELL_BYTES: Option<usize> = Some(1);

    #[inline(always)]
    fn length(op: Op) -> u32 {
        1 + 2 * op.operand_count() as u32
    }

    #[inline(always)]
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a> {
        Running::new(self, state)
    }
}

impl<const ORIGINAL: bool> Decoder<Cpu<ORIGINAL>> for Running<'_, ORIGINAL> {
    #[inline(always)]
    fn code(&self) -> Range<u32> {
        self.code.clone()
    }

    fn decode(&self, address: u32) -> Option<(Op, [u16; 2])> {
        let address = address as u16;
        let op = decode(self.memory[usize::from(address)], ORIGINAL)?;
        Some((op, [1, 3].map(|offset| self.word(address.wrapping_add(offset)))))
    }

    #[inline(always)]
    fn pinned(&self) {}

    #[inline(always)]
    fn resume(&mut self, pc: u32, (): ()) {
        self.pc = pc as u16;
    }

    #[inline(always)]
    fn perform(
        &mut self,
        op: Op,
        decoded: &[u16; 2],
        address: u32,
        (): (),
        bus: &mut Bus<impl Observer>,
    ) -> Option<()> {
        self.run(op, &mut Cursor { pc: address as u16, decoded }, bus);
        Some(())
    }
}
