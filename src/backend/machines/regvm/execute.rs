use super::isa::{N, Op, REGISTERS, WORD, Z};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::{Bus, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};
use crate::backend::vm::word::Operation;

#[derive(Clone, Copy, Default)]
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

pub struct Running<'a> {
    pub code: &'a [Decoded],
    dialect: &'a Dialect,
    pub pc: usize,
    /// Z is set where this is 0, and N where `signed` is negative. So a result is kept as it is, and the
    /// flags are worked out only when something looks at them.
    tested: u32,
    signed: u32,
    /// A to D, then the homes of the flags.
    registers: &'a mut [u32; REGISTER_SLOTS],
    home: &'a mut u32,
}

impl<'a> Running<'a> {
    #[inline(always)]
    pub fn new(code: &'a Code, state: &'a mut State) -> Self {
        let State { pc, registers, .. } = state;
        Running {
            code: &code.code,
            dialect: &code.dialect,
            pc: *pc as usize,
            tested: (registers[4] == 0).into(),
            signed: registers[5] << 31,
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
        self.set_zero_by(bus, result);
        let old = self.negative();
        self.signed = result;
        bus.wrote(N, old, self.negative());
    }

    #[inline(always)]
    fn zero(&self) -> u32 {
        (self.tested == 0).into()
    }

    #[inline(always)]
    fn negative(&self) -> u32 {
        self.signed >> 31
    }

    #[inline(always)]
    fn set_zero_by(&mut self, bus: &mut Bus<impl Observer>, tested: u32) {
        let old = self.zero();
        self.tested = tested;
        bus.wrote(Z, old, self.zero());
    }

    /// `next` starts as the number of the instruction after this one.
    #[inline(always)]
    pub fn run(
        &mut self,
        bus: &mut Bus<impl Observer>,
        op: Op,
        decoded: &Decoded,
        next: &mut usize,
    ) -> Result<Flow, Blocked> {
        match op {
            Op::Move => {
                let value = self.value(bus, decoded);
                self.write(bus, decoded.register, value);
            }
            Op::Add => self.calculate(bus, Operation::Add, decoded),
            Op::Subtract => self.calculate(bus, Operation::Subtract, decoded),
            Op::Multiply => self.calculate(bus, Operation::Multiply, decoded),
            Op::Compare => {
                let equal = self.result(bus, Operation::Equal, decoded);
                self.set_zero_by(bus, equal ^ 1);
            }
            Op::Jump => bus.jump(next, decoded.number),
            Op::JumpIfZero => {
                let zero = bus.read(Z, self.zero()) != 0;
                bus.branch(next, decoded.number, zero, ["Z is set", "Z is clear"]);
            }
            Op::Print => {
                let value = WORD.value(self.read(bus, decoded.register));
                let name = REGISTERS[usize::from(decoded.register % 4)];
                return Ok(match self.dialect {
                    Dialect::Manual => bus.print(format_args!("{value}\n")),
                    Dialect::Original => bus.print(format_args!("Register {name}: {value}\n")),
                });
            }
        }
        Ok(Flow::Next)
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
        let mut next = self.pc + 1;
        let flow = self.run(bus, decoded.op, decoded, &mut next)?;
        self.pc = next;
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        *self.home = self.pc as u32;
        self.registers[4] = self.zero();
        self.registers[5] = self.negative();
    }
}
