//! An instruction as digits, and those digits as cells.

use crate::backend::vm::word::Word;

/// The most cells that one instruction takes.
pub const MAX_CELLS: usize = 8;

/// The most numbers and registers that one instruction names, those inside its forms included.
pub const MAX_FIELDS: usize = 6;

/// The values of an instruction's fields.
pub type Operands = [i64; MAX_FIELDS];

/// A bit, or a decimal digit on a decimal machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digit {
    Fixed(u8),
    /// Assembled as 0, and ignored when read.
    Any,
    /// The digit of a field's value whose weight is the radix to this power.
    Field {
        field: u8,
        power: u8,
    },
}

impl Digit {
    /// A digit of a field, before [`Encoding::new`] gives it its weight.
    pub fn of_field(field: u8) -> Digit {
        Digit::Field { field, power: 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CellFormat {
    pub word: Word,
    pub digits: usize,
}

impl CellFormat {
    pub fn of(word: Word) -> CellFormat {
        CellFormat { word, digits: word.digits() as usize }
    }

    /// The digit at `position` from the left of `pattern`'s cell; negated in a negative decimal cell.
    fn digit(self, pattern: u32, position: usize) -> i64 {
        let power = (self.digits - 1 - position) as u32;
        if self.word.is_binary() {
            (pattern >> power & 1).into()
        } else {
            self.word.value(pattern) / 10_i64.pow(power) % 10
        }
    }
}

/// The digits in the order of their addresses.
#[derive(Clone, Debug)]
pub struct Encoding(pub Vec<Digit>);

impl Encoding {
    /// Gives each digit of each field its weight, the highest first.
    pub fn new(mut digits: Vec<Digit>) -> Encoding {
        let mut powers = [0_u8; MAX_FIELDS];
        for digit in digits.iter_mut().rev() {
            if let Digit::Field { field, power } = digit {
                *power = powers[usize::from(*field)];
                powers[usize::from(*field)] = power.saturating_add(1);
            }
        }
        Encoding(digits)
    }

    pub fn fixed_digits(&self) -> usize {
        self.0.iter().filter(|digit| matches!(digit, Digit::Fixed(_))).count()
    }

    /// The positions of a field's digits.
    pub fn positions(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let is_own =
            move |digit: &Digit| matches!(digit, Digit::Field { field, .. } if usize::from(*field) == index);
        self.0.iter().enumerate().filter(move |(_, digit)| is_own(digit)).map(|(position, _)| position)
    }

    /// Whether the same cells can match both codes, and neither is a special case that fixes all the other does.
    pub fn clashes(&self, other: &Encoding) -> bool {
        let mut fixes_more = [false; 2];
        for position in 0..self.0.len().max(other.0.len()) {
            match (self.0.get(position), other.0.get(position)) {
                (Some(Digit::Fixed(own)), Some(Digit::Fixed(theirs))) if own != theirs => return false,
                (Some(Digit::Fixed(_)), Some(Digit::Fixed(_))) => {}
                (Some(Digit::Fixed(_)), _) => fixes_more[0] = true,
                (_, Some(Digit::Fixed(_))) => fixes_more[1] = true,
                _ => {}
            }
        }
        fixes_more[0] == fixes_more[1]
    }

    /// Reverses the cells of each field that spans several, for a little-endian machine.
    pub fn put_low_cells_first(&mut self, format: CellFormat) {
        let cells: Vec<&[Digit]> = self.0.chunks(format.digits).collect();
        let joined = |one: &&[Digit], next: &&[Digit]| match (one.last(), next.first()) {
            (Some(Digit::Field { field, .. }), Some(Digit::Field { field: other, .. })) => field == other,
            _ => false,
        };
        self.0 =
            cells.chunk_by(joined).flat_map(|run| run.iter().rev().copied().flatten().copied()).collect();
    }

    /// The number in each cell, for fields that hold `raw`.
    pub fn encode(&self, format: CellFormat, raw: &Operands) -> impl Iterator<Item = i64> {
        let radix = i64::from(format.word.radix);
        let value = move |digit: &Digit| match *digit {
            Digit::Fixed(value) => value.into(),
            Digit::Any => 0,
            Digit::Field { field, power } => raw[usize::from(field)] / radix.pow(power.into()) % radix,
        };
        self.0
            .chunks(format.digits)
            .map(move |cell| cell.iter().fold(0, |sum, digit| sum * radix + value(digit)))
    }

    /// What the fields hold, if the cells start with this code.
    pub fn decode(&self, format: CellFormat, cells: &[[u8; 4]]) -> Option<Operands> {
        let radix = i64::from(format.word.radix);
        let mut raw = [0; MAX_FIELDS];
        for (index, digits) in self.0.chunks(format.digits).enumerate() {
            let pattern = u32::from_le_bytes(*cells.get(index)?);
            let is_negative = !format.word.is_binary() && format.word.value(pattern) < 0;
            for (position, digit) in digits.iter().enumerate() {
                match *digit {
                    Digit::Field { field, power } => {
                        raw[usize::from(field)] += format.digit(pattern, position) * radix.pow(power.into());
                    }
                    _ if is_negative => return None,
                    Digit::Fixed(value) if format.digit(pattern, position) != i64::from(value) => {
                        return None;
                    }
                    Digit::Fixed(_) | Digit::Any => {}
                }
            }
        }
        Some(raw)
    }
}
