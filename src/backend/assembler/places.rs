//! How a program without names uses its registers or memory cells.

use std::collections::HashSet;

use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::vm::instruction::{Instruction, Operand};
use crate::backend::vm::listing::Listing;
use crate::backend::vm::state::Place;
use crate::support::number::looks_numeric;

/// What a machine's instruction table does not say about its registers or cells.
pub struct PlaceRules {
    /// A register may be named by its bare number.
    pub bare_registers: bool,
    /// The slot of the first register that an operand can name.
    pub first_slot: u8,
    /// The mnemonics that write their first operand. Every other place that an instruction names is only read.
    pub writers: &'static [&'static str],
    /// The instructions that put the number `{n}` in `{place}`.
    pub store_constant: &'static str,
}

/// The registers or cells that the operands name, each by its number.
pub struct Places<'a> {
    rules: &'a PlaceRules,
    /// Empty on a machine whose operands are cells.
    registers: Vec<&'a str>,
    reads: Vec<(u32, Span)>,
    written: HashSet<u32>,
}

impl<'a> Places<'a> {
    pub fn new(rules: &'a PlaceRules, registers: Vec<&'a str>) -> Places<'a> {
        Places { rules, registers, reads: Vec::new(), written: HashSet::new() }
    }

    /// Whether the operand at `position` is a place that the instruction only reads.
    pub fn is_source(&self, instruction: &Instruction, position: usize) -> bool {
        let is_place =
            matches!(instruction.operands.get(position), Some(Operand::Register | Operand::Address));
        is_place && !self.is_written(instruction, position)
    }

    fn is_written(&self, instruction: &Instruction, position: usize) -> bool {
        position == 0 && self.rules.writers.contains(&&*instruction.mnemonic)
    }

    pub fn note(&mut self, instruction: &Instruction, position: usize, number: u32, span: Span) {
        if self.is_written(instruction, position) {
            self.written.insert(number);
        } else {
            self.reads.push((number, span));
        }
    }

    fn spelling(&self, number: u32) -> String {
        self.registers.get(number as usize).map_or_else(|| number.to_string(), |name| name.to_string())
    }

    fn store_constant(&self, constant: &str, place: u32) -> String {
        self.rules.store_constant.replace("{place}", &self.spelling(place)).replace("{n}", constant)
    }

    /// A place that the program does not use, or else the last one.
    pub fn spare(&self, cells: u32) -> u32 {
        let count = if self.registers.is_empty() { cells } else { self.registers.len() as u32 };
        let read: HashSet<u32> = self.reads.iter().map(|&(number, _)| number).collect();
        (0..count)
            .find(|number| !read.contains(number) && !self.written.contains(number))
            .unwrap_or(count - 1)
    }

    /// How to give `constant` to an instruction that takes only a place.
    pub fn workaround(&self, instruction: &Instruction, constant: &str, spare: u32) -> String {
        let noun = if self.registers.is_empty() { "cell" } else { "register" };
        let rest = if instruction.operands.len() > 1 { " …" } else { "" };
        format!(
            "put {constant} in a spare {noun} earlier on, with {}, and write `{} {}{rest}` here",
            self.store_constant(constant, spare),
            instruction.mnemonic,
            self.spelling(spare)
        )
    }

    /// Warns of the first read of each place that nothing writes. Often its number was meant as a constant.
    pub fn check_reads(&self, lines: &[String], listing: &mut Listing, diagnostics: &mut Diagnostics) {
        let mut warned = HashSet::new();
        for &(number, span) in &self.reads {
            if self.written.contains(&number) || !warned.insert(number) {
                continue;
            }
            let (name, place) = match self.registers.get(number as usize) {
                Some(name) => {
                    (format!("register {name}"), Place::Register(self.rules.first_slot + number as u8))
                }
                None => (format!("cell {number}"), Place::cell(number)),
            };
            let operand = &lines[span.line - 1][span.start..span.end];
            let remedy = if looks_numeric(operand) && number != 0 {
                let store = self.store_constant(operand, number);
                format!("to use the number {operand}, put it there earlier on, with {store}")
            } else {
                "give it a value earlier on, or check that it is the one that you meant".into()
            };
            diagnostics.warning(span, format!("{name} is never written, so this reads 0"), remedy);
            listing.unwritten.push((place, span));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::machines::testing::check_diagnostics;

    #[test]
    fn a_place_that_is_read_and_never_written_earns_one_warning() {
        let cell = "Warning line 2: cell 3 is never written, so this reads 0; to use the number 3, put it there \
                    earlier on, with `SETT 3` and `LAGRE 3`";
        check_diagnostics(
            "enkel",
            &[
                ("SETT 5|PLUSS 3|GANG 3|VIS", &[cell]),
                ("SKRIV 'H'", &["cell 72 is never written"]),
                ("PLUSS 3|LAGRE 3|LES 4|SKRIV 4", &[]),
            ],
        );
        check_diagnostics(
            "r8",
            &[("ipsh 1|iadd 5|ista 0|iout R0|iout R1", &["register R5 is never", "register R1"])],
        );
        check_diagnostics(
            "regvm",
            &[("ADD A B|CMP C 0|PRINT A", &["register B is never", "register C is never"])],
        );
        check_diagnostics(
            "abc",
            &[
                ("VAR x|VAR y|EAD x y|STR y|LDA x", &["line 3: the variable `x` is never written"]),
                ("VAR x|VAR y|LDC 1|STR 4|EAD x y", &[]),
            ],
        );
    }
}
