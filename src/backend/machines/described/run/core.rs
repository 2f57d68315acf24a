//! The processor of a described machine: quick steps where there are any, and else the interpreter.

use super::interpreter::perform;
use super::loaded::{Cells, Loaded};
use super::quick::{self, Condition, Quick, Rule, ValueSource};
use super::step::StateBefore;
use crate::backend::vm::exec::bus::{Bus, Flow, Observer};
use crate::backend::vm::exec::engine::{Core, Processor};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Place, REGISTER_SLOTS, State};
use crate::backend::vm::word::{Calculation, Operation, Word};

/// What is known of the instruction at one address.
struct Slot {
    quick: Quick,
    rules: Box<[Rule]>,
    next: u32,
    /// How many cells of memory must be as they were assembled, and the first of them.
    cells: u32,
    first_cell: [u8; 4],
}

pub struct Compiled {
    pub loaded: Loaded,
    slots: Vec<Slot>,
    /// The address past the code, at which the machine halts.
    end: u32,
}

impl Compiled {
    pub fn new(loaded: Loaded) -> Compiled {
        let description = &*loaded.description;
        let slot = |address: usize| {
            let decoded = loaded.code[address].as_ref();
            let compiled = decoded.and_then(|decoded| quick::compile(description, decoded, address as u32));
            let (quick, rules) = compiled.unwrap_or((Quick::General, Box::default()));
            let length = decoded.map_or(0, |decoded| description.variants[decoded.variant].length);
            let cells = if loaded.is_in_memory() { length } else { 0 };
            let first_cell = loaded.image.get(address).copied().unwrap_or_default();
            Slot { quick, rules, next: address as u32 + length, cells, first_cell }
        };
        let slots: Vec<Slot> = (0..loaded.code.len()).map(slot).collect();
        let end = if loaded.is_in_memory() { u32::MAX } else { slots.len() as u32 };
        Compiled { loaded, slots, end }
    }
}

struct Running<'a> {
    compiled: &'a Compiled,
    slots: &'a [Slot],
    word: &'a Word,
    /// The bit that makes a pattern negative, or 0.
    sign: i64,
    end: u32,
    pc: u32,
    registers: &'a mut [u32; REGISTER_SLOTS],
    memory: &'a mut Cells,
    stored_pc: &'a mut u32,
}

impl Processor for Compiled {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let State { pc, registers, memory, .. } = state;
        let word = &self.loaded.description.parts.word;
        let sign = i64::from(word.signed) << (word.bits - 1);
        Running {
            compiled: self,
            slots: &self.slots,
            word,
            sign,
            end: self.end,
            pc: *pc,
            registers,
            memory: memory.as_chunks_mut().0,
            stored_pc: pc,
        }
    }
}

/// It takes the fields one by one, so that the run loop can keep the rest of `Running` in registers.
#[inline(never)]
fn interpret(
    loaded: &Loaded,
    pc: u32,
    registers: &mut [u32; REGISTER_SLOTS],
    memory: &mut Cells,
    bus: &mut Bus<impl Observer>,
) -> Result<(Flow, u32), Blocked> {
    let before = StateBefore {
        pc,
        registers,
        memory,
        input: bus.waiting_input(),
        call: bus.calls().frames().last().copied(),
    };
    Ok(perform(loaded, before, None)?.apply(pc, registers, memory, bus))
}

/// `calculation` is the step's main work; a copy counts as adding 0.
#[inline(never)]
fn follow_rules(
    rules: &[Rule],
    calculation: Calculation,
    registers: &mut [u32; REGISTER_SLOTS],
    bus: &mut Bus<impl Observer>,
) {
    let word = calculation.word;
    let exact = calculation.exact() as i64;
    let result = word.value(word.wrap(exact));
    for rule in rules {
        let holds = match rule.condition {
            Condition::Always(holds) => holds,
            Condition::Result(test) => test.holds(result),
            Condition::Exact(test) => test.holds(exact),
            Condition::Carry => Calculation { word: Word::unsigned(word.bits), ..calculation }.overflows(),
            Condition::Overflow => Calculation { word: Word::signed(word.bits), ..calculation }.overflows(),
        };
        if holds || !rule.only_sets {
            bus.write(Place::Register(rule.slot), &mut registers[usize::from(rule.slot)], holds.into());
        }
    }
}

impl Running<'_> {
    #[inline(always)]
    fn value(&self, pattern: u32) -> i64 {
        (i64::from(pattern) ^ self.sign) - self.sign
    }

    #[inline(always)]
    fn register(&self, bus: &mut Bus<impl Observer>, slot: u8) -> u32 {
        bus.read(Place::Register(slot), self.registers[usize::from(slot) % REGISTER_SLOTS])
    }

    #[inline(always)]
    fn cell(&self, bus: &mut Bus<impl Observer>, address: u32) -> u32 {
        bus.read(Place::cell(address), u32::from_le_bytes(self.memory[address as usize]))
    }

    #[inline(always)]
    fn source(&self, bus: &mut Bus<impl Observer>, source: ValueSource) -> u32 {
        match source {
            ValueSource::Cell(address) => self.cell(bus, address),
            ValueSource::Register(slot) => self.register(bus, slot),
            ValueSource::Constant(pattern) => bus.constant(pattern),
        }
    }

    #[inline(always)]
    fn set(&mut self, bus: &mut Bus<impl Observer>, slot: u8, pattern: u32) {
        bus.write(Place::Register(slot), &mut self.registers[usize::from(slot) % REGISTER_SLOTS], pattern);
    }

    #[inline(always)]
    fn flags(
        &mut self,
        bus: &mut Bus<impl Observer>,
        slot: &Slot,
        operation: Operation,
        left: u32,
        right: u32,
    ) {
        if !slot.rules.is_empty() {
            follow_rules(
                &slot.rules,
                Calculation { operation, word: *self.word, left, right },
                self.registers,
                bus,
            );
        }
    }

    #[inline(always)]
    fn copy(&mut self, bus: &mut Bus<impl Observer>, slot: &Slot, register: u8, pattern: u32) {
        self.set(bus, register, pattern);
        self.flags(bus, slot, Operation::Add, pattern, 0);
    }

    /// A sum or a difference. It overflows by less than the modulus, so wrapping needs no division.
    #[inline(always)]
    fn sum(
        &mut self,
        bus: &mut Bus<impl Observer>,
        slot: &Slot,
        operation: Operation,
        [target, left]: [u8; 2],
        right: ValueSource,
    ) {
        let word = *self.word;
        let left = self.register(bus, left);
        let right = self.source(bus, right);
        let mut value = if operation == Operation::Add {
            self.value(left) + self.value(right)
        } else {
            self.value(left) - self.value(right)
        };
        bus.calculated(Calculation { operation, word, left, right });
        if !word.holds(value) {
            value += if value < 0 { word.modulus() } else { -word.modulus() };
            bus.note_overflow(true);
        }
        self.set(bus, target, value as u32 & word.mask());
        self.flags(bus, slot, operation, left, right);
    }

    /// Whether memory still holds the instruction that `slot` was compiled from.
    #[inline(always)]
    fn is_current(&self, slot: &Slot) -> bool {
        let start = self.pc as usize;
        if slot.cells == 1 {
            return self.memory.get(start) == Some(&slot.first_cell);
        }
        let cells = start..start + slot.cells as usize;
        slot.cells == 0 || self.memory.get(cells.clone()) == self.compiled.loaded.image.get(cells)
    }

    #[inline(always)]
    fn general(&mut self, bus: &mut Bus<impl Observer>) -> Result<Flow, Blocked> {
        std::hint::cold_path();
        let (flow, next) = interpret(&self.compiled.loaded, self.pc, self.registers, self.memory, bus)?;
        self.pc = next;
        Ok(flow)
    }
}

impl Core for Running<'_> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.pc
    }

    #[inline(always)]
    fn is_past_the_end(&self) -> bool {
        self.pc >= self.end
    }

    #[inline(always)]
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let Some(slot) = self.slots.get(self.pc as usize).filter(|slot| self.is_current(slot)) else {
            return self.general(bus);
        };
        let mut next = slot.next;
        match slot.quick {
            Quick::General => return self.general(bus),
            Quick::Load { register, cell } => {
                let pattern = self.cell(bus, cell);
                self.copy(bus, slot, register, pattern);
            }
            Quick::Copy { register, source } => {
                let pattern = self.source(bus, source);
                self.copy(bus, slot, register, pattern);
            }
            Quick::Store { register, cell } => {
                let pattern = self.register(bus, register);
                let old = std::mem::replace(&mut self.memory[cell as usize], pattern.to_le_bytes());
                bus.wrote(Place::cell(cell), u32::from_le_bytes(old), pattern);
                self.flags(bus, slot, Operation::Add, pattern, 0);
            }
            Quick::Add { target, left, right } => self.sum(bus, slot, Operation::Add, [target, left], right),
            Quick::Subtract { target, left, right } => {
                self.sum(bus, slot, Operation::Subtract, [target, left], right)
            }
            Quick::Calculate { operation, target, left, right } => {
                let left = self.register(bus, left);
                let right = self.source(bus, right);
                let stored = bus.calculate(operation, *self.word, left, right).stored();
                self.set(bus, target, stored);
                self.flags(bus, slot, operation, left, right);
            }
            Quick::Compare { left, right } => {
                let left = self.register(bus, left);
                let right = self.source(bus, right);
                self.flags(bus, slot, Operation::Subtract, left, right);
            }
            Quick::Jump { target } => bus.jump(&mut next, target),
            Quick::Branch { kind, register, test, target } => {
                let taken = test.holds(self.value(self.register(bus, register)));
                bus.go(kind, &mut next, target, taken, None);
            }
        }
        self.pc = next;
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn store(self) {
        *self.stored_pc = self.pc;
    }
}

/// The same program without its quick steps. A step that is recorded runs this way, so tests of the observers
/// compare the two.
pub struct Interpreted<'a>(pub &'a Compiled);

impl Processor for Interpreted<'_> {
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        Interpreting { compiled: self.0, state }
    }
}

struct Interpreting<'a> {
    compiled: &'a Compiled,
    state: &'a mut State,
}

impl Core for Interpreting<'_> {
    fn pc(&self) -> u32 {
        self.state.pc
    }

    fn is_past_the_end(&self) -> bool {
        self.state.pc >= self.compiled.end
    }

    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let State { pc, registers, memory, .. } = self.state;
        let (flow, next) = interpret(&self.compiled.loaded, *pc, registers, memory.as_chunks_mut().0, bus)?;
        *pc = next;
        Ok(flow)
    }

    fn store(self) {}
}
