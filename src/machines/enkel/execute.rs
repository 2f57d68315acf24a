use super::isa::{CELLS, Op, WORD};
use crate::machine::exec::bus::{Bus, Flow, Observer};
use crate::machine::exec::engine::{Core, Processor};
use crate::machine::fault::{Blocked, Fault};
use crate::machine::state::{Place, State};
use crate::machine::word::Operation;

const AKK: Place = Place::Register(0);

#[derive(Clone, Copy)]
pub struct Decoded {
    pub op: Op,
    pub operand: u32,
    /// The operand again, where it names a cell.
    pub cell: u8,
}

pub struct Code(pub Vec<Decoded>);

struct Running<'a> {
    code: &'a [Decoded],
    pc: usize,
    akk: u32,
    memory: &'a mut [u8; CELLS],
    home: (&'a mut u32, &'a mut u32),
}

impl Processor for Code {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers: [akk, ..], memory, .. } = state;
        let memory = memory.first_chunk_mut().expect("the assembler makes the whole memory");
        Running { code: &self.0, pc: *pc as usize, akk: *akk, memory, home: (pc, akk) }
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
            Op::Set | Op::Clear => {
                let value = bus.constant(decoded.operand);
                self.set_akk(bus, value);
            }
            Op::Load => {
                let value = self.read_cell(bus, decoded.cell);
                self.set_akk(bus, value);
            }
            Op::Store => {
                let value = bus.read(AKK, self.akk);
                self.write_cell(bus, decoded.cell, value);
            }
            Op::Add => self.calculate(bus, Operation::Add, decoded.cell),
            Op::Subtract => self.calculate(bus, Operation::Subtract, decoded.cell),
            Op::Multiply => self.calculate(bus, Operation::Multiply, decoded.cell),
            Op::Divide if self.memory[usize::from(decoded.cell)] == 0 => {
                return Err(Fault::DivisionByZero.into());
            }
            Op::Divide => self.calculate(bus, Operation::Divide, decoded.cell),
            Op::Jump => bus.jump(&mut next, decoded.operand),
            Op::JumpIfZero => {
                let zero = bus.read(AKK, self.akk) == 0;
                bus.branch(&mut next, decoded.operand, zero, ["AKK is 0", "AKK is {}, not 0"]);
            }
            Op::JumpUnlessZero => {
                let other = bus.read(AKK, self.akk) != 0;
                bus.branch(&mut next, decoded.operand, other, ["AKK is {}, not 0", "AKK is 0"]);
            }
            Op::JumpIfPositive => {
                let positive = bus.read(AKK, self.akk) > 0;
                bus.branch(&mut next, decoded.operand, positive, ["AKK is {}, above 0", "AKK is 0"]);
            }
            Op::Stop => return Ok(Flow::Halt),
            Op::Read => {
                let character = bus.read_character(WORD)?;
                self.write_cell(bus, decoded.cell, character);
            }
            Op::Write => {
                let character = char::from(self.read_cell(bus, decoded.cell) as u8);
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
        (*self.home.0, *self.home.1) = (self.pc as u32, self.akk);
    }
}
