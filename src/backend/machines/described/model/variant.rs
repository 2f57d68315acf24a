//! One way to write an instruction: its operands, its code and its meaning.

use std::ops::RangeInclusive;

use super::analysis;
use super::encoding::Encoding;
use super::meaning::{Action, Context, flattened};
use crate::backend::vm::word::Word;

/// What an operand may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Register,
    Address,
    /// An address that is written as a name.
    Label,
    Number,
    Signed,
    /// A distance from the instruction, which a label may stand for.
    Offset,
    Range(i64, i64),
}

/// How a field's digits make its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Representation {
    Plain,
    /// The upper half of this many patterns stands for the negative numbers.
    Complement(i64),
    /// As a word holds it.
    Word(Word),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub kind: Kind,
    /// What a program may write.
    pub range: RangeInclusive<i64>,
    pub storage: Representation,
    /// It is an address that the instruction goes to.
    pub is_destination: bool,
}

impl Field {
    /// What the field's digits hold for `value`.
    pub fn raw(&self, value: i64) -> i64 {
        match self.storage {
            Representation::Plain => value,
            Representation::Complement(patterns) => value.rem_euclid(patterns),
            Representation::Word(word) => word.wrap(value).into(),
        }
    }

    pub fn value(&self, raw: i64) -> i64 {
        match self.storage {
            Representation::Complement(patterns) if raw >= patterns / 2 => raw - patterns,
            Representation::Plain | Representation::Complement(_) => raw,
            Representation::Word(word) => word.value(word.wrap(raw)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A word or mark that must stand here.
    Literal(String),
    /// Spaces and commas, which a program may write as it likes.
    Gap(String),
    Field(u8),
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub mnemonic: String,
    /// What follows the mnemonic.
    pub pieces: Vec<Piece>,
    pub fields: Vec<Field>,
    pub encoding: Option<Encoding>,
    /// How many addresses it takes.
    pub length: u32,
    pub actions: Vec<Action>,
    pub summary: String,
}

impl Variant {
    /// Whether any action passes the test, those inside an `if` included.
    pub fn has_action(&self, test: impl Fn(&Action) -> bool) -> bool {
        flattened(&self.actions).into_iter().any(test)
    }

    /// Whether it is a call that leaves its return address to the machine.
    pub fn saves_return_address(&self) -> bool {
        self.has_action(|action| matches!(action, Action::Call { saves: true, .. }))
    }

    /// The instruction with `operand`'s text for each field.
    pub fn spelled(&self, operand: impl Fn(usize) -> String) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Literal(text) | Piece::Gap(text) => text.clone(),
            Piece::Field(index) => operand(usize::from(*index)),
        };
        let operands: String = self.pieces.iter().map(piece).collect();
        format!("{} {}", self.mnemonic, operands.trim()).trim_end().into()
    }

    pub fn usage(&self) -> String {
        self.spelled(|index| {
            let field = &self.fields[index];
            match field.kind {
                Kind::Register => "register".into(),
                Kind::Address => "address".into(),
                Kind::Label | Kind::Offset => "label".into(),
                Kind::Number | Kind::Signed | Kind::Range(..) => field.name.clone(),
            }
        })
    }

    /// The address that the offset in field `index` leads to.
    pub fn offset_target(&self, index: usize, offset: i64, mut known: Context) -> Option<i64> {
        known.operands[index] = offset;
        match analysis::offset_formula(&self.actions, index as u8) {
            Some(formula) => formula.fold(&known),
            None => Some(i64::from(known.next) + offset),
        }
    }

    /// The offset in field `index` that leads to `target`, if one does.
    pub fn offset_to(&self, index: usize, target: i64, known: Context) -> Option<i64> {
        let base = self.offset_target(index, 0, known)?;
        let stride = self.offset_target(index, 1, known)?.checked_sub(base)?;
        let offset = target.checked_sub(base)?.checked_div(stride)?;
        (self.offset_target(index, offset, known) == Some(target)).then_some(offset)
    }
}
