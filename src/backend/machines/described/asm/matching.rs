//! Finds the variant that a line's operands are written for.

use super::lexer::is_name;
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::variant::{Field, Kind, Piece};
use crate::backend::text::Span;
use crate::backend::text::lexer::Token;
use crate::support::number;

/// The most numbers and names that one operand adds up.
const MAX_ATOMS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub enum Atom<'a> {
    Number(i64),
    Name(Token<'a>),
    /// It starts like a number, but is none.
    Malformed(Token<'a>),
}

/// Numbers and names, added up: `5`, `-1`, `table + 2`.
#[derive(Clone, Debug)]
pub struct Sum<'a> {
    /// Each with its sign, 1 or −1.
    pub atoms: Vec<(i64, Atom<'a>)>,
    pub span: Span,
}

impl<'a> Sum<'a> {
    pub fn names(&self) -> impl Iterator<Item = Token<'a>> {
        self.atoms.iter().filter_map(|(_, atom)| if let Atom::Name(name) = atom { Some(*name) } else { None })
    }
}

#[derive(Clone, Debug)]
pub enum Argument<'a> {
    Register(u8),
    Sum(Sum<'a>),
}

pub struct Matcher<'d> {
    pub description: &'d Description,
    /// The base of bare numbers.
    pub radix: u32,
    /// A word such as `FF` is a number here, not a name.
    pub letters_are_digits: bool,
}

fn sign_of(token: &Token) -> Option<i64> {
    match token.text {
        "+" => Some(1),
        text => text.starts_with(number::is_minus).then_some(-1),
    }
}

/// Whether a field comes next, in the same operand.
fn starts_with_field(pieces: &[Piece]) -> bool {
    let is_blank = |piece: &&Piece| matches!(piece, Piece::Gap(text) if text.trim().is_empty());
    matches!(pieces.iter().find(|piece| !is_blank(piece)), Some(Piece::Field(_)))
}

impl<'d> Matcher<'d> {
    pub fn for_operands(description: &'d Description) -> Matcher<'d> {
        Matcher { description, radix: description.notation.radix, letters_are_digits: false }
    }

    /// The atom that the tokens start with, and how many it takes.
    fn atom<'a>(&self, tokens: &[Token<'a>]) -> Option<(Atom<'a>, usize)> {
        let Description { notation, parts, .. } = self.description;
        let first = *tokens.first()?;
        // A mark such as `#` or `%` is a token by itself, and so is the sign after it.
        for count in [2, 3].into_iter().filter(|&count| count <= tokens.len() && !is_name(first.text)) {
            let is_joined = tokens[..count].windows(2).all(|pair| pair[0].span.end == pair[1].span.start);
            let joined: String = tokens[..count].iter().map(|token| token.text).collect();
            if let Some(value) = notation.marked_number(&joined).filter(|_| is_joined) {
                return Some((Atom::Number(value), count));
            }
        }
        let as_digits = number::parse_in(first.text, self.radix).filter(|_| self.letters_are_digits);
        let atom = match as_digits.or_else(|| notation.number(first.text, self.radix)) {
            _ if parts.bank_number(first.text).is_some() && as_digits.is_none() => return None,
            Some(value) => Atom::Number(value),
            None if is_name(first.text) => Atom::Name(first),
            None if number::looks_numeric(first.text) && sign_of(&first).is_none() => Atom::Malformed(first),
            None => return None,
        };
        Some((atom, 1))
    }

    /// Each sum that the tokens start with, the shortest first, and how many tokens it takes.
    pub fn sums<'a>(&self, tokens: &[Token<'a>]) -> Vec<(Sum<'a>, usize)> {
        let mut found = Vec::new();
        let mut atoms = Vec::new();
        let mut taken = 0;
        while atoms.len() < MAX_ATOMS {
            let sign = tokens.get(taken).and_then(sign_of);
            let start = taken + usize::from(sign.is_some());
            // In `5, -3` and `5 -3` the sign belongs to the next operand.
            let gap =
                |index: usize| tokens.get(index + 1).map(|next| next.span.start - tokens[index].span.end);
            if taken > 0 && (sign.is_none() || gap(taken - 1) > gap(taken)) {
                break;
            }
            let Some((atom, count)) = self.atom(&tokens[start..]) else { break };
            atoms.push((sign.unwrap_or(1), atom));
            taken = start + count;
            found
                .push((Sum { atoms: atoms.clone(), span: tokens[0].span.to(tokens[taken - 1].span) }, taken));
        }
        found
    }

    /// What the tokens give for the fields among `pieces`, if they fit those.
    fn arguments<'a>(
        &self,
        fields: &[Field],
        pieces: &[Piece],
        tokens: &[Token<'a>],
    ) -> Option<Vec<Argument<'a>>> {
        let Some((piece, later)) = pieces.split_first() else { return tokens.is_empty().then(Vec::new) };
        let after = |taken: usize| self.arguments(fields, later, &tokens[taken..]);
        let kind = match (piece, tokens.first()) {
            (Piece::Gap(_), _) => return after(0),
            (_, None) => return None,
            // `[R1 - 2]` is `[R1 + -2]`.
            (Piece::Literal(text), Some(token))
                if text == "+" && sign_of(token) == Some(-1) && starts_with_field(later) =>
            {
                return after(0);
            }
            (Piece::Literal(text), Some(token)) => return if token.is(text) { after(1) } else { None },
            (Piece::Field(index), _) => fields[usize::from(*index)].kind,
        };
        let starting_with = |first, taken| Some([vec![first], after(taken)?].concat());
        if kind == Kind::Register {
            return starting_with(Argument::Register(self.description.parts.bank_number(tokens[0].text)?), 1);
        }
        let suits = |(sum, _): &(Sum, usize)| kind != Kind::Label || sum.names().next().is_some();
        let mut longest_first = self.sums(tokens).into_iter().rev().filter(suits);
        longest_first.find_map(|(sum, taken)| starting_with(Argument::Sum(sum), taken))
    }

    /// The first of the mnemonic's variants that the operands fit, and what they give for its fields.
    pub fn instruction<'a>(
        &self,
        mnemonic: &str,
        operands: &[Token<'a>],
    ) -> Option<(usize, Vec<Argument<'a>>)> {
        self.description.variants_of(mnemonic).iter().find_map(|&index| {
            let variant = &self.description.variants[index];
            Some((index, self.arguments(&variant.fields, &variant.pieces, operands)?))
        })
    }
}
