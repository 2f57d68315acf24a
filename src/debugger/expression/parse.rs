//! Reads an expression, and resolves its names against a program.

use std::ops::Range;

use super::{Binary, Expression, Term};
use crate::commands::reply::Failure;
use crate::machine::program::{Program, Symbol, SymbolKind};
use crate::machine::state::Place;
use crate::source::lexer::character_literal;
use crate::source::names::suggestion;
use crate::source::number;
use crate::source::printable::quoted;

/// Limits that keep the parser and the evaluator within their stack.
pub const MAX_DEPTH: usize = 64;
pub const MAX_TOKENS: usize = 500;

/// Each with how tightly it binds. Longer spellings come before their prefixes.
const OPERATORS: [(&str, Binary, u8); 18] = [
    ("||", Binary::Or, 1),
    ("&&", Binary::And, 2),
    ("==", Binary::Equal, 6),
    ("!=", Binary::Unequal, 6),
    ("<=", Binary::AtMost, 7),
    (">=", Binary::AtLeast, 7),
    ("<<", Binary::ShiftLeft, 8),
    (">>", Binary::ShiftRight, 8),
    ("|", Binary::BitOr, 3),
    ("^", Binary::BitXor, 4),
    ("&", Binary::BitAnd, 5),
    ("<", Binary::Less, 7),
    (">", Binary::Greater, 7),
    ("+", Binary::Add, 9),
    ("-", Binary::Subtract, 9),
    ("*", Binary::Multiply, 10),
    ("/", Binary::Divide, 10),
    ("%", Binary::Remainder, 10),
];

const BUILT_IN: [(&str, Term); 5] = [
    ("steps", Term::Steps),
    ("overflows", Term::Overflows),
    ("pc", Term::Counter),
    ("true", Term::Number(1)),
    ("false", Term::Number(0)),
];

/// Every name that an expression can use.
pub fn names(program: &Program) -> impl Iterator<Item = &str> {
    let registers = program.architecture.named_places().map(|(name, _)| name);
    let arrays = program.architecture.memory.map(|_| ["mem", "word"]).into_iter().flatten();
    let built_in = BUILT_IN.map(|(name, _)| name);
    program
        .listing
        .data
        .names()
        .chain(registers)
        .chain(program.listing.code.names())
        .chain(built_in)
        .chain(arrays)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '$')
}

fn split<'a>(program: &Program, text: &'a str) -> impl Iterator<Item = (&'a str, Range<usize>)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let rest = text[offset..].trim_start();
        let (start, first) = (text.len() - rest.len(), rest.chars().next()?);
        let operator = OPERATORS
            .iter()
            .find(|(spelling, ..)| rest.starts_with(spelling))
            .map(|(spelling, ..)| spelling.len());
        let word = rest.find(|character| !is_name_character(character)).unwrap_or(rest.len());
        // A source may declare `my-sum`, which is then no subtraction.
        let whole =
            rest.find(|character| !is_name_character(character) && character != '-').unwrap_or(rest.len());
        let declared = (whole > word && program.listing.data.get(&rest[..whole]).is_some()).then_some(whole);
        offset =
            start + character_literal(rest).or(declared).or(operator).unwrap_or(word.max(first.len_utf8()));
        Some((if number::is_minus(first) { "-" } else { &text[start..offset] }, start..offset))
    })
}

struct Parser<'a> {
    program: &'a Program,
    /// The last first. An empty one marks the end.
    tokens: Vec<(&'a str, Range<usize>)>,
    /// Where the last token that was taken ends.
    end: usize,
    depth: usize,
}

pub fn parse(program: &Program, text: &str) -> Result<Expression, Failure> {
    let mut tokens: Vec<_> =
        split(program, text).take(MAX_TOKENS + 1).chain([("", text.len()..text.len())]).collect();
    let too_long = (tokens.len() > MAX_TOKENS + 1).then(|| tokens[MAX_TOKENS].1.clone());
    tokens.reverse();
    let mut parser = Parser { program, tokens, end: 0, depth: 0 };
    let expression = parser.expression();
    if let Some(at) = too_long.filter(|_| parser.depth <= MAX_DEPTH) {
        return Err(Failure::at(at, format!("an expression has at most {MAX_TOKENS} parts; shorten it")));
    }
    match (expression?, parser.take()) {
        (expression, ("", _)) => Ok(expression),
        (_, ("=", at)) => Err(Failure::at(at, "compare with `==`; `set` changes a value")),
        (_, (extra, at)) => Err(Failure::at(at, format!("an operator is missing before {}", quoted(extra)))),
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> (&'a str, Range<usize>) {
        self.tokens.last().cloned().unwrap_or(("", self.end..self.end))
    }

    fn take(&mut self) -> (&'a str, Range<usize>) {
        let token = self.peek();
        self.tokens.pop();
        self.end = token.1.end;
        token
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Failure> {
        let (found, at) = self.take();
        if found == wanted { Ok(()) } else { Err(Failure::at(at, format!("a `{wanted}` is missing here"))) }
    }

    fn finish(&self, term: Term, start: usize) -> Expression {
        Expression { term, span: start..self.end }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Expression, Failure>) -> Result<Expression, Failure> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Failure::at(
                self.peek().1,
                format!("an expression nests at most {MAX_DEPTH} deep; simplify it"),
            ));
        }
        let expression = parse(self)?;
        self.depth -= 1;
        Ok(expression)
    }

    fn expression(&mut self) -> Result<Expression, Failure> {
        let condition = self.binary(1)?;
        if self.peek().0 != "?" {
            return Ok(condition);
        }
        self.take();
        let (start, then) = (condition.span.start, self.nested(Self::expression)?);
        self.expect(":")?;
        let otherwise = self.nested(Self::expression)?;
        Ok(self.finish(Term::Choice(Box::new([condition, then, otherwise])), start))
    }

    fn binary(&mut self, loosest: u8) -> Result<Expression, Failure> {
        let mut left = self.operand()?;
        while let Some(&(_, operator, binding)) =
            OPERATORS.iter().find(|&&(spelling, _, binding)| spelling == self.peek().0 && binding >= loosest)
        {
            self.take();
            let (start, right) = (left.span.start, self.binary(binding + 1)?);
            left = self.finish(Term::Binary(operator, Box::new([left, right])), start);
        }
        Ok(left)
    }

    /// A unary operator is its binary twin with a constant on the left: `-x` is `0 - x`.
    fn unary(&mut self, left: i64, operator: Binary, at: &Range<usize>) -> Result<Term, Failure> {
        let left = Expression { term: Term::Number(left), span: at.clone() };
        Ok(Term::Binary(operator, Box::new([left, self.nested(Self::operand)?])))
    }

    fn operand(&mut self) -> Result<Expression, Failure> {
        let (word, at) = self.take();
        let term = match word {
            "(" => {
                let inner = self.nested(Self::expression)?;
                self.expect(")")?;
                inner.term
            }
            "+" => self.unary(0, Binary::Add, &at)?,
            "-" => self.unary(0, Binary::Subtract, &at)?,
            "!" => self.unary(0, Binary::Equal, &at)?,
            "~" => self.unary(-1, Binary::BitXor, &at)?,
            "&" => match self.nested(Self::operand)? {
                Expression { term: Term::Place(Place::Memory { address, .. }, _), .. } => {
                    Term::Number(address.into())
                }
                other => {
                    return Err(Failure::at(
                        other.span,
                        "`&` gives the address of a variable, and this is none",
                    ));
                }
            },
            "" => return Err(Failure::at(at, "a value is missing here")),
            _ if number::looks_numeric(word) => match number::parse(word).filter(|&value| value < i64::MAX) {
                Some(value) => Term::Number(value),
                None => {
                    return Err(Failure::at(
                        at,
                        format!("{} is no number like 12, 0x1F, 0b101 or 'H'", quoted(word)),
                    ));
                }
            },
            _ if self.peek().0 == "[" => self.indexed(word, at.clone())?,
            _ if word.starts_with(is_name_character) => {
                self.name(word).ok_or_else(|| self.unknown(word, at.clone()))?
            }
            _ => return Err(Failure::at(at, format!("a value should stand here, not {}", quoted(word)))),
        };
        Ok(self.finish(term, at.start))
    }

    fn indexed(&mut self, array: &str, at: Range<usize>) -> Result<Term, Failure> {
        let cells = match (self.program.architecture.memory, array.to_lowercase().as_str()) {
            (None, _) => return Err(Failure::at(at, "this machine has no memory; name a register")),
            (Some(_), "mem") => 1,
            (Some(memory), "word") => memory.word_cells,
            _ => return Err(Failure::at(at, "a cell is written `mem[i]`, and a word `word[i]`")),
        };
        self.take();
        let index = self.nested(Self::expression)?;
        self.expect("]")?;
        let architecture = &self.program.architecture;
        Ok(match index.term {
            Term::Number(address) if (0..architecture.cells().into()).contains(&address) => {
                let place = Place::Memory { address: address as u32, cells };
                Term::Place(place, architecture.word_of(place))
            }
            _ => Term::Indexed(cells, Box::new(index)),
        })
    }

    fn name(&self, word: &str) -> Option<Term> {
        let Program { architecture, listing, .. } = self.program;
        let place = |place| Term::Place(place, architecture.word_of(place));
        let register = |same: &dyn Fn(&str) -> bool| {
            architecture.named_places().find(|(name, _)| same(name)).map(|(_, at)| place(at))
        };
        let symbol = |symbol: &Symbol| match symbol.kind {
            SymbolKind::Variable => place(self.program.word_at(symbol.address)),
            _ => Term::Number(symbol.address.into()),
        };
        let bare = word.strip_prefix('$').unwrap_or(word);
        let built_in =
            || BUILT_IN.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(bare)).map(|(_, term)| term);
        (listing.data.get_exact(word).map(symbol))
            .or_else(|| register(&|name| name == bare))
            .or_else(|| listing.data.get(word).map(symbol))
            .or_else(|| register(&|name| name.eq_ignore_ascii_case(bare)))
            .or_else(|| listing.code.get(word).map(symbol))
            .or_else(built_in)
    }

    fn unknown(&self, word: &str, at: Range<usize>) -> Failure {
        let is_static = |name: &&str| name.rsplit_once('.').is_some_and(|(_, own)| own == word);
        let registers: Vec<&str> = self.program.architecture.named_places().map(|(name, _)| name).collect();
        let remedy = match self.program.listing.data.names().find(is_static) {
            Some(name) => format!("did you mean `{name}`?"),
            None if matches!(word, "Z" | "N" | "O") => format!(
                "the screen only reads it off the last result. This machine has {}, and `catch overflow` \
                 stops at an overflow",
                registers.join(", ")
            ),
            None => {
                suggestion(word, names(self.program), &format!("this machine has {}", registers.join(", ")))
            }
        };
        Failure::at(at, format!("there is no {}; {remedy}", quoted(word)))
    }
}
