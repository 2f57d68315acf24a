//! Resolves the names in a meaning.

use std::ops::Range;

use crate::backend::machines::described::model::meaning::{Expr, Lvalue, Property};
use crate::backend::machines::described::model::parts::Parts;
use crate::backend::text::expression::{
    Form, MAX_DEPTH, MAX_TOKENS, Operator, SyntaxError, SyntaxProblem, Tree,
};
use crate::backend::vm::architecture::InputKind;
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::support::toml::{Mistakes, Site};

const VALUES: [(&str, Expr); 15] = [
    ("next", Expr::Next),
    ("pc", Expr::Next),
    ("here", Expr::Here),
    ("input", Expr::Input(InputKind::Numbers)),
    ("input_char", Expr::Input(InputKind::Characters)),
    ("pop", Expr::Pop),
    ("top", Expr::Top),
    ("result", Expr::Property(Property::Result)),
    ("exact", Expr::Property(Property::Exact)),
    ("left", Expr::Property(Property::Left)),
    ("right", Expr::Property(Property::Right)),
    ("zero", Expr::Property(Property::Zero)),
    ("negative", Expr::Property(Property::Negative)),
    ("carry", Expr::Property(Property::Carry)),
    ("overflow", Expr::Property(Property::Overflow)),
];

const ARRAYS: [&str; 5] = ["mem", "word", "reg", "signed", "unsigned"];

/// The words that start or divide a statement.
pub const KEYWORDS: [&str; 17] = [
    "if",
    "then",
    "else",
    "let",
    "goto",
    "call",
    "return",
    "skip",
    "halt",
    "fault",
    "push",
    "compare",
    "test",
    "print",
    "write",
    "print_char",
    "print_text",
];

/// Whether `name` can be that of a register, flag or operand. It may hide one of [`VALUES`].
pub fn check_name(name: &str, site: &Site, mistakes: &mut Mistakes) -> bool {
    let is_part = |character: char| character.is_alphanumeric() || character == '_';
    let rest = name.strip_prefix('$').unwrap_or(name);
    if rest.is_empty() || !rest.chars().all(is_part) || name.starts_with(|first: char| first.is_numeric()) {
        mistakes.note(
            site,
            format!("{} cannot be a name", quoted(name)),
            "use letters, digits and `_`, and start with a letter; a row of registers is `R0..R7`",
        );
    } else if KEYWORDS.contains(&name) {
        mistakes.note(site, format!("`{name}` has a meaning of its own in `does`"), "choose another name");
    } else if name.eq_ignore_ascii_case("pc") {
        mistakes.note(
            site,
            "every machine has a program counter, which is not declared",
            "remove it; in `does`, read it as `pc` and change it with `goto`",
        );
    } else {
        return true;
    }
    false
}

/// A mistake in a meaning's text.
#[derive(Clone, Debug)]
pub struct SemanticError {
    pub bytes: Range<usize>,
    pub cause: String,
    pub remedy: String,
    /// An operand was assigned to, and is a mere value in this form. Another of its forms may be a place.
    pub is_about_form: bool,
}

impl SemanticError {
    pub fn new(bytes: Range<usize>, cause: impl Into<String>, remedy: impl Into<String>) -> SemanticError {
        SemanticError { bytes, cause: cause.into(), remedy: remedy.into(), is_about_form: false }
    }
}

pub fn fail<T>(bytes: Range<usize>, cause: impl Into<String>, remedy: &str) -> Result<T, SemanticError> {
    Err(SemanticError::new(bytes, cause, remedy))
}

impl From<SyntaxError> for SemanticError {
    fn from(SyntaxError { span, problem }: SyntaxError) -> SemanticError {
        let (cause, remedy) = match problem {
            SyntaxProblem::Assignment => ("a value cannot hold `=`".into(), "compare with `==`"),
            SyntaxProblem::TooLong => (format!("an expression has at most {MAX_TOKENS} parts"), "shorten it"),
            SyntaxProblem::TooDeep => {
                (format!("an expression nests at most {MAX_DEPTH} deep"), "simplify it")
            }
            _ => (problem.to_string(), "write statements like `A = A + mem[x]; if A == 0 then goto x`"),
        };
        SemanticError::new(span, cause, remedy)
    }
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub parts: &'a Parts,
    /// Operands and `let`s, the latest last.
    pub names: Vec<(String, Expr)>,
}

impl Scope<'_> {
    fn name(&self, name: &str, bytes: &Range<usize>) -> Result<Expr, SemanticError> {
        let own =
            self.names.iter().rev().find(|(known, _)| known == name).map(|(_, meaning)| meaning.clone());
        let register = || {
            self.parts
                .names()
                .find(|(known, _)| *known == name)
                .map(|(_, slot)| Expr::Place(Lvalue::Slot(slot)))
        };
        let built_in = || {
            VALUES
                .into_iter()
                .find(|(known, _)| *known == name || (*known, name) == ("pc", "PC"))
                .map(|(_, value)| value)
        };
        match own.or_else(register).or_else(built_in) {
            Some(Expr::Pop | Expr::Top) if self.parts.stack.is_none() => lacks_stack(bytes.clone()),
            Some(meaning) => Ok(meaning),
            None => {
                let declared = self
                    .names
                    .iter()
                    .map(|(name, _)| name.as_str())
                    .chain(self.parts.names().map(|(name, _)| name));
                let names = declared.clone().collect::<Vec<_>>().join(", ");
                let list = format!("use an operand, a register or a flag: {names}");
                let remedy =
                    suggestion(name, declared, &suggestion(name, VALUES.map(|(name, _)| name), &list));
                fail(bytes.clone(), format!("there is no name {}", quoted(name)), &remedy)
            }
        }
    }

    pub fn value(&self, tree: &Tree) -> Result<Expr, SemanticError> {
        Ok(match &tree.form {
            Form::Number(value) => Expr::Number(*value),
            Form::Name(name) => self.name(name, &tree.span)?,
            Form::Index(name, index) => {
                self.indexed(name, Box::new(self.value(index)?), tree.span.clone())?
            }
            Form::AddressOf(place) => self.target(place)?.index().cloned().ok_or_else(|| SemanticError {
                is_about_form: true,
                ..SemanticError::new(
                    tree.span.clone(),
                    "this has no address",
                    "use `&` on a cell, or on an operand that is one",
                )
            })?,
            // `-1` is a number, and so cannot overflow. The parser gives it as `0 - 1` with no operator between.
            Form::Binary(Operator::Subtract, sides)
                if let (Form::Number(number), true) =
                    (&sides[1].form, sides[0].span.end == sides[1].span.start) =>
            {
                Expr::Number(number.wrapping_neg())
            }
            Form::Binary(operator, sides) => {
                Expr::Binary(*operator, Box::new([self.value(&sides[0])?, self.value(&sides[1])?]))
            }
            Form::Choice(parts) => Expr::Choice(Box::new([
                self.value(&parts[0])?,
                self.value(&parts[1])?,
                self.value(&parts[2])?,
            ])),
        })
    }

    fn indexed(&self, name: &str, index: Box<Expr>, bytes: Range<usize>) -> Result<Expr, SemanticError> {
        match name {
            "mem" | "word" if self.parts.addressable_cells == 0 => {
                fail(bytes, "the machine has no memory", "add `memory = { cells = 256 }`")
            }
            "mem" => Ok(Expr::Place(Lvalue::Memory { address: index, cells: 1 })),
            "word" => Ok(Expr::Place(Lvalue::Memory { address: index, cells: self.parts.word_cells() })),
            "reg" if matches!(&*index, Expr::Place(Lvalue::Bank(number)) if matches!(**number, Expr::Operand(_))) => {
                fail(
                    bytes,
                    "a register operand is the register itself, not its number",
                    "write the operand alone, as in `d = d + s`",
                )
            }
            "reg" => Ok(Expr::Place(Lvalue::Bank(index))),
            "signed" | "unsigned" => Ok(Expr::Reading { signed: name == "signed", value: index }),
            _ => {
                let usage =
                    "a cell is `mem[address]`, and a register operand is written alone, as in `d = d + s`";
                let cause = format!("there is no {}", quoted(&format!("{name}[…]")));
                fail(bytes, cause, &suggestion(name, ARRAYS, usage))
            }
        }
    }

    pub fn target(&self, tree: &Tree) -> Result<Lvalue, SemanticError> {
        match self.value(tree)? {
            Expr::Place(target) => Ok(target),
            _ => Err(SemanticError {
                is_about_form: matches!(&tree.form, Form::Name(name) if self.names.iter().any(|(known, _)| known == name)),
                ..SemanticError::new(
                    tree.span.clone(),
                    "this is a value, not a place",
                    "name a register, a flag or a cell; the cell at the address x is `mem[x]`",
                )
            }),
        }
    }
}

pub fn lacks_stack<T>(bytes: Range<usize>) -> Result<T, SemanticError> {
    fail(
        bytes,
        "the machine has no stack",
        "add `stack = { pointer = \"SP\" }`, or `stack = { size = 64 }` for one outside the memory",
    )
}
