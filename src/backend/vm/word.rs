//! Machine words, and the arithmetic that wraps around in them.

/// A range of numbers, and how a bit pattern is read as one of them.
///
/// A word of decimal digits keeps its number in two's complement too, and leaves some patterns unused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub(in crate::backend) bits: u32,
    pub(in crate::backend) signed: bool,
    /// The base of the digits that the machine is thought to calculate with: 2 or 10.
    pub(in crate::backend) radix: u32,
    min: i32,
    max: u32,
}

impl Word {
    pub(in crate::backend) const FLAG: Word = Word::unsigned(1);

    pub(in crate::backend) const fn binary(bits: u32, signed: bool) -> Word {
        let min = if signed { -(1_i64 << (bits - 1)) } else { 0 };
        Word { bits, signed, radix: 2, min: min as i32, max: (min + (1 << bits) - 1) as u32 }
    }

    pub(in crate::backend) const fn unsigned(bits: u32) -> Word {
        Word::binary(bits, false)
    }

    pub(in crate::backend) const fn signed(bits: u32) -> Word {
        Word::binary(bits, true)
    }

    /// `min` is at most 0, and `max` at least 1.
    pub(in crate::backend) fn decimal(min: i32, max: i32) -> Word {
        let signed = min < 0;
        let bits = max.max(-(min + 1)).ilog2() + 1 + u32::from(signed);
        Word { bits, signed, radix: 10, min, max: max as u32 }
    }

    /// How many bits a pattern has, from 1 to 32.
    pub const fn bits(self) -> u32 {
        self.bits
    }

    /// Whether it holds negative numbers.
    pub const fn is_signed(self) -> bool {
        self.signed
    }

    /// The binary word of the same width, with or without a sign.
    pub const fn with_sign(self, signed: bool) -> Word {
        Word::binary(self.bits, signed)
    }

    /// How many digits the longest number has in the word's radix.
    pub fn digits(self) -> u32 {
        if self.is_binary() { self.bits } else { self.max().max(-self.min()).ilog10() + 1 }
    }

    /// How many numbers from 0 up a word can stand for, if its bits are read without a sign.
    pub(in crate::backend) fn natural_count(self) -> i64 {
        if self.is_binary() { self.modulus() } else { self.max() + 1 }
    }

    /// The numbers that spell a pattern, with a sign or without.
    pub(in crate::backend) fn constants(self) -> std::ops::RangeInclusive<i64> {
        let min = if self.is_binary() { Word::signed(self.bits).min() } else { self.min() };
        min..=self.natural_count() - 1
    }

    /// How many numbers there are.
    #[inline(always)]
    pub const fn modulus(self) -> i64 {
        self.max() - self.min() + 1
    }

    /// The lowest number.
    #[inline(always)]
    pub const fn min(self) -> i64 {
        self.min as i64
    }

    /// The highest number.
    #[inline(always)]
    pub const fn max(self) -> i64 {
        self.max as i64
    }

    /// Has a 1 for each bit of a pattern.
    #[inline(always)]
    pub(in crate::backend) const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    /// Whether the machine calculates in bits, as opposed to decimal digits.
    #[inline(always)]
    pub const fn is_binary(self) -> bool {
        self.radix == 2
    }

    /// The number that a bit pattern stands for.
    #[inline(always)]
    pub const fn value(self, pattern: u32) -> i64 {
        let spare = 32 - self.bits;
        if self.signed { ((pattern << spare) as i32 >> spare) as i64 } else { pattern as i64 }
    }

    /// The bit pattern of a number, which wraps around if it does not fit.
    #[inline(always)]
    pub const fn wrap(self, value: i64) -> u32 {
        let fits = self.is_binary() || self.holds(value);
        let value = if fits {
            value
        } else {
            (value % self.modulus() - self.min()).rem_euclid(self.modulus()) + self.min()
        };
        value as u32 & self.mask()
    }

    /// Whether the number fits.
    #[inline(always)]
    pub const fn holds(self, value: i64) -> bool {
        self.min() <= value && value <= self.max()
    }

    /// The pattern for a constant. A negative one wraps where it fits in two's complement.
    pub fn constant(self, value: i64) -> Option<u32> {
        (self.holds(value) || (self.is_binary() && self.bits > 1 && Word::signed(self.bits).holds(value)))
            .then(|| self.wrap(value))
    }

    /// The range in words, as in "0 to 255".
    pub fn range(self) -> String {
        format!("{} to {}", self.min(), self.max())
    }
}

/// What the ALU does with two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The sum.
    Add,
    /// The left less the right.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient, rounded towards 0.
    Divide,
    /// Bitwise and.
    And,
    /// Bitwise or.
    Or,
    /// Bitwise exclusive or.
    Xor,
    /// The left, shifted up by the right.
    ShiftLeft,
    /// The left, shifted down by the right.
    ShiftRight,
    /// 1 where equal, else 0.
    Equal,
    /// 0 where equal, 1 where the left is larger, 2 where it is smaller.
    Order,
}

impl Operation {
    /// Its sign in a formula.
    pub fn symbol(self) -> &'static str {
        match self {
            Operation::Add => "+",
            Operation::Subtract => "−",
            Operation::Multiply => "×",
            Operation::Divide => "÷",
            Operation::And => "&",
            Operation::Or => "|",
            Operation::Xor => "^",
            Operation::ShiftLeft => "<<",
            Operation::ShiftRight => ">>",
            Operation::Equal => "==",
            Operation::Order => "vs",
        }
    }

    /// Whether it only compares its operands.
    pub fn compares(self) -> bool {
        matches!(self, Operation::Equal | Operation::Order)
    }
}

/// One use of the ALU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Calculation {
    pub(in crate::backend) operation: Operation,
    pub(in crate::backend) word: Word,
    pub(in crate::backend) left: u32,
    pub(in crate::backend) right: u32,
}

impl Calculation {
    /// What the ALU did.
    pub fn operation(self) -> Operation {
        self.operation
    }

    /// The word that it calculated in.
    pub fn word(self) -> Word {
        self.word
    }

    /// The bit patterns of the left and the right operand.
    pub fn operands(self) -> [u32; 2] {
        [self.left, self.right]
    }

    /// The exact result modulo 2^64, which only a product of two unsigned words needs all of.
    #[inline(always)]
    fn wide(self) -> i64 {
        let (left, right) = (self.word.value(self.left), self.word.value(self.right));
        match self.operation {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply => left.wrapping_mul(right),
            Operation::Divide if self.word.signed => left.checked_div(right).unwrap_or(0),
            Operation::Divide => self.left.checked_div(self.right).unwrap_or(0).into(),
            Operation::And => left & right,
            Operation::Or => left | right,
            Operation::Xor => left ^ right,
            Operation::ShiftLeft => left << right,
            Operation::ShiftRight => left >> right,
            Operation::Equal => (left == right).into(),
            Operation::Order => i64::from(left > right) + 2 * i64::from(left < right),
        }
    }

    /// The result, as it would be in a word without limits.
    pub fn exact(self) -> i128 {
        let unsigned_product = self.operation == Operation::Multiply && !self.word.signed;
        if unsigned_product { (self.wide() as u64).into() } else { self.wide().into() }
    }

    /// The bit pattern of the result, after any wrap-around.
    #[inline(always)]
    pub fn stored(self) -> u32 {
        self.word.wrap(self.wide())
    }

    /// Whether the exact result does not fit the word.
    #[inline(always)]
    pub fn overflows(self) -> bool {
        match self.operation {
            // Said this way, these compile to the processor's own carry and overflow flags.
            Operation::Add if !self.word.signed => self.stored() < self.right,
            Operation::Subtract if !self.word.signed => self.left < self.right,
            Operation::Subtract if self.word == Word::signed(32) => {
                (self.left as i32).checked_sub(self.right as i32).is_none()
            }
            Operation::Multiply if self.word == Word::signed(32) => {
                (self.left as i32).checked_mul(self.right as i32).is_none()
            }
            _ => (self.wide().wrapping_sub(self.word.min()) as u64) >= self.word.modulus() as u64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_wrap_only_within_twos_complement() {
        let byte = Word::unsigned(8);
        assert_eq!(
            [-129, -128, -1, 255, 256].map(|n| byte.constant(n)),
            [None, Some(128), Some(255), Some(255), None]
        );
        assert_eq!(Word::signed(32).constant(1 << 31), None);
        assert_eq!(Word::FLAG.constant(-1), None);
    }

    #[test]
    fn an_overflow_is_an_exact_result_that_does_not_fit() {
        for word in [Word::unsigned(8), Word::signed(8)] {
            for operation in [Operation::Add, Operation::Subtract, Operation::Multiply] {
                for both in 0..1 << 16 {
                    let sum = Calculation { operation, word, left: both >> 8, right: both & 0xFF };
                    assert_eq!(sum.overflows(), !word.holds(sum.exact() as i64), "{sum:?}");
                }
            }
        }
    }

    #[test]
    fn the_largest_product_is_exact() {
        let square = Calculation {
            operation: Operation::Multiply,
            word: Word::unsigned(32),
            left: u32::MAX,
            right: u32::MAX,
        };
        assert_eq!(
            (square.exact(), square.stored(), square.overflows()),
            (i128::from(u32::MAX).pow(2), 1, true)
        );
    }
}
