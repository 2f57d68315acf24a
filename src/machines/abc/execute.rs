use super::isa::{A, B, C, D, G, MEMORY_BYTES, O, Op, Z, register_word};
use crate::machine::exec::bus::{Bus, Flow, Observer};
use crate::machine::exec::engine::{Core, Processor};
use crate::machine::fault::{Blocked, Fault};
use crate::machine::state::{Place, REGISTER_SLOTS, State};
use crate::machine::word::{Operation, Word};

/// The dialect is a type parameter, so that neither pays for the other's rules.
pub struct Cpu<const ORIGINAL: bool>;

/// The operation that an opcode byte stands for.
#[inline(always)]
pub fn decode(opcode: u8, original: bool) -> Option<Op> {
    if original { Op::decode(opcode & 0x1F).or(Some(Op::Nothing)) } else { Op::decode(opcode) }
}

struct Running<'a, const ORIGINAL: bool> {
    pc: u16,
    a: u32,
    b: u32,
    c: u32,
    /// Z and G, which only the original dialect keeps apart from C.
    latched: [u32; 2],
    overflow: u32,
    divided_by_zero: u32,
    memory: &'a mut [u8; MEMORY_BYTES],
    home: (&'a mut u32, &'a mut [u32; REGISTER_SLOTS]),
}

impl<const ORIGINAL: bool> Processor for Cpu<ORIGINAL> {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers, memory, .. } = state;
        let [a, b, c, zero, greater, overflow, divided_by_zero, ..] = *registers;
        let memory = memory.first_chunk_mut().expect("the assembler makes the whole memory");
        let latched = [zero, greater];
        Running::<ORIGINAL> {
            pc: *pc as u16,
            a,
            b,
            c,
            latched,
            overflow,
            divided_by_zero,
            memory,
            home: (pc, registers),
        }
    }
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
    fn word(&self, address: u16) -> u16 {
        match self.memory[usize::from(address)..].first_chunk() {
            Some(&bytes) => u16::from_be_bytes(bytes),
            None => u16::from_be_bytes([self.memory[MEMORY_BYTES - 1], self.memory[0]]),
        }
    }

    #[inline(always)]
    fn parameter(&mut self) -> u16 {
        self.pc = self.pc.wrapping_add(2);
        self.word(self.pc.wrapping_sub(2))
    }

    #[inline(always)]
    fn read_word(&mut self, bus: &mut Bus<impl Observer>) -> u32 {
        let address = self.parameter();
        bus.read(word_place(address), self.word(address).into())
    }

    #[inline(always)]
    fn write_word(&mut self, bus: &mut Bus<impl Observer>, value: u16) {
        let address = self.parameter();
        bus.wrote(word_place(address), self.word(address).into(), value.into());
        match self.memory[usize::from(address)..].first_chunk_mut() {
            Some(bytes) => *bytes = value.to_be_bytes(),
            None => [self.memory[MEMORY_BYTES - 1], self.memory[0]] = value.to_be_bytes(),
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
        self.latched = new;
    }

    #[inline(always)]
    fn set_b(&mut self, bus: &mut Bus<impl Observer>, constant: u32) {
        let value = bus.constant(constant);
        bus.write(B, &mut self.b, value);
    }

    #[inline(always)]
    fn calculate(&mut self, bus: &mut Bus<impl Observer>, operation: Operation) {
        let shifts = matches!(operation, Operation::ShiftLeft | Operation::ShiftRight);
        let (left, right) = (bus.read(A, self.a), if shifts { 1 } else { bus.read(B, self.b) });
        if operation == Operation::Divide && right == 0 {
            bus.zero_division(self.pc.wrapping_sub(1).into());
            return bus.write(D, &mut self.divided_by_zero, 1);
        }
        let calculation = bus.calculate(operation, Self::WORD, left, right);
        self.set_c(bus, calculation.stored());
        if !(ORIGINAL && operation == Operation::Multiply) {
            bus.write(O, &mut self.overflow, calculation.overflows().into());
        }
        bus.write(D, &mut self.divided_by_zero, 0);
    }

    #[inline(always)]
    fn branch(&mut self, bus: &mut Bus<impl Observer>, taken: bool, reasons: [&'static str; 2]) {
        let target = self.parameter().into();
        bus.branch(&mut self.pc, target, taken, reasons);
    }

    /// Reads Z or G. Where they follow C, that is a look at C as well.
    #[inline(always)]
    fn test_result(&self, bus: &mut Bus<impl Observer>, flag: Place) -> bool {
        if !ORIGINAL {
            bus.read(C, self.c);
        }
        bus.read(flag, self.flags()[usize::from(flag == G)]) != 0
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
        self.pc = self.pc.wrapping_add(1);
        match op {
            Op::Stop => {
                self.pc = self.pc.wrapping_sub(1);
                return Ok(Flow::Halt);
            }
            Op::Jump => {
                let target = self.parameter().into();
                bus.jump(&mut self.pc, target);
            }
            Op::JumpIfPositive => {
                let taken = self.test_result(bus, G);
                self.branch(
                    bus,
                    taken,
                    if ORIGINAL { ["G is set", "G is clear"] } else { ["C is {}, above 0", "C is 0"] },
                );
            }
            Op::JumpIfZero => {
                let taken = self.test_result(bus, Z);
                self.branch(
                    bus,
                    taken,
                    if ORIGINAL { ["Z is set", "Z is clear"] } else { ["C is 0", "C is {}, not 0"] },
                );
            }
            Op::JumpIfOverflow => {
                let taken = bus.read(O, self.overflow) != 0;
                self.branch(bus, taken, ["O is set", "O is clear"]);
            }
            Op::JumpUnlessOverflow => {
                let taken = bus.read(O, self.overflow) == 0;
                self.branch(bus, taken, ["O is clear", "O is set"]);
            }
            Op::Add => self.calculate(bus, Operation::Add),
            Op::Subtract => self.calculate(bus, Operation::Subtract),
            Op::Multiply => self.calculate(bus, Operation::Multiply),
            Op::Divide => self.calculate(bus, Operation::Divide),
            Op::And => self.calculate(bus, Operation::And),
            Op::Or => self.calculate(bus, Operation::Or),
            Op::ShiftLeft => self.calculate(bus, Operation::ShiftLeft),
            Op::ShiftRight => self.calculate(bus, Operation::ShiftRight),
            Op::LoadA => {
                let value = self.read_word(bus);
                bus.write(A, &mut self.a, value);
            }
            Op::LoadB => {
                let value = self.read_word(bus);
                bus.write(B, &mut self.b, value);
            }
            Op::LoadConstant => {
                let value = bus.constant(self.parameter().into());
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
                self.write_word(bus, value as u16);
            }
            Op::Move if ORIGINAL => {
                let (from, to) = (self.parameter(), self.parameter());
                let byte = bus.read(Place::cell(from.into()), self.memory[usize::from(from)].into());
                let old = std::mem::replace(&mut self.memory[usize::from(to)], byte as u8);
                bus.wrote(Place::cell(to.into()), old.into(), byte);
            }
            Op::Move => {
                let value = self.read_word(bus);
                self.write_word(bus, value as u16);
            }
            Op::Nothing => {}
        }
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn store(self) {
        let [zero, greater] = self.flags();
        *self.home.0 = self.pc.into();
        self.home.1[..7].copy_from_slice(&[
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
