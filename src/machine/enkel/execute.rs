use super::{CELLS, Op, WORD};
use crate::machine::bus::{Bus, Flow, Observer};
use crate::machine::engine::{Core, Processor};
use crate::machine::fault::{Blocked, Fault};
use crate::machine::state::{Place, State};
use crate::machine::word::Operation;

const AKK: Place = Place::Register(0);

#[derive(Clone, Copy)]
pub struct Decoded {
    pub op: Op,
    pub operand: u32,
}

pub struct Code(pub Vec<Decoded>);

struct Running<'a> {
    code: &'a [Decoded],
    pc: u32,
    akk: u32,
    memory: &'a mut [u8; CELLS],
    home: (&'a mut u32, &'a mut u32),
}

impl Processor for Code {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers: [akk, ..], memory, .. } = state;
        let memory = memory.first_chunk_mut().expect("the assembler makes the whole memory");
        Running { code: &self.0, pc: *pc, akk: *akk, memory, home: (pc, akk) }
    }
}

impl Running<'_> {
    #[inline(always)]
    fn read_cell(&self, bus: &mut Bus<impl Observer>, cell: u8) -> u32 {
        bus.read(Place::cell(cell.into()), self.memory[usize::from(cell)].into())
    }

    #[inline(always)]
    fn write_cell(&mut self, bus: &mut Bus<impl Observer>, cell: u8, value: u32) {
        let old = std::mem::replace(&mut self.memory[usize::from(cell)], value as u8);
        bus.wrote(Place::cell(cell.into()), old.into(), value);
    }

    #[inline(always)]
    fn set_akk(&mut self, bus: &mut Bus<impl Observer>, value: u32) {
        bus.write(AKK, &mut self.akk, value);
    }

    #[inline(always)]
    fn calculate(&mut self, bus: &mut Bus<impl Observer>, operation: Operation, cell: u8) {
        let (left, right) = (bus.read(AKK, self.akk), self.read_cell(bus, cell));
        let result = bus.calculate(operation, WORD, left, right).stored();
        self.set_akk(bus, result);
    }
}

impl Core for Running<'_> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.pc
    }

    #[inline(always)]
    fn is_past_the_end(&self) -> bool {
        self.pc as usize >= self.code.len()
    }

    #[inline(always)]
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let Decoded { op, operand } = self.code[self.pc as usize];
        let (cell, mut next, mut flow) = (operand as u8, self.pc + 1, Flow::Next);
        match op {
            Op::Set | Op::Clear => {
                let value = bus.constant(operand);
                self.set_akk(bus, value);
            }
            Op::Load => {
                let value = self.read_cell(bus, cell);
                self.set_akk(bus, value);
            }
            Op::Store => {
                let value = bus.read(AKK, self.akk);
                self.write_cell(bus, cell, value);
            }
            Op::Add => self.calculate(bus, Operation::Add, cell),
            Op::Subtract => self.calculate(bus, Operation::Subtract, cell),
            Op::Multiply => self.calculate(bus, Operation::Multiply, cell),
            Op::Divide if self.memory[usize::from(cell)] == 0 => return Err(Fault::DivisionByZero.into()),
            Op::Divide => self.calculate(bus, Operation::Divide, cell),
            Op::Jump => bus.jump(&mut next, operand),
            Op::JumpIfZero => {
                let zero = bus.read(AKK, self.akk) == 0;
                bus.branch(&mut next, operand, zero, ["AKK is 0", "AKK is {}, not 0"]);
            }
            Op::JumpUnlessZero => {
                let other = bus.read(AKK, self.akk) != 0;
                bus.branch(&mut next, operand, other, ["AKK is {}, not 0", "AKK is 0"]);
            }
            Op::JumpIfPositive => {
                let positive = bus.read(AKK, self.akk) > 0;
                bus.branch(&mut next, operand, positive, ["AKK is {}, above 0", "AKK is 0"]);
            }
            Op::Stop => return Ok(Flow::Halt),
            Op::Read => {
                let character = bus.read_character(WORD)?;
                self.write_cell(bus, cell, character);
            }
            Op::Write => {
                let character = char::from(self.read_cell(bus, cell) as u8);
                flow = bus.print(format_args!("{character}"));
            }
            Op::Show => {
                let value = bus.read(AKK, self.akk);
                flow = bus.print(format_args!("{value}\n"));
            }
        }
        self.pc = next;
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        (*self.home.0, *self.home.1) = (self.pc, self.akk);
    }
}
