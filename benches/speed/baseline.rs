//! The baseline: the plainest interpreter for each workload, with no history, step count, overflow
//! report or stop. Each returns the workload's answer.

use std::hint::black_box;

/// For each instruction: its mnemonic's place in `mnemonics`, and its operands.
fn decode(source: &str, mnemonics: &[&str]) -> Vec<(u8, u32, u32, bool)> {
    let number = |word: &str| word.parse().unwrap_or_else(|_| u32::from(word.as_bytes()[0] - b'A'));
    let instruction = |line: &str| {
        let words: Vec<&str> = line.split(';').next()?.split_whitespace().chain(["0", "0"]).collect();
        let opcode = mnemonics.iter().position(|mnemonic| *mnemonic == words[0])?;
        Some((opcode as u8, number(words[1]), number(words[2]), words[2].parse::<u32>().is_err()))
    };
    black_box(source.lines().filter_map(instruction).collect())
}

pub fn enkel(source: &[u8], _: u32) -> u32 {
    let code = decode(
        &String::from_utf8_lossy(source),
        &["SETT", "HENT", "LAGRE", "PLUSS", "MINUS", "GANG", "ER_ULIK", "VIS"],
    );
    let (mut cells, mut akk, mut pc) = ([0_u8; 256], 0_u8, 0);
    loop {
        let (opcode, operand, ..) = code[pc];
        let cell = &mut cells[usize::from(operand as u8)];
        pc += 1;
        match opcode {
            0 => akk = operand as u8,
            1 => akk = *cell,
            2 => *cell = akk,
            3 => akk = akk.wrapping_add(*cell),
            4 => akk = akk.wrapping_sub(*cell),
            5 => akk = akk.wrapping_mul(*cell),
            6 if akk != 0 => pc = operand as usize,
            6 => black_box(()),
            _ => return akk.into(),
        }
    }
}

pub fn r8(source: &[u8], input: u32) -> u32 {
    let code = decode(
        &String::from_utf8_lossy(source),
        &["iinp", "ipsh", "ista", "ilda", "iadd", "isub", "ijet", "ijmp", "iout"],
    );
    let (mut registers, mut acc, mut pc) = ([0_u32; 8], 0, 0);
    loop {
        let (opcode, operand, ..) = code[pc];
        let register = &mut registers[operand as usize % 8];
        pc += 1;
        match opcode {
            0 => acc = input,
            1 => acc = operand,
            2 => *register = acc,
            3 => acc = *register,
            4 => acc = acc.wrapping_add(*register),
            5 => acc = acc.wrapping_sub(*register),
            6 if acc != 0 => black_box(()),
            6 | 7 => pc = operand as usize,
            _ => return *register,
        }
    }
}

pub fn regvm(source: &[u8], _: u32) -> u32 {
    let code =
        decode(&String::from_utf8_lossy(source), &["MOV", "ADD", "SUB", "MUL", "CMP", "JZ", "JMP", "PRINT"]);
    let (mut registers, mut zero, mut pc) = ([0_u32; 4], false, 0);
    loop {
        let (opcode, first, second, is_register) = code[pc];
        let value = if is_register { registers[second as usize % 4] } else { second };
        let register = &mut registers[first as usize % 4];
        let mut store = |result: u32, register: &mut u32| (*register, zero) = (result, result == 0);
        pc += 1;
        match opcode {
            0 => *register = value,
            1 => store(register.wrapping_add(value), register),
            2 => store(register.wrapping_sub(value), register),
            3 => store(register.wrapping_mul(value), register),
            4 => zero = *register == value,
            5 if !zero => black_box(()),
            5 | 6 => pc = first as usize,
            _ => return *register,
        }
    }
}

pub fn abc(machine_code: &[u8], _: u32) -> u32 {
    let mut memory = Box::new([0_u8; 65_537]);
    let text = String::from_utf8_lossy(machine_code);
    let bytes = text.lines().filter_map(|line| u8::from_str_radix(line.strip_prefix("0x")?, 16).ok());
    memory.iter_mut().zip(bytes).for_each(|(cell, byte)| *cell = byte);
    let word = |memory: &[u8; 65_537], at: u16| {
        u16::from_be_bytes([memory[usize::from(at)], memory[usize::from(at) + 1]])
    };
    let (mut a, mut b, mut c, mut pc) = (0_u16, 0_u16, 0_u16, 0_u16);
    loop {
        let (opcode, parameter) = (memory[usize::from(pc)], word(&memory, pc + 1));
        pc += 1;
        match opcode {
            0x01 => pc = parameter,
            0x02 if c > 0 => pc = parameter,
            0x02 => pc += 2,
            0x04 => c = a.wrapping_add(b),
            0x05 => c = a.wrapping_sub(b),
            0x0A => (a, pc) = (word(&memory, parameter), pc + 2),
            0x0B => (b, pc) = (word(&memory, parameter), pc + 2),
            0x0C => (c, pc) = (parameter, pc + 2),
            0x0E => {
                memory[usize::from(parameter)..][..2].copy_from_slice(&c.to_be_bytes());
                pc += 2;
            }
            0x14 => c = a.wrapping_mul(b),
            0x15 => c = a / b,
            0x1A => a = c,
            0x1B => b = c,
            0x1D => b = 1,
            _ => return word(&memory, 3).into(),
        }
    }
}

pub fn vnvm(image: &[u8], input: u32) -> u32 {
    let mut memory = Box::new([0_u32; 65_536]);
    memory.iter_mut().zip(image.as_chunks().0).for_each(|(cell, &bytes)| *cell = u32::from_le_bytes(bytes));
    let at = |address: u32| usize::from(address as u16);
    let (mut sp, mut ip) = (memory[2], memory[3]);
    loop {
        let word = memory[at(ip)];
        let (only, first, second) = (at(word >> 8), at(word >> 8 & 0xFF), at(word >> 16));
        ip += 1;
        match word as u8 {
            0 => (memory[at(sp)], sp) = (memory[only], sp - 1),
            1 => (memory[only], sp) = (memory[at(sp + 1)], sp + 1),
            2 => (memory[at(sp)], sp, ip) = (ip, sp - 1, only as u32),
            5 => memory[second] = memory[second].wrapping_add(memory[first]),
            6 => memory[second] = memory[second].wrapping_sub(memory[first]),
            7 => (memory[at(sp)], sp) = ((memory[first] == memory[second]).into(), sp - 1),
            8 if memory[only] == 1 => black_box(()),
            8 => ip += 1,
            9 => (ip, sp) = (memory[at(sp + 1)], sp + 1),
            13 => memory[only] = input,
            14 => ip = only as u32,
            _ => return memory[only],
        }
    }
}
