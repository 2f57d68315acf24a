use super::isa::{CODE_START, IP_WORD, Op, SP_WORD, STACK_BASE, WORD};
use crate::backend::vm::Dialect;
use crate::backend::vm::calls::Frame;
use crate::backend::vm::exec::bus::{Bus, Condition, Flow, Observer};
use crate::backend::vm::exec::engine::Core;
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::instruction::Control;
use crate::backend::vm::state::{Place, State};
use crate::backend::vm::word::Operation;

#[derive(Clone, Copy)]
pub struct Cpu {
    /// The stack may not grow below this address.
    pub data_end: u32,
    pub dialect: Dialect,
}

/// IP and SP are words of memory. The fields cache them, and each change is written through.
pub struct Running<'a> {
    pub cpu: Cpu,
    pub ip: u32,
    pub sp: u32,
    /// The memory in two parts. The first has a fixed size, which spares most bounds checks.
    pub data: &'a mut [[u8; 4]; CODE_START as usize],
    pub code: &'a mut [[u8; 4]],
    pub stored_pc: &'a mut u32,
}

impl<'a> Running<'a> {
    #[inline(always)]
    pub fn new(cpu: &'a Cpu, state: &'a mut State) -> Self {
        let words = state.memory.as_chunks_mut().0;
        let (data, code) = words.split_first_chunk_mut().expect("every image has all its data words");
        let [ip, sp] = [IP_WORD, SP_WORD].map(|address| u32::from_le_bytes(data[address as usize]));
        Running { cpu: *cpu, ip, sp, data, code, stored_pc: &mut state.pc }
    }
}

/// Each method checks all that can fault before it changes anything.
impl Running<'_> {
    #[inline(always)]
    fn word(&mut self, address: u32) -> Result<&mut [u8; 4], Fault> {
        if address < CODE_START {
            return Ok(&mut self.data[address as usize]);
        }
        std::hint::cold_path();
        self.code.get_mut((address - CODE_START) as usize).ok_or(Fault::OutsideMemory)
    }

    #[inline(always)]
    pub fn peek(&mut self, address: u32) -> Result<u32, Fault> {
        self.word(address).map(|word| u32::from_le_bytes(*word))
    }

    #[inline(always)]
    pub fn fetch(&self, address: u32) -> Option<u32> {
        let word = self.code.get(address.wrapping_sub(CODE_START) as usize);
        word.or_else(|| self.data.get(address as usize)).map(|&word| u32::from_le_bytes(word))
    }

    #[inline(always)]
    fn read(&mut self, bus: &mut Bus<impl Observer>, address: u32) -> Result<u32, Fault> {
        Ok(bus.read(Place::cell(address), self.peek(address)?))
    }

    #[inline(always)]
    fn poke(&mut self, bus: &mut Bus<impl Observer>, address: u32, value: u32) -> Result<(), Fault> {
        let old = std::mem::replace(self.word(address)?, value.to_le_bytes());
        bus.wrote(Place::cell(address), u32::from_le_bytes(old), value);
        Ok(())
    }

    #[inline(always)]
    fn write(&mut self, bus: &mut Bus<impl Observer>, address: u32, value: u32) -> Result<(), Fault> {
        self.poke(bus, address, value)?;
        if address <= SP_WORD {
            std::hint::cold_path();
            self.sp = if address == SP_WORD { value } else { self.sp };
            self.ip = if address == IP_WORD { value } else { self.ip };
        }
        Ok(())
    }

    #[inline(always)]
    fn move_sp(&mut self, bus: &mut Bus<impl Observer>, sp: u32) {
        bus.advanced(Place::cell(SP_WORD), std::mem::replace(&mut self.sp, sp), sp);
        self.data[SP_WORD as usize] = sp.to_le_bytes();
    }

    #[inline(always)]
    fn check_room(&mut self) -> Result<(), Fault> {
        if self.sp < self.cpu.data_end {
            return Err(Fault::FullStack);
        }
        self.peek(self.sp).map(|_| ())
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut Bus<impl Observer>, value: u32) -> Result<(), Fault> {
        self.check_room()?;
        self.poke(bus, self.sp, value)?;
        self.move_sp(bus, self.sp - 1);
        Ok(())
    }

    #[inline(always)]
    fn top(&mut self, bus: &mut Bus<impl Observer>) -> Result<u32, Fault> {
        if self.sp >= STACK_BASE {
            return Err(Fault::EmptyStack);
        }
        self.read(bus, self.sp + 1)
    }

    #[inline(always)]
    fn copy(&mut self, bus: &mut Bus<impl Observer>, [source, target]: [u32; 2]) -> Result<(), Fault> {
        let value = self.read(bus, source)?;
        self.write(bus, target, value)
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        bus: &mut Bus<impl Observer>,
        operation: Operation,
        [source, target]: [u32; 2],
    ) -> Result<(), Fault> {
        let (left, right) = (self.read(bus, target)?, self.read(bus, source)?);
        let result = bus.calculate(operation, WORD, left, right).stored();
        self.write(bus, target, result)
    }

    /// IP has moved past the instruction already. Each arm names its own operation to `operands`, so that the
    /// compiler knows which bits to take.
    #[inline(always)]
    pub fn run(
        &mut self,
        bus: &mut Bus<impl Observer>,
        op: Op,
        operands: impl Fn(Op) -> [u32; 2],
    ) -> Result<Flow, Blocked> {
        let [operand, _] = operands(Op::Push);
        match op {
            Op::Push => {
                let value = self.read(bus, operand)?;
                self.push(bus, value)?;
            }
            Op::Pop => {
                self.peek(operand)?;
                let value = self.top(bus)?;
                self.move_sp(bus, self.sp + 1);
                self.write(bus, operand, value)?;
            }
            Op::Call => {
                let return_address = bus.constant(self.ip);
                self.check_room()?;
                bus.call(Frame { call_site: return_address - 1, return_address });
                self.push(bus, return_address)?;
                bus.go(Control::Call, &mut self.ip, operand, true, None);
            }
            Op::Return => {
                let address = self.top(bus)?;
                bus.leave(address);
                self.move_sp(bus, self.sp + 1);
                bus.go(Control::Return, &mut self.ip, address, true, None);
            }
            Op::Exec => bus.jump(&mut self.ip, operand),
            Op::Copy => self.copy(bus, operands(Op::Copy))?,
            Op::Load => self.copy(bus, operands(Op::Load))?,
            Op::Add => self.calculate(bus, Operation::Add, operands(Op::Add))?,
            Op::Subtract => self.calculate(bus, Operation::Subtract, operands(Op::Subtract))?,
            Op::IsEqual => {
                let [first, second] = operands(Op::IsEqual);
                let left = self.read(bus, first)?;
                let right = self.read(bus, second)?;
                let equal = bus.calculate(Operation::Equal, WORD, left, right).stored();
                self.push(bus, equal)?;
            }
            Op::If => {
                let flag = self.read(bus, operand)?;
                let (skips, condition) = match flag {
                    0 => (true, Condition::Is(0)),
                    _ if flag == 1 || self.cpu.dialect == Dialect::Manual => (flag != 1, Condition::IsNot(1)),
                    _ => (false, Condition::Is(0)),
                };
                let after_next = self.ip + 1;
                bus.go(Control::Skip, &mut self.ip, after_next, skips, Some(condition));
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
                let text = text_across(self.data, self.code, operand).ok_or(Fault::OutsideMemory)?;
                // The later words of the text, up to the one with its NUL.
                for address in (operand + 1..).take(text.len() / 4) {
                    self.read(bus, address)?;
                }
                return Ok(bus.print(format_args!("{}\n", String::from_utf8_lossy(&text))));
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

/// Like [`text_at`], for a text that may run on from the data into the code.
#[cold]
#[inline(never)]
fn text_across(data: &[[u8; 4]], code: &[[u8; 4]], address: u32) -> Option<Vec<u8>> {
    let bytes = data.iter().chain(code).skip(address as usize).flatten().copied();
    let length = bytes.clone().position(|byte| byte == 0)?;
    Some(bytes.take(length).collect())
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
        let word = self.fetch(address).ok_or(Fault::PastTheCode)?;
        self.ip += 1;
        let op = Op::decode(word as u8).ok_or(Fault::UnknownOpcode)?;
        let flow = self.run(bus, op, |op| op.operands(word))?;
        bus.advanced(Place::cell(IP_WORD), address, self.ip);
        self.data[IP_WORD as usize] = self.ip.to_le_bytes();
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        // After a fault `self.ip` has moved on but the word in memory has not, so take the word.
        *self.stored_pc = u32::from_le_bytes(self.data[IP_WORD as usize]);
    }
}
