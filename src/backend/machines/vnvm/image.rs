//! The binary file, which is the memory before the first step.

use super::disassemble::{Decoded, disassemble};
use super::isa::{CODE_START, IP_WORD, MAGIC, MAIN_WORD, Op, SP_WORD, STACK_BASE};
use crate::backend::vm::instruction::{Control, Operand};
use crate::backend::vm::listing::{AddressNames, Listing};
use crate::backend::vm::state::State;
use crate::backend::vm::{DamagedCode, Dialect, Disassembly, MachineCode};

pub struct ImageFile;

impl MachineCode for ImageFile {
    fn extension(&self) -> &'static str {
        "bin"
    }

    fn write(&self, _: &Listing, initial: &State, _: Dialect) -> Vec<u8> {
        let mut image = initial.memory.clone();
        image.as_chunks_mut().0[IP_WORD as usize] = [0; 4];
        image
    }

    fn claims(&self, file: &[u8]) -> bool {
        file.starts_with(&MAGIC)
    }

    fn open(&self, file: &[u8], dialect: Option<Dialect>) -> Result<Disassembly, DamagedCode> {
        let restored =
            undo_windows_line_ends(file).filter(|restored| validate(restored).ok() > validate(file).ok());
        let windows =
            restored.is_some().then_some("written on Windows: each 0x0D 0x0A in it is read as 0x0A");
        let image = restored.unwrap_or_else(|| file.to_vec());
        let is_valid = validate(&image)?;
        let last = image.last_chunk().and_then(|&word| Decoded::new(u32::from_le_bytes(word)).op);
        let warning = if !is_valid {
            Some(
                "some of its code makes no sense: it may be cut off or damaged, so assemble the source again",
            )
        } else {
            let runs_on = last.is_none_or(|op| op.row().control == Control::Next || op == Op::If);
            runs_on.then_some("its code has no proper end: it may be cut off, so assemble the source again")
        };
        let note = warning.or(windows).map(String::from);
        Ok(Disassembly { note, ..disassemble(image, dialect.unwrap_or_default()) })
    }

    fn decode(&self, memory: &[u8], address: u32, names: &AddressNames, _: Dialect) -> String {
        let Some(&word) = memory.as_chunks().0.get(address as usize) else { return String::new() };
        Decoded::new(u32::from_le_bytes(word)).text(|address| names.get(address).map(String::from))
    }
}

/// The original, built for Windows, writes each 0x0A as 0x0D 0x0A.
fn undo_windows_line_ends(file: &[u8]) -> Option<Vec<u8>> {
    let mut restored = Vec::with_capacity(file.len());
    let mut previous = 0;
    for &byte in file {
        if byte == 0x0A {
            restored.pop().filter(|_| previous == 0x0D)?;
        }
        restored.push(byte);
        previous = byte;
    }
    Some(restored)
}

/// Whether every word of an image's code is a valid instruction, or why it is no image at all.
fn validate(image: &[u8]) -> Result<bool, DamagedCode> {
    let damaged = |how: String| Err(DamagedCode { cause: format!("the image {how}") });
    let (words, spare) = image.as_chunks::<4>();
    let cells = words.len() as u32;
    if cells < CODE_START {
        return damaged(format!(
            "is cut off: it has {} bytes, and its code starts at byte {}",
            image.len(),
            4 * CODE_START
        ));
    }
    let [sp, main] = [SP_WORD, MAIN_WORD].map(|address| u32::from_le_bytes(words[address as usize]));
    if !spare.is_empty() {
        return damaged(format!(
            "is cut off or damaged: its {} bytes are no whole number of words",
            image.len()
        ));
    } else if sp != STACK_BASE {
        return damaged(format!("is damaged: its stack pointer is {sp}, not {STACK_BASE}"));
    } else if !(CODE_START..=cells).contains(&main) {
        return damaged(format!(
            "is cut off or damaged: `main` should be at address {main}, outside its code"
        ));
    }
    let is_instruction = |word: &[u8; 4]| {
        let decoded = Decoded::new(u32::from_le_bytes(*word));
        let in_place = |&(kind, address): &(Operand, u32)| match kind {
            Operand::Function => (CODE_START..=cells).contains(&address),
            _ => address < CODE_START,
        };
        decoded.op.is_some() && decoded.operands.iter().all(in_place)
    };
    Ok(words[CODE_START as usize..].iter().all(is_instruction))
}
