//! What each instruction does.
//!
//! The pinned register is the last result, and Z is set where that is 0. So the flag is worked out only
//! when something looks at it.

use super::RegVm;
use super::isa::{N_SLOT, Op, REGISTERS, WORD, Z_SLOT};
use crate::backend::assembler::numbered::Argument;
use crate::backend::assembler::places::PlaceRules;
use crate::backend::machines::numbered::{Cpu, InstructionSet};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::{Condition, Flow, Observer};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::state::{Place, REGISTER_SLOTS};
use crate::backend::vm::word::Operation;

/// What the second operand is. The fast path has a handler for each mode, which spares it the test.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Register,
    Immediate,
}

impl InstructionSet for RegVm {
    type Op = (Op, Mode);

    const RULES: PlaceRules = PlaceRules {
        bare_registers: false,
        first_slot: 0,
        writers: &["MOV", "ADD", "SUB", "MUL"],
        store_constant: "`MOV {place} {n}`",
    };
    const LEADERS: &[(Op, Mode)] = &[
        (Op::Move, Mode::Register),
        (Op::Move, Mode::Immediate),
        (Op::Add, Mode::Register),
        (Op::Add, Mode::Immediate),
        (Op::Subtract, Mode::Register),
        (Op::Subtract, Mode::Immediate),
        (Op::Multiply, Mode::Register),
        (Op::Multiply, Mode::Immediate),
        (Op::Compare, Mode::Register),
        (Op::Compare, Mode::Immediate),
        (Op::JumpIfZero, Mode::Immediate),
    ];
    const FOLLOWERS: &[(Op, Mode)] = &[(Op::Jump, Mode::Immediate)];

    fn decode(opcode: Option<u8>, [_, second]: [Argument; 2]) -> (Op, Mode) {
        let mode = if second.is_register { Mode::Register } else { Mode::Immediate };
        (opcode.and_then(Op::decode).unwrap_or(Op::Compare), mode)
    }

    #[inline(always)]
    fn execute(
        (op, mode): (Op, Mode),
        operands: &[u32; 2],
        cpu: &mut Cpu<impl Observer>,
    ) -> Result<Flow, Blocked> {
        let [first, second] = *operands;
        match op {
            Op::Move => {
                let value = value(cpu, mode, second);
                cpu.set_register(slot(first), value);
            }
            Op::Add => calculate(cpu, Operation::Add, mode, operands),
            Op::Subtract => calculate(cpu, Operation::Subtract, mode, operands),
            Op::Multiply => calculate(cpu, Operation::Multiply, mode, operands),
            Op::Compare => {
                let equal = result(cpu, Operation::Equal, mode, operands);
                set_zero_by(cpu, equal ^ 1);
            }
            Op::Jump => cpu.jump(first),
            Op::JumpIfZero => {
                let zero = cpu.bus.read(Place::Register(Z_SLOT), (cpu.pinned == 0).into()) != 0;
                cpu.branch(first, zero, Condition::Is(1));
            }
            Op::Print => {
                let value = WORD.value(cpu.register(slot(first)));
                let name = REGISTERS[usize::from(slot(first))];
                return Ok(match cpu.dialect {
                    Dialect::Manual => cpu.bus.print(format_args!("{value}\n")),
                    Dialect::Original => cpu.bus.print(format_args!("Register {name}: {value}\n")),
                });
            }
        }
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn load_pinned(registers: &[u32; REGISTER_SLOTS]) -> u32 {
        (registers[usize::from(Z_SLOT)] == 0).into()
    }

    #[inline(always)]
    fn store_pinned(registers: &mut [u32; REGISTER_SLOTS], pinned: u32) {
        registers[usize::from(Z_SLOT)] = (pinned == 0).into();
    }
}

/// The remainder spares a bounds check.
#[inline(always)]
fn slot(register: u32) -> u8 {
    (register % 4) as u8
}

#[inline(always)]
fn value(cpu: &mut Cpu<impl Observer>, mode: Mode, operand: u32) -> u32 {
    match mode {
        Mode::Register => cpu.register(slot(operand)),
        Mode::Immediate => cpu.bus.constant(operand),
    }
}

#[inline(always)]
fn result(cpu: &mut Cpu<impl Observer>, operation: Operation, mode: Mode, operands: &[u32; 2]) -> u32 {
    let (left, right) = (cpu.register(slot(operands[0])), value(cpu, mode, operands[1]));
    cpu.bus.calculate(operation, WORD, left, right).stored()
}

#[inline(always)]
fn calculate(cpu: &mut Cpu<impl Observer>, operation: Operation, mode: Mode, operands: &[u32; 2]) {
    let result = result(cpu, operation, mode, operands);
    cpu.set_register(slot(operands[0]), result);
    set_zero_by(cpu, result);
    cpu.set_register(N_SLOT, result >> 31);
}

#[inline(always)]
fn set_zero_by(cpu: &mut Cpu<impl Observer>, result: u32) {
    let old = std::mem::replace(&mut cpu.pinned, result);
    cpu.bus.wrote(Place::Register(Z_SLOT), (old == 0).into(), (result == 0).into());
}
