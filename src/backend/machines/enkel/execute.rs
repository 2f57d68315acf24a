use super::isa::{CELLS, Op, WORD};
use crate::backend::vm::exec::bus::{Bus, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::state::{Place, State};
use crate::backend::vm::word::Operation;

const AKK: Place = Place::Register(0);

#[derive(Clone, Copy, Default)]
pub struct Decoded {
    pub op: Op,
    pub operand: u32,
    /// The operand again, where it names a cell.
    pub cell: u8,
}

pub struct Code(pub Vec<Decoded>);

pub struct Running<'a> {
    pub code: &'a [Decoded],
    pub pc: usize,
    pub akk: u32,
    pub memory: &'a mut [u8; CELLS],
    pub home: (&'a mut u32, &'a mut u32),
}

impl<'a> Running<'a> {
    #[inline(always)]
    pub fn new(code: &'a Code, state: &'a mut State) -> Self {
        let State { pc, registers: [akk, ..], memory, .. } = state;
        let memory = memory.first_chunk_mut().expect("the assembler makes the whole memory");
        Running { code: &code.0, pc: *pc as usize, akk: *akk, memory, home: (pc, akk) }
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
            Op::Jump => bus.jump(next, decoded.operand),
            Op::JumpIfZero => {
                let zero = bus.read(AKK, self.akk) == 0;
                bus.branch(next, decoded.operand, zero, ["AKK is 0", "AKK is {}, not 0"]);
            }
            Op::JumpUnlessZero => {
                let other = bus.read(AKK, self.akk) != 0;
                bus.branch(next, decoded.operand, other, ["AKK is {}, not 0", "AKK is 0"]);
            }
            Op::JumpIfPositive => {
                let positive = bus.read(AKK, self.akk) > 0;
                bus.branch(next, decoded.operand, positive, ["AKK is {}, above 0", "AKK is 0"]);
            }
            Op::Stop => {
                // A halted machine stays at its last instruction.
                *next -= 1;
                return Ok(Flow::Halt);
            }
            Op::Read => {
                let character = bus.read_character(WORD)?;
                self.write_cell(bus, decoded.cell, character);
            }
            Op::Write => {
                let character = char::from(self.read_cell(bus, decoded.cell) as u8);
                return Ok(bus.print(format_args!("{character}")));
            }
            Op::Show => {
                let value = bus.read(AKK, self.akk);
                return Ok(bus.print(format_args!("{value}\n")));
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
        *self.home.0 = self.pc as u32;
        *self.home.1 = self.akk;
    }
}
