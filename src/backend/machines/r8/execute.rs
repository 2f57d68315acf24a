//! What each instruction does.

use super::R8;
use super::isa::{Op, WORD};
use crate::backend::assembler::numbered::Argument;
use crate::backend::assembler::places::PlaceRules;
use crate::backend::machines::numbered::{Cpu, InstructionSet};
use crate::backend::vm::Dialect;
use crate::backend::vm::exec::bus::{Condition, Flow, Observer};
use crate::backend::vm::fault::Blocked;
use crate::backend::vm::word::Operation;

impl InstructionSet for R8 {
    type Op = Op;

    const RULES: PlaceRules = PlaceRules {
        bare_registers: true,
        first_slot: 1,
        writers: &["ista"],
        store_constant: "`ipsh {n}` and `ista {place}`",
    };
    const LEADERS: &[Op] = &[
        Op::Set,
        Op::Store,
        Op::Load,
        Op::Add,
        Op::Subtract,
        Op::Compare,
        Op::JumpIfLess,
        Op::JumpIfEqual,
        Op::JumpIfMore,
    ];
    const FOLLOWERS: &[Op] = &[Op::Jump];

    fn decode(opcode: Option<u8>, _: [Argument; 2]) -> Op {
        opcode.and_then(Op::decode).unwrap_or(Op::Halt)
    }

    #[inline(always)]
    fn execute(op: Op, operands: &[u32; 2], cpu: &mut Cpu<impl Observer>) -> Result<Flow, Blocked> {
        let number = operands[0];
        // The remainder spares a bounds check.
        let slot = Self::RULES.first_slot + (number % 8) as u8;
        match op {
            Op::Set => {
                let value = cpu.bus.constant(number);
                cpu.set_accumulator(value);
            }
            Op::Store => {
                let value = cpu.accumulator();
                cpu.set_register(slot, value);
            }
            Op::Load => {
                let value = cpu.register(slot);
                cpu.set_accumulator(value);
            }
            Op::Add => calculate(cpu, Operation::Add, slot),
            Op::Subtract => calculate(cpu, Operation::Subtract, slot),
            Op::Compare => calculate(cpu, Operation::Order, slot),
            Op::Jump => cpu.jump(number),
            Op::JumpIfLess => cpu.jump_if(number, Condition::Is(1)),
            Op::JumpIfEqual => cpu.jump_if(number, Condition::Is(0)),
            Op::JumpIfMore => cpu.jump_if(number, Condition::Is(2)),
            Op::Input => {
                let value = cpu.bus.read_number(WORD)?;
                cpu.set_accumulator(value);
            }
            Op::Output => {
                let (register, value) = (operands[0], cpu.register(slot));
                return Ok(match cpu.dialect {
                    Dialect::Manual => cpu.bus.print(format_args!("{value}\n")),
                    Dialect::Original => cpu.bus.print(format_args!("reg[{register}] = {value}\n")),
                });
            }
            Op::Halt => {
                if *cpu.dialect == Dialect::Original {
                    cpu.bus.print(format_args!("\n----Virtual machine halted----\n"));
                }
                return Ok(cpu.halt());
            }
            Op::Nothing => {}
        }
        Ok(Flow::Next)
    }
}

#[inline(always)]
fn calculate(cpu: &mut Cpu<impl Observer>, operation: Operation, slot: u8) {
    let (left, right) = (cpu.accumulator(), cpu.register(slot));
    let result = cpu.bus.calculate(operation, WORD, left, right).stored();
    cpu.set_accumulator(result);
}
