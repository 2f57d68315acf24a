//! What each instruction does.

use super::Enkel;
use super::isa::{CELLS, Op, WORD};
use crate::backend::assembler::numbered::Argument;
use crate::backend::assembler::places::PlaceRules;
use crate::backend::machines::numbered::{Cpu, InstructionSet};
use crate::backend::vm::exec::bus::{Condition, Flow, Observer};
use crate::backend::vm::fault::{Blocked, Fault};
use crate::backend::vm::word::Operation;

impl InstructionSet<CELLS> for Enkel {
    type Op = Op;

    const RULES: PlaceRules = PlaceRules {
        bare_registers: false,
        first_slot: 0,
        writers: &["LAGRE", "LES"],
        store_constant: "`SETT {n}` and `LAGRE {place}`",
    };
    const LEADERS: &[Op] = &[
        Op::Set,
        Op::Load,
        Op::Store,
        Op::Add,
        Op::Subtract,
        Op::Multiply,
        Op::Divide,
        Op::JumpIfZero,
        Op::JumpUnlessZero,
        Op::JumpIfPositive,
    ];
    const FOLLOWERS: &[Op] = &[Op::Clear, Op::Jump];

    fn decode(opcode: Option<u8>, _: [Argument; 2]) -> Op {
        opcode.and_then(Op::decode).unwrap_or(Op::Stop)
    }

    #[inline(always)]
    fn execute(op: Op, operands: &[u32; 2], cpu: &mut Cpu<impl Observer, CELLS>) -> Result<Flow, Blocked> {
        let (number, cell) = (operands[0], operands[0] as u8);
        match op {
            Op::Set | Op::Clear => {
                let value = cpu.bus.constant(number);
                cpu.set_accumulator(value);
            }
            Op::Load => {
                let value = cpu.cell(cell);
                cpu.set_accumulator(value);
            }
            Op::Store => {
                let value = cpu.accumulator();
                cpu.set_cell(cell, value);
            }
            Op::Add => calculate(cpu, Operation::Add, cell),
            Op::Subtract => calculate(cpu, Operation::Subtract, cell),
            Op::Multiply => calculate(cpu, Operation::Multiply, cell),
            Op::Divide if cpu.memory[usize::from(cell)] == 0 => {
                cpu.cell(cell);
                return Err(Fault::DivisionByZero.into());
            }
            Op::Divide => calculate(cpu, Operation::Divide, cell),
            Op::Jump => cpu.jump(number),
            Op::JumpIfZero => cpu.jump_if(number, Condition::Is(0)),
            Op::JumpUnlessZero => cpu.jump_if(number, Condition::IsNot(0)),
            Op::JumpIfPositive => cpu.jump_if(number, Condition::Above(0)),
            Op::Stop => return Ok(cpu.halt()),
            Op::Read => {
                let character = cpu.bus.read_character(WORD)?;
                cpu.set_cell(cell, character);
            }
            Op::Write => {
                let character = char::from(cpu.cell(cell) as u8);
                return Ok(cpu.bus.print(format_args!("{character}")));
            }
            Op::Show => {
                let value = cpu.accumulator();
                return Ok(cpu.bus.print(format_args!("{value}\n")));
            }
        }
        Ok(Flow::Next)
    }
}

#[inline(always)]
fn calculate(cpu: &mut Cpu<impl Observer, CELLS>, operation: Operation, cell: u8) {
    let (left, right) = (cpu.accumulator(), cpu.cell(cell));
    let result = cpu.bus.calculate(operation, WORD, left, right).stored();
    cpu.set_accumulator(result);
}
