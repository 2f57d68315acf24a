use super::isa::{CODE_START, IP_WORD, Op, SP_WORD, STACK_BASE, WORD};
use crate::machine::Dialect;
use crate::machine::calls::Frame;
use crate::machine::exec::bus::{Bus, Flow, Observer};
use crate::machine::exec::engine::{Core, Processor};
use crate::machine::fault::{Blocked, Fault};
use crate::machine::instruction::Control;
use crate::machine::state::{Place, State};
use crate::machine::word::Operation;

pub struct Cpu {
    /// The stack may not grow below this address.
    pub data_end: u32,
    pub dialect: Dialect,
}

/// IP and SP are words of memory. The fields are copies for speed, which each change is written through.
struct Running<'a> {
    cpu: &'a Cpu,
    ip: u32,
    sp: u32,
    words: &'a mut [[u8; 4]],
    home: &'a mut u32,
}

impl Processor for Cpu {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let words = state.memory.as_chunks_mut().0;
        // Every image has all its data words. Said this way, the compiler knows it too, and drops the
        // bounds checks of the stack and of short operands.
        let length = words.len().max(CODE_START as usize);
        let words = &mut words[..length];
        let [ip, sp] = [IP_WORD, SP_WORD].map(|address| u32::from_le_bytes(words[address as usize]));
        Running { cpu: self, ip, sp, words, home: &mut state.pc }
    }
}

/// Each method checks all that can fault before it changes anything.
impl Running<'_> {
    #[inline(always)]
    fn peek(&self, address: u32) -> Result<u32, Fault> {
        let Some(&word) = self.words.get(address as usize) else {
            std::hint::cold_path();
            return Err(Fault::OutsideMemory);
        };
        Ok(u32::from_le_bytes(word))
    }

    #[inline(always)]
    fn read(&self, bus: &mut Bus<impl Observer>, address: u32) -> Result<u32, Fault> {
        Ok(bus.read(Place::cell(address), self.peek(address)?))
    }

    #[inline(always)]
    fn poke(&mut self, bus: &mut Bus<impl Observer>, address: u32, value: u32) -> Result<(), Fault> {
        bus.wrote(Place::cell(address), self.peek(address)?, value);
        self.words[address as usize] = value.to_le_bytes();
        Ok(())
    }

    #[inline(always)]
    fn write(&mut self, bus: &mut Bus<impl Observer>, address: u32, value: u32) -> Result<(), Fault> {
        self.poke(bus, address, value)?;
        if address <= SP_WORD {
            std::hint::cold_path();
            self.sp = self.peek(SP_WORD)?;
            self.ip = if address == IP_WORD { value } else { self.ip };
        }
        Ok(())
    }

    #[inline(always)]
    fn move_sp(&mut self, bus: &mut Bus<impl Observer>, sp: u32) {
        bus.advanced(Place::cell(SP_WORD), std::mem::replace(&mut self.sp, sp), sp);
        self.words[SP_WORD as usize] = sp.to_le_bytes();
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut Bus<impl Observer>, value: u32) -> Result<(), Fault> {
        if self.sp < self.cpu.data_end {
            return Err(Fault::FullStack);
        }
        self.poke(bus, self.sp, value)?;
        self.move_sp(bus, self.sp - 1);
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self, bus: &mut Bus<impl Observer>) -> Result<u32, Fault> {
        if self.sp >= STACK_BASE {
            return Err(Fault::EmptyStack);
        }
        let value = self.read(bus, self.sp + 1)?;
        self.move_sp(bus, self.sp + 1);
        Ok(value)
    }

    #[inline(always)]
    fn copy(&mut self, bus: &mut Bus<impl Observer>, op: Op, word: u32) -> Result<(), Fault> {
        let value = self.read(bus, op.operand(word, 0))?;
        self.write(bus, op.operand(word, 1), value)
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        bus: &mut Bus<impl Observer>,
        op: Op,
        operation: Operation,
        word: u32,
    ) -> Result<(), Fault> {
        let (source, target) = (op.operand(word, 0), op.operand(word, 1));
        let (left, right) = (self.read(bus, target)?, self.read(bus, source)?);
        let result = bus.calculate(operation, WORD, left, right).stored();
        self.write(bus, target, result)
    }

    /// IP has moved past the instruction already.
    #[inline(always)]
    fn perform(&mut self, bus: &mut Bus<impl Observer>, word: u32) -> Result<Flow, Blocked> {
        let operand = Op::Push.operand(word, 0);
        match Op::decode(word as u8).ok_or(Fault::UnknownOpcode)? {
            Op::Push => {
                let value = self.read(bus, operand)?;
                self.push(bus, value)?;
            }
            Op::Pop => {
                self.peek(operand)?;
                let value = self.pop(bus)?;
                self.write(bus, operand, value)?;
            }
            Op::Call => {
                let return_address = bus.constant(self.ip);
                self.push(bus, return_address)?;
                bus.call(Frame { call_site: return_address - 1, return_address });
                bus.go(Control::Call, &mut self.ip, operand, true, ["", ""]);
            }
            Op::Return => {
                let address = self.pop(bus)?;
                bus.leave(address);
                bus.go(Control::Return, &mut self.ip, address, true, ["", ""]);
            }
            Op::Exec => bus.jump(&mut self.ip, operand),
            Op::Copy => self.copy(bus, Op::Copy, word)?,
            Op::Load => self.copy(bus, Op::Load, word)?,
            Op::Add => self.calculate(bus, Op::Add, Operation::Add, word)?,
            Op::Subtract => self.calculate(bus, Op::Subtract, Operation::Subtract, word)?,
            Op::IsEqual => {
                let left = self.read(bus, Op::IsEqual.operand(word, 0))?;
                let right = self.read(bus, Op::IsEqual.operand(word, 1))?;
                let equal = bus.calculate(Operation::Equal, WORD, left, right).stored();
                self.push(bus, equal)?;
            }
            Op::If => {
                let flag = self.read(bus, operand)?;
                let (skips, reason) = match flag {
                    0 => (true, "the flag is 0"),
                    1 => (false, ""),
                    _ => (self.cpu.dialect == Dialect::Manual, "the flag is {}, not 1"),
                };
                let after_next = self.ip + 1;
                bus.go(Control::Skip, &mut self.ip, after_next, skips, [reason, "the flag is {}"]);
            }
            Op::Exit => {
                self.ip = 0;
                return Ok(Flow::Halt);
            }
            Op::Print => {
                let value = WORD.value(self.read(bus, operand)?);
                return Ok(bus.print(format_args!("{value}\n")));
            }
            Op::PrintText => {
                self.read(bus, operand)?;
                let text = text_at(&self.words[operand as usize..]).ok_or(Fault::OutsideMemory)?;
                return Ok(bus.print(format_args!("{}\n", String::from_utf8_lossy(text))));
            }
            Op::Scan => {
                self.peek(operand)?;
                let value = bus.read_number(WORD)?;
                self.write(bus, operand, value)?;
            }
        }
        Ok(Flow::Next)
    }
}

/// The bytes before the first NUL.
pub fn text_at(words: &[[u8; 4]]) -> Option<&[u8]> {
    std::ffi::CStr::from_bytes_until_nul(words.as_flattened()).ok().map(std::ffi::CStr::to_bytes)
}

impl Core for Running<'_> {
    #[inline(always)]
    fn pc(&self) -> u32 {
        self.ip
    }

    #[inline(always)]
    fn execute<O: Observer>(&mut self, bus: &mut Bus<O>) -> Result<Flow, Blocked> {
        let address = self.ip;
        let word = self.peek(address).map_err(|_| Fault::PastTheCode)?;
        self.ip += 1;
        let flow = self.perform(bus, word)?;
        bus.advanced(Place::cell(IP_WORD), address, self.ip);
        self.words[IP_WORD as usize] = self.ip.to_le_bytes();
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        // Memory has the truth: after a fault, the field has moved on and the word has not.
        *self.home = u32::from_le_bytes(self.words[IP_WORD as usize]);
    }
}
