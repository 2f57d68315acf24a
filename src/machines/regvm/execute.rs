use super::isa::{N, Op, REGISTERS, WORD, Z};
use crate::machine::Dialect;
use crate::machine::exec::bus::{Bus, Flow, Observer};
use crate::machine::exec::engine::{Core, Processor};
use crate::machine::fault::Blocked;
use crate::machine::state::{Place, REGISTER_SLOTS, State};
use crate::machine::word::Operation;

#[derive(Clone, Copy)]
pub struct Decoded {
    pub op: Op,
    pub register: u8,
    /// The register that the value is in, unless it is `number`.
    pub source: Option<u8>,
    /// A constant, or the target of a jump.
    pub number: u32,
}

pub struct Code {
    pub code: Vec<Decoded>,
    pub dialect: Dialect,
}

struct Running<'a> {
    code: &'a [Decoded],
    dialect: &'a Dialect,
    pc: usize,
    zero: u32,
    negative: u32,
    /// A to D, then the homes of the flags.
    registers: &'a mut [u32; REGISTER_SLOTS],
    home: &'a mut u32,
}

impl Processor for Code {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers, .. } = state;
        let (zero, negative) = (registers[4], registers[5]);
        Running {
            code: &self.code,
            dialect: &self.dialect,
            pc: *pc as usize,
            zero,
            negative,
            registers,
            home: pc,
        }
    }
}

impl Running<'_> {
    #[inline(always)]
    fn read(&self, bus: &mut Bus<impl Observer>, register: u8) -> u32 {
        bus.read(Place::Register(register), self.registers[usize::from(register % 4)])
    }

    #[inline(always)]
    fn write(&mut self, bus: &mut Bus<impl Observer>, register: u8, value: u32) {
        bus.write(Place::Register(register), &mut self.registers[usize::from(register % 4)], value);
    }

    #[inline(always)]
    fn value(&self, bus: &mut Bus<impl Observer>, decoded: &Decoded) -> u32 {
        match decoded.source {
            Some(register) => self.read(bus, register),
            None => bus.constant(decoded.number),
        }
    }

    #[inline(always)]
    fn result(&self, bus: &mut Bus<impl Observer>, operation: Operation, decoded: &Decoded) -> u32 {
        let (left, right) = (self.read(bus, decoded.register), self.value(bus, decoded));
        bus.calculate(operation, WORD, left, right).stored()
    }

    #[inline(always)]
    fn calculate(&mut self, bus: &mut Bus<impl Observer>, operation: Operation, decoded: &Decoded) {
        let result = self.result(bus, operation, decoded);
        self.write(bus, decoded.register, result);
        bus.write(Z, &mut self.zero, (result == 0).into());
        bus.write(N, &mut self.negative, (WORD.value(result) < 0).into());
    }
}

impl Core for Running<'_> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.pc as u32
    }

    #[inline(always)]
    fn is_past_the_end(&self) -> bool {
        self.pc >= self.code.len()
    }

    #[inline(always)]
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let decoded = &self.code[self.pc];
        let (mut next, mut flow) = (self.pc + 1, Flow::Next);
        match decoded.op {
            Op::Move => {
                let value = self.value(bus, decoded);
                self.write(bus, decoded.register, value);
            }
            Op::Add => self.calculate(bus, Operation::Add, decoded),
            Op::Subtract => self.calculate(bus, Operation::Subtract, decoded),
            Op::Multiply => self.calculate(bus, Operation::Multiply, decoded),
            Op::Compare => {
                let equal = self.result(bus, Operation::Equal, decoded);
                bus.write(Z, &mut self.zero, equal);
            }
            Op::Jump => bus.jump(&mut next, decoded.number),
            Op::JumpIfZero => {
                let zero = bus.read(Z, self.zero) != 0;
                bus.branch(&mut next, decoded.number, zero, ["Z is set", "Z is clear"]);
            }
            Op::Print => {
                let value = WORD.value(self.read(bus, decoded.register));
                let name = REGISTERS[usize::from(decoded.register % 4)];
                flow = match self.dialect {
                    Dialect::Manual => bus.print(format_args!("{value}\n")),
                    Dialect::Original => bus.print(format_args!("Register {name}: {value}\n")),
                };
            }
        }
        self.pc = next;
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        (*self.home, self.registers[4], self.registers[5]) = (self.pc as u32, self.zero, self.negative);
    }
}
