//! Runs the machines whose program is a list of numbered instructions, kept apart from their data.

use std::ops::Range;

use crate::backend::assembler::numbered::{Argument, Assembler};
use crate::backend::assembler::places::PlaceRules;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::architecture::Architecture;
use crate::backend::vm::exec::bus::{Bus, Condition, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::exec::threaded::decoder::{Decoder, Threadable};
use crate::backend::vm::exec::threaded::engine::Threaded;
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};
use crate::backend::vm::{Assembly, Definition, Dialect, Settings};

/// What sets one such machine apart from the others. It has `CELLS` bytes of data.
pub trait InstructionSet<const CELLS: usize = 0>: Definition + Sized + 'static {
    type Op: Copy + PartialEq + Send + Sync;

    const RULES: PlaceRules;
    /// As in [`Threadable`].
    const LEADERS: &[Self::Op];
    const FOLLOWERS: &[Self::Op];

    /// Without an opcode it is a filler, for a number that has no instruction.
    fn decode(opcode: Option<u8>, arguments: [Argument; 2]) -> Self::Op;

    /// Runs one instruction, or changes nothing and says why not.
    fn execute(
        op: Self::Op,
        operands: &[u32; 2],
        cpu: &mut Cpu<impl Observer, CELLS>,
    ) -> Result<Flow, Blocked>;

    /// Makes [`Cpu::pinned`]. By default it is the accumulator, in the first slot.
    #[inline(always)]
    fn load_pinned(registers: &[u32; REGISTER_SLOTS]) -> u32 {
        registers[0]
    }

    #[inline(always)]
    fn store_pinned(registers: &mut [u32; REGISTER_SLOTS], pinned: u32) {
        registers[0] = pinned;
    }
}

/// The body of [`Definition::assemble`].
pub fn assemble<const CELLS: usize, M: InstructionSet<CELLS>>(
    machine: &M,
    architecture: Architecture,
    lines: &[String],
    settings: Settings,
    diagnostics: &mut Diagnostics,
) -> Assembly {
    let assembler = Assembler { machine, word: architecture.word, settings, rules: &M::RULES };
    let (code, listing) = assembler.assemble(lines, diagnostics);
    let decode = |(opcode, arguments)| (M::decode(opcode, arguments), arguments.map(|given| given.number));
    let code = Code::<M, CELLS> { list: code.into_iter().map(decode).collect(), dialect: settings.dialect };
    let initial = State { pc: settings.first_line, memory: vec![0; CELLS], ..State::default() };
    Assembly { architecture, listing, initial, engine: Box::new(Threaded::new(code)) }
}

/// The machine during one instruction. Its methods tell the bus of what they read and write.
pub struct Cpu<'a, 'b, 'p, O, const CELLS: usize = 0> {
    pub bus: &'a mut Bus<'b, 'p, O>,
    pub dialect: &'a Dialect,
    /// The busiest register, which stays out of `registers` while the machine runs.
    pub pinned: u32,
    pub memory: &'a mut [u8; CELLS],
    registers: &'a mut [u32; REGISTER_SLOTS],
    next: usize,
}

impl<O: Observer, const CELLS: usize> Cpu<'_, '_, '_, O, CELLS> {
    #[inline(always)]
    pub fn accumulator(&mut self) -> u32 {
        self.bus.read(Place::Register(0), self.pinned)
    }

    #[inline(always)]
    pub fn set_accumulator(&mut self, value: u32) {
        self.bus.write(Place::Register(0), &mut self.pinned, value);
    }

    #[inline(always)]
    pub fn register(&mut self, slot: u8) -> u32 {
        self.bus.read(Place::Register(slot), self.registers[usize::from(slot)])
    }

    #[inline(always)]
    pub fn set_register(&mut self, slot: u8, value: u32) {
        self.bus.write(Place::Register(slot), &mut self.registers[usize::from(slot)], value);
    }

    #[inline(always)]
    pub fn cell(&mut self, address: u8) -> u32 {
        self.bus.read(Place::cell(address.into()), self.memory[usize::from(address)].into())
    }

    #[inline(always)]
    pub fn set_cell(&mut self, address: u8, value: u32) {
        let old = std::mem::replace(&mut self.memory[usize::from(address)], value as u8);
        self.bus.wrote(Place::cell(address.into()), old.into(), value);
    }

    #[inline(always)]
    pub fn jump(&mut self, target: u32) {
        self.bus.jump(&mut self.next, target);
    }

    /// Jumps if the accumulator meets the condition.
    #[inline(always)]
    pub fn jump_if(&mut self, target: u32, condition: Condition) {
        let taken = condition.holds(self.accumulator());
        self.branch(target, taken, condition);
    }

    #[inline(always)]
    pub fn branch(&mut self, target: u32, taken: bool, condition: Condition) {
        self.bus.branch(&mut self.next, target, taken, condition);
    }

    /// A halted machine stays at its last instruction.
    #[inline(always)]
    pub fn halt(&mut self) -> Flow {
        self.next -= 1;
        Flow::Halt
    }
}

struct Code<M: InstructionSet<CELLS>, const CELLS: usize> {
    list: Vec<(M::Op, [u32; 2])>,
    dialect: Dialect,
}

struct Running<'a, M: InstructionSet<CELLS>, const CELLS: usize> {
    code: &'a [(M::Op, [u32; 2])],
    dialect: &'a Dialect,
    pc: usize,
    pinned: u32,
    registers: &'a mut [u32; REGISTER_SLOTS],
    memory: &'a mut [u8; CELLS],
    stored_pc: &'a mut u32,
}

impl<M: InstructionSet<CELLS>, const CELLS: usize> Threadable for Code<M, CELLS> {
    type Op = M::Op;
    type Operands = [u32; 2];
    type Pinned = u32;
    type Running<'a> = Running<'a, M, CELLS>;

    const LEADERS: &'static [M::Op] = M::LEADERS;
    const FOLLOWERS: &'static [M::Op] = M::FOLLOWERS;
    const CODE_CELL_BYTES: Option<usize> = None;

    #[inline(always)]
    fn start<'a>(&'a self, state: &'a mut State) -> Self::Running<'a> {
        let State { pc, registers, memory, .. } = state;
        Running {
            code: &self.list,
            dialect: &self.dialect,
            pc: *pc as usize,
            pinned: M::load_pinned(registers),
            registers,
            memory: memory.first_chunk_mut().expect("`assemble` makes the whole memory"),
            stored_pc: pc,
        }
    }
}

impl<M: InstructionSet<CELLS>, const CELLS: usize> Running<'_, M, CELLS> {
    #[inline(always)]
    fn cpu<'a, 'b, 'p, O>(
        &'a mut self,
        bus: &'a mut Bus<'b, 'p, O>,
        pc: usize,
        pinned: u32,
    ) -> Cpu<'a, 'b, 'p, O, CELLS> {
        Cpu {
            bus,
            dialect: self.dialect,
            pinned,
            memory: self.memory,
            registers: self.registers,
            next: pc + 1,
        }
    }
}

impl<M: InstructionSet<CELLS>, const CELLS: usize> Core for Running<'_, M, CELLS> {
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
        let (op, ref operands) = self.code[self.pc];
        let mut cpu = self.cpu(bus, self.pc, self.pinned);
        let flow = M::execute(op, operands, &mut cpu)?;
        (self.pc, self.pinned) = (cpu.next, cpu.pinned);
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        *self.stored_pc = self.pc as u32;
        M::store_pinned(self.registers, self.pinned);
    }
}

impl<M: InstructionSet<CELLS>, const CELLS: usize> Decoder<Code<M, CELLS>> for Running<'_, M, CELLS> {
    #[inline(always)]
    fn code(&self) -> Range<u32> {
        0..self.code.len() as u32
    }

    fn decode(&self, address: u32) -> Option<(M::Op, [u32; 2])> {
        self.code.get(address as usize).copied()
    }

    #[inline(always)]
    fn pinned(&self) -> u32 {
        self.pinned
    }

    #[inline(always)]
    fn resume(&mut self, pc: u32, pinned: u32) {
        (self.pc, self.pinned) = (pc as usize, pinned);
    }

    #[inline(always)]
    fn perform(
        &mut self,
        op: M::Op,
        operands: &[u32; 2],
        address: u32,
        pinned: u32,
        bus: &mut Bus<impl Observer>,
    ) -> Option<u32> {
        let mut cpu = self.cpu(bus, address as usize, pinned);
        M::execute(op, operands, &mut cpu).ok()?;
        Some(cpu.pinned)
    }
}
