use super::{CODE_START, IP_WORD, Op, SP_WORD, STACK_BASE, WORD};
use crate::machine::Dialect;
use crate::machine::bus::{Bus, Flow, Observer};
use crate::machine::calls::Frame;
use crate::machine::engine::{Core, Processor};
use crate::machine::fault::{Blocked, Fault};
use crate::machine::state::{Place, State};
use crate::machine::word::Operation;

/// The magic number, IP and SP.
const HEAD_WORDS: usize = 3;

pub struct Cpu {
    /// The stack may not grow below this address.
    pub data_end: u32,
    pub dialect: Dialect,
}

/// IP and SP are words of memory. They are fields here for speed, and the one bounds check that every
/// access needs anyway sends their addresses the slow way.
struct Running<'a> {
    cpu: &'a Cpu,
    ip: u32,
    sp: u32,
    head: &'a mut [[u8; 4]; HEAD_WORDS],
    body: &'a mut [[u8; 4]],
    home: &'a mut u32,
}

impl Processor for Cpu {
    #[inline(always)]
    fn load<'a>(&'a self, state: &'a mut State) -> impl Core + 'a {
        let words = state.memory.as_chunks_mut().0;
        assert!(words.len() >= CODE_START as usize, "every image has all its data words");
        let (head, body) = words.split_first_chunk_mut::<HEAD_WORDS>().expect("the length is checked");
        let [_, ip, sp] = head.map(u32::from_le_bytes);
        Running { cpu: self, ip, sp, head, body, home: &mut state.pc }
    }
}

#[inline(always)]
fn body_index(address: u32) -> usize {
    (address as usize).wrapping_sub(HEAD_WORDS)
}

/// Each method checks all that can fault before it changes anything.
impl Running<'_> {
    #[inline(always)]
    fn peek(&self, address: u32) -> Result<u32, Fault> {
        if let Some(&word) = self.body.get(body_index(address)) {
            return Ok(u32::from_le_bytes(word));
        }
        std::hint::cold_path();
        match address {
            IP_WORD => Ok(self.ip),
            SP_WORD => Ok(self.sp),
            0 => Ok(u32::from_le_bytes(self.head[0])),
            _ => Err(Fault::OutsideMemory),
        }
    }

    #[inline(always)]
    fn read(&self, bus: &mut Bus<impl Observer>, address: u32) -> Result<u32, Fault> {
        Ok(bus.read(Place::cell(address), self.peek(address)?))
    }

    #[inline(always)]
    fn write(&mut self, bus: &mut Bus<impl Observer>, address: u32, value: u32) -> Result<(), Fault> {
        let mut old = self.peek(address)?;
        match (self.body.get_mut(body_index(address)), address) {
            (Some(word), _) => *word = value.to_le_bytes(),
            // Before this step, IP had not moved past the instruction yet.
            (None, IP_WORD) => (self.ip, old) = (value, old - 1),
            (None, SP_WORD) => self.sp = value,
            (None, _) => self.head[0] = value.to_le_bytes(),
        }
        bus.wrote(Place::cell(address), old, value);
        Ok(())
    }

    #[inline(always)]
    fn move_sp(&mut self, bus: &mut Bus<impl Observer>, sp: u32) {
        bus.advanced(Place::cell(SP_WORD), std::mem::replace(&mut self.sp, sp), sp);
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut Bus<impl Observer>, value: u32) -> Result<(), Fault> {
        if self.sp < self.cpu.data_end {
            return Err(Fault::FullStack);
        }
        self.write(bus, self.sp, value)?;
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
                bus.jump(&mut self.ip, operand);
            }
            Op::Return => {
                let address = self.pop(bus)?;
                bus.leave(address);
                bus.jump(&mut self.ip, address);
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
                let (skips, reason) = match self.cpu.dialect {
                    Dialect::Manual => (flag != 1, "the flag is {}, not 1"),
                    Dialect::Original => (flag == 0, "the flag is 0"),
                };
                let after_next = self.ip + 1;
                bus.branch(&mut self.ip, after_next, skips, [reason, "the flag is {}"]);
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
                let words = self.body.get(body_index(operand)..).unwrap_or(self.head);
                let text = text_at(words).ok_or(Fault::OutsideMemory)?;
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
        let flow = self.perform(bus, word).inspect_err(|_| self.ip = address)?;
        bus.advanced(Place::cell(IP_WORD), address, self.ip);
        Ok(flow)
    }

    #[inline(always)]
    fn store(self) {
        self.head[IP_WORD as usize] = self.ip.to_le_bytes();
        self.head[SP_WORD as usize] = self.sp.to_le_bytes();
        *self.home = self.ip;
    }
}
