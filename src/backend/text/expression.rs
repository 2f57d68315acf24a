//! The grammar of expressions: C's operators over numbers, names and `name[index]`.
//!
//! Names stay text here. The debugger resolves them against a program.

use std::ops::Range;

use super::lexer::{Scanner, is_word_character, token_length};
use crate::support::number;
use crate::support::printable::quoted;

/// These limits keep the parser, and whatever walks its trees, within the stack.
pub const MAX_DEPTH: usize = 64;
pub const MAX_TOKENS: usize = 500;

/// A binary operator, with the meaning that it has in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `||`
    Or,
    /// `&&`
    And,
    /// `|`
    BitOr,
    /// `^`
    BitXor,
    /// `&`
    BitAnd,
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
    /// `<<`
    ShiftLeft,
    /// `>>`
    ShiftRight,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
}

/// Each with its precedence. Longer spellings come before their prefixes.
const OPERATORS: [(&str, Operator, u8); 18] = [
    ("||", Operator::Or, 1),
    ("&&", Operator::And, 2),
    ("==", Operator::Equal, 6),
    ("!=", Operator::Unequal, 6),
    ("<=", Operator::AtMost, 7),
    (">=", Operator::AtLeast, 7),
    ("<<", Operator::ShiftLeft, 8),
    (">>", Operator::ShiftRight, 8),
    ("|", Operator::BitOr, 3),
    ("^", Operator::BitXor, 4),
    ("&", Operator::BitAnd, 5),
    ("<", Operator::Less, 7),
    (">", Operator::Greater, 7),
    ("+", Operator::Add, 9),
    ("-", Operator::Subtract, 9),
    ("*", Operator::Multiply, 10),
    ("/", Operator::Divide, 10),
    ("%", Operator::Remainder, 10),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Number(i64),
    Name(String),
    /// `name[index]`
    Index(String, Box<Tree>),
    /// `&operand`
    AddressOf(Box<Tree>),
    /// A unary operator is its binary twin with a constant on the left: `-x` is `0 - x`.
    Binary(Operator, Box<[Tree; 2]>),
    /// `condition ? then : otherwise`
    Choice(Box<[Tree; 3]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub form: Form,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SyntaxProblem {
    #[error("an expression has at most {MAX_TOKENS} parts; shorten it")]
    TooLong,
    #[error("an expression nests at most {MAX_DEPTH} deep; simplify it")]
    TooDeep,
    #[error("compare with `==`; `set` changes a value")]
    Assignment,
    #[error("an operator is missing before {}", quoted(.0))]
    MissingOperator(String),
    #[error("a `{0}` is missing here")]
    Missing(&'static str),
    #[error("a value is missing here")]
    MissingValue,
    #[error("{} is no number like 12, 0x1F, 0b101 or 'H'", quoted(.0))]
    BadNumber(String),
    #[error("a value should stand here, not {}", quoted(.0))]
    NoValue(String),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{problem}")]
pub(in crate::backend) struct SyntaxError {
    pub span: Range<usize>,
    pub problem: SyntaxProblem,
}

/// Why an operator has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArithmeticError {
    #[error("this divides by zero")]
    DivisionByZero,
    #[error("a shift goes by 0 to 62 bits")]
    BadShift,
    #[error("this does not fit in 64 bits")]
    TooLarge,
}

impl Operator {
    fn row(self) -> (&'static str, Operator, u8) {
        OPERATORS
            .into_iter()
            .find(|&(_, operator, _)| operator == self)
            .expect("the table has every operator")
    }

    /// How an expression writes it.
    pub fn spelling(self) -> &'static str {
        self.row().0
    }

    /// The higher, the tighter it binds.
    pub fn precedence(self) -> u8 {
        self.row().2
    }

    /// Computes with whole numbers of 64 bits, which never wrap. For `&&` and `||` the caller has found
    /// that the left side does not decide.
    #[inline(always)]
    pub(in crate::backend) fn apply(self, left: i64, right: i64) -> Result<i64, ArithmeticError> {
        let shift = u32::try_from(right).ok().filter(|&bits| bits < 63);
        let result = match self {
            Operator::Divide | Operator::Remainder if right == 0 => {
                return Err(ArithmeticError::DivisionByZero);
            }
            Operator::ShiftLeft | Operator::ShiftRight if shift.is_none() => {
                return Err(ArithmeticError::BadShift);
            }
            Operator::Or | Operator::And => Some((right != 0).into()),
            Operator::BitOr => Some(left | right),
            Operator::BitXor => Some(left ^ right),
            Operator::BitAnd => Some(left & right),
            Operator::Equal => Some((left == right).into()),
            Operator::Unequal => Some((left != right).into()),
            Operator::Less => Some((left < right).into()),
            Operator::AtMost => Some((left <= right).into()),
            Operator::Greater => Some((left > right).into()),
            Operator::AtLeast => Some((left >= right).into()),
            Operator::ShiftLeft => shift.and_then(|bits| left.checked_mul(1 << bits)),
            Operator::ShiftRight => shift.map(|bits| left >> bits),
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
        };
        result.ok_or(ArithmeticError::TooLarge)
    }
}

type Token<'a> = (&'a str, Range<usize>);

fn split<'a>(text: &'a str, is_name: &dyn Fn(&str) -> bool) -> impl Iterator<Item = Token<'a>> {
    let length = |rest: &str| {
        let word = rest.find(|next| !is_word_character(next)).unwrap_or(rest.len());
        let hyphenated = rest.find(|next| !is_word_character(next) && next != '-').unwrap_or(rest.len());
        let declared = (hyphenated > word && is_name(&rest[..hyphenated])).then_some(hyphenated);
        let text_in_quotes =
            rest.strip_prefix(['"', '\'']).and_then(|inner| Some(inner.find(&rest[..1])? + 2));
        let operator = OPERATORS.iter().map(|row| row.0).find(|spelling| rest.starts_with(spelling));
        text_in_quotes.or(declared).or(operator.map(str::len)).unwrap_or(word)
    };
    let mut scanner = Scanner { text, line: 0, offset: 0 };
    std::iter::from_fn(move || {
        let rest = Some(scanner.skip(char::is_whitespace)).filter(|rest| !rest.is_empty())?;
        let token = scanner.take(token_length(rest, length));
        let text = if rest.starts_with(number::is_minus) { "-" } else { token.text };
        Some((text, token.span.start..token.span.end))
    })
}

/// Reads a whole text as one expression. `is_name` says whether a word such as `my-sum` is declared, and
/// so is no subtraction.
pub fn parse(text: &str, is_name: &dyn Fn(&str) -> bool) -> Result<Tree, SyntaxError> {
    let mut parser = Parser::new(text, is_name);
    let tree = parser.expression()?;
    match parser.take() {
        ("", _) => Ok(tree),
        ("=", span) => fail(span, SyntaxProblem::Assignment),
        (extra, span) => fail(span, SyntaxProblem::MissingOperator(extra.into())),
    }
}

fn fail<T>(span: Range<usize>, problem: SyntaxProblem) -> Result<T, SyntaxError> {
    Err(SyntaxError { span, problem })
}

/// Reads expressions from a text that may hold other words between them.
pub struct Parser<'a> {
    /// In reverse order. An empty one marks the end.
    tokens: Vec<Token<'a>>,
    /// The first token past the limit.
    excess: Option<Range<usize>>,
    /// Where the last token that was taken ends.
    end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, is_name: &dyn Fn(&str) -> bool) -> Parser<'a> {
        let mut tokens: Vec<Token> = split(text, is_name).take(MAX_TOKENS + 1).collect();
        let excess = tokens.get(MAX_TOKENS).map(|(_, span)| span.clone());
        tokens.push(("", text.len()..text.len()));
        tokens.reverse();
        Parser { tokens, excess, end: 0, depth: 0 }
    }

    /// The next token; an empty one at the end.
    pub fn peek(&self) -> Token<'a> {
        self.tokens.last().cloned().unwrap_or(("", self.end..self.end))
    }

    /// The next token that is not `skipped`.
    pub fn peek_past(&self, skipped: &str) -> &'a str {
        self.tokens.iter().rev().map(|(text, _)| *text).find(|text| *text != skipped).unwrap_or("")
    }

    /// Where the text goes past [`MAX_TOKENS`], if it does.
    pub fn excess(&self) -> Option<Range<usize>> {
        self.excess.clone()
    }

    pub fn take(&mut self) -> Token<'a> {
        let (text, span) = self.peek();
        self.tokens.pop();
        self.end = span.end;
        (text, span)
    }

    pub fn expect(&mut self, wanted: &'static str) -> Result<(), SyntaxError> {
        let (found, span) = self.take();
        if found == wanted { Ok(()) } else { fail(span, SyntaxProblem::Missing(wanted)) }
    }

    /// Reads as much as makes one expression.
    pub fn expression(&mut self) -> Result<Tree, SyntaxError> {
        let tree = self.choice();
        match self.excess.clone() {
            Some(span) if self.depth <= MAX_DEPTH => fail(span, SyntaxProblem::TooLong),
            _ => tree,
        }
    }

    fn finish(&self, form: Form, start: usize) -> Tree {
        Tree { form, span: start..self.end }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Tree, SyntaxError>) -> Result<Tree, SyntaxError> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return fail(self.peek().1, SyntaxProblem::TooDeep);
        }
        let tree = parse(self)?;
        self.depth -= 1;
        Ok(tree)
    }

    fn choice(&mut self) -> Result<Tree, SyntaxError> {
        let condition = self.binary(1)?;
        if self.peek().0 != "?" {
            return Ok(condition);
        }
        self.take();
        let start = condition.span.start;
        let then = self.nested(Self::choice)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::choice)?;
        Ok(self.finish(Form::Choice(Box::new([condition, then, otherwise])), start))
    }

    fn binary(&mut self, min_precedence: u8) -> Result<Tree, SyntaxError> {
        let mut left = self.operand()?;
        while let Some(&(_, operator, precedence)) = OPERATORS
            .iter()
            .find(|&&(spelling, _, precedence)| spelling == self.peek().0 && precedence >= min_precedence)
        {
            self.take();
            let start = left.span.start;
            let right = self.binary(precedence + 1)?;
            left = self.finish(Form::Binary(operator, Box::new([left, right])), start);
        }
        Ok(left)
    }

    fn unary(&mut self, left: i64, operator: Operator, span: &Range<usize>) -> Result<Form, SyntaxError> {
        let left = Tree { form: Form::Number(left), span: span.clone() };
        Ok(Form::Binary(operator, Box::new([left, self.nested(Self::operand)?])))
    }

    /// Reads a value without any binary operator after it.
    pub fn operand(&mut self) -> Result<Tree, SyntaxError> {
        let (word, span) = self.take();
        let form = match word {
            "(" => {
                let inner = self.nested(Self::choice)?;
                self.expect(")")?;
                inner.form
            }
            "+" => self.unary(0, Operator::Add, &span)?,
            "-" => self.unary(0, Operator::Subtract, &span)?,
            "!" => self.unary(0, Operator::Equal, &span)?,
            "~" => self.unary(-1, Operator::BitXor, &span)?,
            "&" => Form::AddressOf(Box::new(self.nested(Self::operand)?)),
            "" => return fail(span, SyntaxProblem::MissingValue),
            _ if number::looks_numeric(word) => match number::parse(word).filter(|&value| value < i64::MAX) {
                Some(value) => Form::Number(value),
                // Whoever resolves names may know `2C` as an address in hex.
                None if word.bytes().all(|byte| byte.is_ascii_hexdigit()) => Form::Name(word.into()),
                None => return fail(span, SyntaxProblem::BadNumber(word.into())),
            },
            _ if self.peek().0 == "[" => {
                self.take();
                let index = self.nested(Self::choice)?;
                self.expect("]")?;
                Form::Index(word.into(), Box::new(index))
            }
            _ if word.starts_with(is_word_character) => Form::Name(word.into()),
            _ => return fail(span, SyntaxProblem::NoValue(word.into())),
        };
        Ok(self.finish(form, span.start))
    }
}
