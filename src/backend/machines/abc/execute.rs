use std::ops::Range;

use super::isa::{A, B, C, D, G, MEMORY_BYTES, O, Op, Z, register_word};
use crate::backend::vm::exec::bus::{Bus, Condition, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};
use crate::backend::vm::word::{Operation, Word};

/// The second read of a division, for [`Bus::made_from`].
const DIVISOR: u64 = 0b10;

/// The dialect is a type parameter, so that neither pays for the other's rules.
pub struct Cpu<const ORIGINAL: bool> {
    /// Where the assembler put the instructions. It leaves out address 0, since a write to the last word
    /// wraps around to there without the fast path noticing.
    pub code: Range<u32>,
}

/// The operation that an opcode byte stands for.
#[inline(always)]
pub fn decode(opcode: u8, original: bool) -> Option<Op> {
    if original { Op::decode(opcode & 0x1F).or(Some(Op::Nothing)) } else { Op::decode(opcode) }
}

pub struct Running<'a, const ORIGINAL: bool> {
    pub code: Range<u32>,
    pub pc: u16,
    a: u32,
    b: u32,
    c: u32,
    /// Z and G, which only the original dialect keeps apart from C.
    latched: [u32; 2],
    overflow: u32,
    divided_by_zero: u32,
    pub memory: &'a mut [u8; MEMORY_BYTES],
    stored_pc: &'a mut u32,
    stored_registers: &'a mut [u32; REGISTER_SLOTS],
}

impl<'a, const ORIGINAL: bool> Running<'a, ORIGINAL> {
    #[inline(always)]
    pub fn new(cpu: &'a Cpu<ORIGINAL>, state: &'a mut State) -> Self {
        let State { pc, registers, memory, .. } = state;
        let [a, b, c, zero, greater, overflow, divided_by_zero, ..] = *registers;
        let memory = memory.first_chunk_mut().expect("the assembler makes the whole memory");
        let latched = [zero, greater];
        Running {
            code: cpu.code.clone(),
            pc: *pc as u16,
            a,
            b,
            c,
            latched,
            overflow,
            divided_by_zero,
            memory,
            stored_pc: pc,
            stored_registers: registers,
        }
    }
}

/// How far an instruction has been read.
pub struct Cursor<'a> {
    pub pc: u16,
    /// The parameters still to come, if they were decoded ahead.
    pub decoded: &'a [u16],
}

#[inline(always)]
fn word_place(address: u16) -> Place {
    Place::Memory { address: address.into(), cells: 2 }
}

#[inline(always)]
fn zero_and_greater(c: u32) -> [u32; 2] {
    [(c == 0).into(), (c > 0).into()]
}

impl<const ORIGINAL: bool> Running<'_, ORIGINAL> {
    const WORD: Word = register_word(ORIGINAL);

    #[inline(always)]
    pub fn word(&self, address: u16) -> u16 {
        match self.memory[usize::from(address)..].first_chunk() {
            Some(&bytes) => u16::from_be_bytes(bytes),
            None => {
                std::hint::cold_path();
                u16::from_be_bytes([self.memory[MEMORY_BYTES - 1], self.memory[0]])
            }
        }
    }

    /// Moves the cursor past a parameter, and returns it.
    #[inline(always)]
    fn parameter(&self, cursor: &mut Cursor) -> u16 {
        let address = cursor.pc;
        cursor.pc = address.wrapping_add(2);
        match cursor.decoded.split_off_first() {
            Some(&parameter) => parameter,
            None => self.word(address),
        }
    }

    #[inline(always)]
    fn read_word(&self, bus: &mut Bus<impl Observer>, address: u16) -> u32 {
        bus.read(word_place(address), self.word(address).into())
    }

    #[inline(always)]
    fn write_word(&mut self, bus: &mut Bus<impl Observer>, address: u16, value: u16) {
        bus.wrote(word_place(address), self.word(address).into(), value.into());
        match self.memory[usize::from(address)..].first_chunk_mut() {
            Some(bytes) => *bytes = value.to_be_bytes(),
            None => {
                std::hint::cold_path();
                [self.memory[MEMORY_BYTES - 1], self.memory[0]] = value.to_be_bytes();
            }
        }
    }

    #[inline(always)]
    fn flags(&self) -> [u32; 2] {
        if ORIGINAL { self.latched } else { zero_and_greater(self.c) }
    }

    #[inline(always)]
    fn set_c(&mut self, bus: &mut Bus<impl Observer>, value: u32) {
        let (old, new) = (self.flags(), zero_and_greater(value));
        bus.write(C, &mut self.c, value);
        bus.wrote(Z, old[0], new[0]);
        bus.wrote(G, old[1], new[1]);
        if ORIGINAL {
            self.latched = new;
        }
    }

    #[inline(always)]
    fn set_b(&mut self, bus: &mut Bus<impl Observer>, constant: u32) {
        let value = bus.constant(constant);
        bus.write(B, &mut self.b, value);
    }

    #[inline(always)]
    fn calculate(&mut self, bus: &mut Bus<impl Observer>, at: u16, operation: Operation) {
        let shifts = matches!(operation, Operation::ShiftLeft | Operation::ShiftRight);
        let (left, right) = (bus.read(A, self.a), if shifts { 1 } else { bus.read(B, self.b) });
        if operation == Operation::Divide && right == 0 {
            bus.zero_division(at.into());
            bus.made_from(DIVISOR);
            return bus.write(D, &mut self.divided_by_zero, 1);
        }
        let calculation = bus.calculate(operation, Self::WORD, left, right);
        self.set_c(bus, calculation.stored());
        if !(ORIGINAL && operation == Operation::Multiply) {
            bus.write(O, &mut self.overflow, calculation.overflows().into());
        }
        bus.made_from(if operation == Operation::Divide { DIVISOR } else { 0 });
        bus.write(D, &mut self.divided_by_zero, 0);
    }

    #[inline(always)]
    fn branch(
        &mut self,
        bus: &mut Bus<impl Observer>,
        cursor: &mut Cursor,
        taken: bool,
        condition: Condition,
    ) {
        let target = self.parameter(cursor).into();
        bus.branch(&mut cursor.pc, target, taken, condition);
    }

    /// Reads Z or G. In the manual's dialect they mirror C, so that is read too.
    #[inline(always)]
    fn test_result(&self, bus: &mut Bus<impl Observer>, flag: Place) -> bool {
        if !ORIGINAL {
            bus.read(C, self.c);
        }
        bus.read(flag, self.flags()[usize::from(flag == G)]) != 0
    }

    /// Runs `op`, which the cursor points at, and moves the cursor to the next instruction.
    #[inline(always)]
    pub fn run(&mut self, op: Op, cursor: &mut Cursor, bus: &mut Bus<impl Observer>) -> Flow {
        let at = cursor.pc;
        cursor.pc = at.wrapping_add(1);
        match op {
            Op::Stop => {
                cursor.pc = at;
                return Flow::Halt;
            }
            Op::Jump => {
                let target = self.parameter(cursor).into();
                bus.jump(&mut cursor.pc, target);
            }
            Op::JumpIfPositive => {
                let taken = self.test_result(bus, G);
                self.branch(bus, cursor, taken, Condition::Above(0));
            }
            Op::JumpIfZero => {
                let taken = self.test_result(bus, Z);
                self.branch(bus, cursor, taken, Condition::Is(ORIGINAL.into()));
            }
            Op::JumpIfOverflow => {
                let taken = bus.read(O, self.overflow) != 0;
                self.branch(bus, cursor, taken, Condition::Is(1));
            }
            Op::JumpUnlessOverflow => {
                let taken = bus.read(O, self.overflow) == 0;
                self.branch(bus, cursor, taken, Condition::Is(0));
            }
            Op::Add => self.calculate(bus, at, Operation::Add),
            Op::Subtract => self.calculate(bus, at, Operation::Subtract),
            Op::Multiply => self.calculate(bus, at, Operation::Multiply),
            Op::Divide => self.calculate(bus, at, Operation::Divide),
            Op::And => self.calculate(bus, at, Operation::And),
            Op::Or => self.calculate(bus, at, Operation::Or),
            Op::ShiftLeft => self.calculate(bus, at, Operation::ShiftLeft),
            Op::ShiftRight => self.calculate(bus, at, Operation::ShiftRight),
            Op::LoadA => {
                let value = self.read_word(bus, self.parameter(cursor));
                bus.write(A, &mut self.a, value);
            }
            Op::LoadB => {
                let value = self.read_word(bus, self.parameter(cursor));
                bus.write(B, &mut self.b, value);
            }
            Op::LoadConstant => {
                let value = bus.constant(self.parameter(cursor).into());
                if ORIGINAL { bus.write(A, &mut self.a, value) } else { self.set_c(bus, value) }
            }
            Op::LoadZero => self.set_b(bus, 0),
            Op::LoadOne => self.set_b(bus, 1),
            Op::LoadMaximum => self.set_b(bus, Self::WORD.wrap(-1)),
            Op::ReloadA => {
                let value = bus.read(C, self.c);
                bus.write(A, &mut self.a, value);
            }
            Op::ReloadB => {
                let value = bus.read(C, self.c);
                bus.write(B, &mut self.b, value);
            }
            Op::Store => {
                let value = bus.read(C, self.c);
                self.write_word(bus, self.parameter(cursor), value as u16);
            }
            Op::Move if ORIGINAL => {
                let (from, to) = (self.parameter(cursor), self.parameter(cursor));
                let byte = bus.read(Place::cell(from.into()), self.memory[usize::from(from)].into());
                let old = std::mem::replace(&mut self.memory[usize::from(to)], byte as u8);
                bus.wrote(Place::cell(to.into()), old.into(), byte);
            }
            Op::Move => {
                let (from, to) = (self.parameter(cursor), self.parameter(cursor));
                let value = self.read_word(bus, from);
                self.write_word(bus, to, value as u16);
            }
            Op::Nothing => {}
        }
        Flow::Next
    }
}

impl<const ORIGINAL: bool> Core for Running<'_, ORIGINAL> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.pc.into()
    }

    #[inline(always)]
    fn execute<Obs: Observer>(&mut self, bus: &mut Bus<Obs>) -> Result<Flow, Blocked> {
        let opcode = self.memory[usize::from(self.pc)];
        let op = decode(opcode, ORIGINAL).ok_or(Fault::UnknownOpcode)?;
        let mut cursor = Cursor { pc: self.pc, decoded: &[] };
        let flow = self.run(op, &mut cursor, bus);
        self.pc = cursor.pc;
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        let [zero, greater] = self.flags();
        *self.stored_pc = self.pc.into();
        self.stored_registers[..7].copy_from_slice(&[
            self.a,
            self.b,
            self.c,
            zero,
            greater,
            self.overflow,
            self.divided_by_zero,
        ]);
    }
}
