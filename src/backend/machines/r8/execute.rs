use super::isa::{Op, WORD};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::{Bus, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};
use crate::backend::vm::word::Operation;

const ACC: Place = Place::Register(0);

#[derive(Clone, Copy, Default)]
pub struct Decoded {
    pub op: Op,
    pub operand: u32,
}

pub struct Code {
    pub code: Vec<Decoded>,
    pub dialect: Dialect,
}

pub struct Running<'a> {
    pub code: &'a [Decoded],
    pub dialect: &'a Dialect,
    pub pc: usize,
    pub acc: u32,
    /// R0 to R7 follow the slot of ACC.
    pub registers: &'a mut [u32; REGISTER_SLOTS],
    pub home: &'a mut u32,
}

impl<'a> Running<'a> {
    #[inline(always)]
    pub fn new(code: &'a Code, state: &'a mut State) -> Self {
        let State { pc, registers, .. } = state;
        Running {
            code: &code.code,
            dialect: &code.dialect,
            pc: *pc as usize,
            acc: registers[0],
            registers,
            home: pc,
        }
    }
}

#[inline(always)]
fn slot(register: u32) -> u8 {
    1 + (register % 8) as u8
}

impl Running<'_> {
    #[inline(always)]
    fn read(&self, bus: &mut Bus<impl Observer>, register: u32) -> u32 {
        bus.read(Place::Register(slot(register)), self.registers[usize::from(slot(register))])
    }

    #[inline(always)]
    fn calculate(&mut self, bus: &mut Bus<impl Observer>, operation: Operation, register: u32) {
        let (left, right) = (bus.read(ACC, self.acc), self.read(bus, register));
        let result = bus.calculate(operation, WORD, left, right).stored();
        bus.write(ACC, &mut self.acc, result);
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
            Op::Set => {
                let value = bus.constant(decoded.operand);
                bus.write(ACC, &mut self.acc, value);
            }
            Op::Store => {
                let value = bus.read(ACC, self.acc);
                bus.write(
                    Place::Register(slot(decoded.operand)),
                    &mut self.registers[usize::from(slot(decoded.operand))],
                    value,
                );
            }
            Op::Load => {
                let value = self.read(bus, decoded.operand);
                bus.write(ACC, &mut self.acc, value);
            }
            Op::Add => self.calculate(bus, Operation::Add, decoded.operand),
            Op::Subtract => self.calculate(bus, Operation::Subtract, decoded.operand),
            Op::Compare => self.calculate(bus, Operation::Order, decoded.operand),
            Op::Jump => bus.jump(next, decoded.operand),
            Op::JumpIfLess => {
                let less = bus.read(ACC, self.acc) == 1;
                bus.branch(
                    next,
                    decoded.operand,
                    less,
                    ["ACC is 1 (the register was less)", "ACC is {}, not 1"],
                );
            }
            Op::JumpIfEqual => {
                let equal = bus.read(ACC, self.acc) == 0;
                bus.branch(next, decoded.operand, equal, ["ACC is 0", "ACC is {}, not 0"]);
            }
            Op::JumpIfMore => {
                let more = bus.read(ACC, self.acc) == 2;
                bus.branch(
                    next,
                    decoded.operand,
                    more,
                    ["ACC is 2 (the register was more)", "ACC is {}, not 2"],
                );
            }
            Op::Input => {
                let value = bus.read_number(WORD)?;
                bus.write(ACC, &mut self.acc, value);
            }
            Op::Output => {
                let (register, value) = (decoded.operand, self.read(bus, decoded.operand));
                return Ok(match self.dialect {
                    Dialect::Manual => bus.print(format_args!("{value}\n")),
                    Dialect::Original => bus.print(format_args!("reg[{register}] = {value}\n")),
                });
            }
            Op::Halt => {
                if *self.dialect == Dialect::Original {
                    bus.print(format_args!("\n----Virtual machine halted----\n"));
                }
                // A halted machine stays at its last instruction.
                *next -= 1;
                return Ok(Flow::Halt);
            }
            Op::Nothing => {}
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
        self.registers[0] = self.acc;
    }
}
