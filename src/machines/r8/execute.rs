use super::isa::{Op, WORD};
use crate::machine::Dialect;
use crate::machine::exec::bus::{Bus, Flow, Observer};
use crate::machine::exec::engine::{Core, Processor};
use crate::machine::fault::Blocked;
use crate::machine::state::{Place, REGISTER_SLOTS, State};
use crate::machine::word::Operation;

const ACC: Place = Place::Register(0);

#[derive(Clone, Copy)]
pub struct Decoded {
    pub op: Op,
    pub operand: u32,
}

pub struct Code {
    pub code: Vec<Decoded>,
    pub dialect: Dialect,
}

struct Running<'a> {
    code: &'a [Decoded],
    dialect: &'a Dialect,
    pc: usize,
    acc: u32,
    /// R0 to R7 follow the slot of ACC.
    registers: &'a mut [u32; REGISTER_SLOTS],
    home: &'a mut u32,
}

impl Processor for Code {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers, .. } = state;
        Running {
            code: &self.code,
            dialect: &self.dialect,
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
            Op::Jump => bus.jump(&mut next, decoded.operand),
            Op::JumpIfLess => {
                let less = bus.read(ACC, self.acc) == 1;
                bus.branch(
                    &mut next,
                    decoded.operand,
                    less,
                    ["ACC is 1 (the register was less)", "ACC is {}, not 1"],
                );
            }
            Op::JumpIfEqual => {
                let equal = bus.read(ACC, self.acc) == 0;
                bus.branch(&mut next, decoded.operand, equal, ["ACC is 0", "ACC is {}, not 0"]);
            }
            Op::JumpIfMore => {
                let more = bus.read(ACC, self.acc) == 2;
                bus.branch(
                    &mut next,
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
                flow = match self.dialect {
                    Dialect::Manual => bus.print(format_args!("{value}\n")),
                    Dialect::Original => bus.print(format_args!("reg[{register}] = {value}\n")),
                };
            }
            Op::Halt => {
                if *self.dialect == Dialect::Original {
                    bus.print(format_args!("\n----Virtual machine halted----\n"));
                }
                return Ok(Flow::Halt);
            }
            Op::Nothing => {}
        }
        self.pc = next;
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        (*self.home, self.registers[0]) = (self.pc as u32, self.acc);
    }
}
