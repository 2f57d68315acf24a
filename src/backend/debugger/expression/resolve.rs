//! Reads an expression, and resolves its names against a program.

use super::term::{Expression, Term};
use crate::backend::debugger::error::{Error, Problem};
use crate::backend::text::expression::{self, Form, Operator, SyntaxProblem, Tree};
use crate::backend::vm::architecture::Addressing;
use crate::backend::vm::program::{Program, Symbol, SymbolKind};
use crate::backend::vm::state::Place;
use crate::support::names::nearest;
use crate::support::number;

const BUILT_IN: [(&str, Term); 5] = [
    ("steps", Term::Steps),
    ("overflows", Term::Overflows),
    ("pc", Term::Counter),
    ("true", Term::Number(1)),
    ("false", Term::Number(0)),
];

impl Program {
    /// Reads an address. Where listings show them in hex, a leading zero or a hex letter means hex.
    pub fn parse_address(&self, word: &str) -> Option<i64> {
        let is_hex = self.architecture.addressing == Addressing::Hexadecimal
            && word.bytes().all(|byte| byte.is_ascii_hexdigit())
            && (word.starts_with('0') || word.bytes().any(|byte| byte.is_ascii_alphabetic()));
        // `0B11` is an address as a listing writes it; `0b11` is binary.
        let binary = number::parse(word).filter(|_| word.starts_with("0b"));
        if is_hex { binary.or_else(|| i64::from_str_radix(word, 16).ok()) } else { number::parse(word) }
    }
}

impl Expression {
    /// How deep an expression may nest.
    pub const MAX_DEPTH: usize = expression::MAX_DEPTH;
    /// How many numbers, names and operators it may have.
    pub const MAX_TOKENS: usize = expression::MAX_TOKENS;

    /// Every name that an expression can use in a program.
    pub fn names(program: &Program) -> impl Iterator<Item = &str> {
        let Program { architecture, listing, .. } = program;
        let registers = architecture.named_places().map(|(name, _)| name);
        let derived = architecture.derived_flags().map(|(name, _)| name);
        let arrays = architecture.memory.map(|_| ["mem", "word"]).into_iter().flatten();
        let built_in = BUILT_IN.map(|(name, _)| name);
        listing
            .data
            .names()
            .chain(registers)
            .chain(listing.code.names())
            .chain(derived)
            .chain(built_in)
            .chain(arrays)
    }

    /// Checks the syntax of a text without any program. Returns whether it has the form of a place.
    pub fn check_syntax(text: &str) -> Result<bool, Error> {
        // Only a program can tell whether `a-b` is a name or a subtraction.
        let tree = expression::parse(text, &|_| true).or_else(|_| expression::parse(text, &|_| false))?;
        Ok(matches!(tree.form, Form::Name(_) | Form::Index(..)))
    }

    /// The names in a text that stand for values. Those in `mem[…]` and after `&` are left out, as they may be
    /// addresses.
    pub fn value_names(program: &Program, text: &str) -> Result<Vec<String>, Error> {
        fn names_in(tree: &Tree) -> Vec<String> {
            match &tree.form {
                Form::Name(name) => vec![name.clone()],
                Form::Binary(_, sides) => sides.iter().flat_map(names_in).collect(),
                Form::Choice(parts) => parts.iter().flat_map(names_in).collect(),
                _ => Vec::new(),
            }
        }
        Ok(names_in(&Resolver { program, text }.tree()?))
    }

    /// Reads an expression.
    pub fn parse(program: &Program, text: &str) -> Result<Expression, Error> {
        Resolver { program, text }.parse(false)
    }

    /// Reads an expression whose numbers are addresses.
    pub fn parse_address(program: &Program, text: &str) -> Result<Expression, Error> {
        Resolver { program, text }.parse(true)
    }
}

struct Resolver<'a> {
    program: &'a Program,
    text: &'a str,
}

impl Resolver<'_> {
    fn tree(&self) -> Result<Tree, Error> {
        Ok(expression::parse(self.text, &|word| self.program.data_symbol(word).is_some())?)
    }

    fn parse(&self, is_address: bool) -> Result<Expression, Error> {
        self.resolve(&self.tree()?, is_address)
    }

    fn resolve(&self, tree: &Tree, is_address: bool) -> Result<Expression, Error> {
        let span = tree.span.clone();
        let as_address = || {
            let word = self.text[span.clone()].trim_matches(['(', ')', ' ']);
            self.program.parse_address(word).filter(|_| is_address).map(Term::Number)
        };
        let term = match &tree.form {
            Form::Number(number) => as_address().unwrap_or(Term::Number(*number)),
            Form::Name(name) => {
                self.name(name).or_else(as_address).ok_or_else(|| self.unknown(name).at(span.clone()))?
            }
            Form::Index(array, index) => self.indexed(array, index, span.start)?,
            Form::AddressOf(operand) => match self.resolve(operand, false)?.term {
                Term::Place(Place::Memory { address, .. }, _) | Term::Text(address) => {
                    Term::Number(address.into())
                }
                _ => return Err(Problem::NoAddress.at(operand.span.clone())),
            },
            Form::Binary(operator, sides) => {
                use Operator::*;
                let compares = matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast);
                let is_counter = |side: &Tree| matches!(&side.form, Form::Name(name) if matches!(self.name(name), Some(Term::Counter)));
                let is_address = is_address || (compares && sides.iter().any(is_counter));
                let sides = [self.resolve(&sides[0], is_address)?, self.resolve(&sides[1], is_address)?];
                Term::Binary(*operator, Box::new(sides))
            }
            Form::Choice(parts) => Term::Choice(Box::new([
                self.resolve(&parts[0], false)?,
                self.resolve(&parts[1], is_address)?,
                self.resolve(&parts[2], is_address)?,
            ])),
        };
        Ok(Expression { term, span })
    }

    fn indexed(&self, array: &str, index: &Tree, start: usize) -> Result<Term, Error> {
        let architecture = &self.program.architecture;
        let name = start..start + array.len();
        let cells = match (architecture.memory, array.to_lowercase().as_str()) {
            (None, _) => return Err(Problem::NoMemory.at(name)),
            (Some(_), "mem") => 1,
            (Some(memory), "word") => memory.word_cells,
            _ => return Err(Problem::UnknownArray.at(name)),
        };
        let index = self.resolve(index, true)?;
        Ok(match index.term {
            Term::Number(address) if (0..architecture.cells().into()).contains(&address) => {
                self.place(Place::Memory { address: address as u32, cells })
            }
            _ => Term::Indexed(cells, Box::new(index)),
        })
    }

    fn place(&self, place: Place) -> Term {
        Term::Place(place, self.program.architecture.word_of(place))
    }

    fn name(&self, word: &str) -> Option<Term> {
        let Program { architecture, listing, .. } = self.program;
        let register = |is_it: &dyn Fn(&str) -> bool| {
            architecture.named_places().find(|(name, _)| is_it(name)).map(|(_, place)| self.place(place))
        };
        let symbol = |symbol: &Symbol| match symbol.kind {
            SymbolKind::Variable => self.place(self.program.word_at(symbol.address)),
            SymbolKind::Text => Term::Text(symbol.address),
            _ => Term::Number(symbol.address.into()),
        };
        let bare = word.strip_prefix('$').unwrap_or(word);
        let built_in =
            || BUILT_IN.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(bare)).map(|(_, term)| term);
        let derived = || architecture.derived_flags().find(|&(name, _)| name == bare);
        (listing.data.get_exact(word).map(symbol))
            .or_else(|| register(&|name| name == bare))
            .or_else(|| listing.data.get(word).map(symbol))
            .or_else(|| register(&|name| name.eq_ignore_ascii_case(bare)))
            .or_else(|| listing.code.get(word).map(symbol))
            .or_else(built_in)
            .or_else(|| Some(Term::Derived(derived()?.1)))
    }

    fn unknown(&self, word: &str) -> Problem {
        if number::looks_numeric(word) {
            return Problem::Syntax(SyntaxProblem::BadNumber(word.into()));
        }
        let is_static = |name: &&str| name.rsplit_once('.').is_some_and(|(_, own)| own == word);
        let meant = self
            .program
            .listing
            .data
            .names()
            .find(is_static)
            .or_else(|| nearest(word, Expression::names(self.program)));
        let registers = self.program.architecture.named_places().map(|(name, _)| name.into()).collect();
        Problem::UnknownName { name: word.into(), nearest: meant.map(String::from), registers }
    }
}
