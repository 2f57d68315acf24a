//! The map between a program's source and its machine.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::instruction::Control;
use super::state::Place;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostic;
use crate::backend::text::symbols::Names;

/// One machine instruction, and where it came from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statement {
    /// Its address, or its number on machines whose jumps name those.
    pub address: u32,
    /// Its words in the source; empty for an instruction that the assembler added.
    pub span: Span,
    /// The instruction in its plain spelling.
    pub text: String,
    /// Whether it is a later part of a macro, so that a step by line does not stop before it.
    pub continues_line: bool,
    /// Where the run can go after it.
    pub control: Control,
    /// Where a jump, branch, skip or call goes, if the source alone tells.
    pub target: Option<u32>,
}

/// What a name in the source stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A variable.
    Variable,
    /// A text constant.
    Text,
    /// A place to jump to.
    Label,
    /// A function.
    Function,
}

/// A name that the source declares.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// What it stands for.
    pub kind: SymbolKind,
    /// Its address.
    pub address: u32,
    /// Its declaration.
    pub span: Span,
}

/// What a stretch of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// Instructions.
    Code,
    /// Variables and constants.
    Variables,
    /// The stack, as far as it is in use.
    Stack,
    /// Nothing so far.
    Free,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// The instructions in order of address, without any cell of data.
    pub statements: Vec<Statement>,
    /// Variables and text constants.
    pub data: Names<Symbol>,
    /// Labels and functions.
    pub code: Names<Symbol>,
    /// The texts of the constants, in file order.
    pub strings: Vec<Span>,
    /// Where the text has more than code, as a pasted list has: its lines with spaces in place of the rest.
    pub bare_lines: Option<Vec<String>>,
    /// The places that the program reads and never writes, each with the span of its warning.
    pub unwritten: Vec<(Place, Span)>,
    /// The variables that take one cell, where a word takes several.
    pub single_cells: HashSet<u32>,
    /// Each line that puts data among the code, with its address, in order of line.
    pub data_lines: Vec<(usize, u32)>,
    pub regions: Vec<(Range<u32>, Region)>,
}

impl Listing {
    /// Whether `diagnostic` only says that a place is never written, and `values` give it a start value.
    pub fn is_answered(&self, diagnostic: &Diagnostic, values: &[(Place, u32)]) -> bool {
        let is_given = |place: &Place| values.iter().any(|(given, _)| given == place);
        self.unwritten.iter().any(|(place, span)| *span == diagnostic.span && is_given(place))
    }

    /// The addresses that the run can come to from `entry` with no call in progress.
    pub fn top_level(&self, entry: u32) -> BTreeSet<u32> {
        let mut found = BTreeSet::new();
        let mut pending = vec![entry];
        while let Some(address) = pending.pop() {
            let Some(index) = self.index_at(address).filter(|_| found.insert(address)) else { continue };
            let Statement { control, target, .. } = self.statements[index];
            pending.extend(target.filter(|_| control != Control::Call));
            pending.extend(
                self.statements.get(index + 1).filter(|_| control.goes_on()).map(|next| next.address),
            );
        }
        found
    }

    pub fn index_at(&self, address: u32) -> Option<usize> {
        self.statements.binary_search_by_key(&address, |statement| statement.address).ok()
    }
}

/// The first name for each address among `symbols`.
pub fn names_by_address(symbols: &Names<Symbol>) -> HashMap<u32, String> {
    let mut names = HashMap::new();
    for (name, symbol) in symbols.iter() {
        names.entry(symbol.address).or_insert_with(|| name.to_string());
    }
    names
}

/// What each named address is called.
pub struct AddressNames {
    pub data: HashMap<u32, String>,
    pub code: HashMap<u32, String>,
}

impl AddressNames {
    pub fn of(listing: &Listing) -> AddressNames {
        // Of several labels the last stands nearest to the data. The others head a whole section.
        let data = listing.data.iter().map(|(name, symbol)| (symbol.address, name.to_string())).collect();
        AddressNames { data, code: names_by_address(&listing.code) }
    }

    pub fn get(&self, address: u32) -> Option<&str> {
        self.data.get(&address).or_else(|| self.code.get(&address)).map(String::as_str)
    }
}
