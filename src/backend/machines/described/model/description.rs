//! A whole described machine, and its instructions as they stand in memory.

use std::collections::HashMap;

use super::encoding::Operands;
use super::meaning::{Action, Context};
use super::notation::Notation;
use super::parts::{CodeStore, Parts};
use super::variant::{Kind, Variant};
use crate::backend::vm::instruction::Instruction;
use crate::backend::vm::listing::AddressNames;

#[derive(Debug)]
pub struct Description {
    pub name: String,
    pub summary: String,
    pub extension: Option<String>,
    pub template: Option<String>,
    /// It is a variant of another machine.
    pub inherits: bool,
    pub parts: Parts,
    pub notation: Notation,
    /// Sorted with the most fixed digits first, so that the first to match a code is the right one.
    pub variants: Vec<Variant>,
    /// The variants of each mnemonic in upper case, in the order in which to try them on a line.
    pub mnemonics: HashMap<String, Vec<usize>>,
    pub reference: Vec<Instruction>,
}

/// An instruction with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub variant: usize,
    pub operands: Operands,
}

impl Description {
    pub fn variants_of(&self, mnemonic: &str) -> &[usize] {
        self.mnemonics.get(&mnemonic.to_ascii_uppercase()).map_or(&[], Vec::as_slice)
    }

    /// What a remedy says to end a program with.
    pub fn way_to_end(&self) -> String {
        let halt = self.variants.iter().find(|variant| variant.actions == [Action::Halt]);
        halt.map_or("a jump".into(), |variant| format!("`{}`", variant.mnemonic))
    }

    /// Whether the word is a mnemonic or a directive.
    pub fn is_keyword(&self, word: &str) -> bool {
        !self.variants_of(word).is_empty() || self.notation.directive(word).is_some()
    }

    /// The instruction that the cells start with.
    pub fn decode(&self, cells: &[[u8; 4]]) -> Option<Decoded> {
        let format = self.parts.code_format()?;
        self.variants.iter().enumerate().find_map(|(index, variant)| {
            let mut operands = variant.encoding.as_ref()?.decode(format, cells)?;
            for (operand, field) in operands.iter_mut().zip(&variant.fields) {
                *operand = field.value(*operand);
                if field.kind == Kind::Register && !field.range.contains(operand) {
                    return None;
                }
            }
            Some(Decoded { variant: index, operands })
        })
    }

    pub fn known(&self, decoded: &Decoded, address: u32) -> Context {
        let next = address.saturating_add(self.variants[decoded.variant].length);
        Context { operands: decoded.operands, here: address, next }
    }

    /// The instruction as source, with names for the addresses that have one.
    pub fn disassemble(&self, decoded: &Decoded, address: u32, names: &AddressNames) -> String {
        let variant = &self.variants[decoded.variant];
        let shares_addresses = self.parts.code == CodeStore::Shared;
        variant.spelled(|index| {
            let field = &variant.fields[index];
            let value = decoded.operands[index];
            let named = match field.kind {
                Kind::Register => return self.parts.bank_name(value).into(),
                Kind::Address | Kind::Label => Some(value),
                Kind::Offset => variant.offset_target(index, value, self.known(decoded, address)),
                Kind::Number | Kind::Signed | Kind::Range(..) => None,
            };
            let name = named.and_then(|address| u32::try_from(address).ok()).and_then(|address| {
                let own = if field.is_destination { &names.code } else { &names.data };
                if shares_addresses { names.get(address) } else { own.get(&address).map(String::as_str) }
            });
            name.map_or_else(|| self.notation.literal(value), String::from)
        })
    }
}
