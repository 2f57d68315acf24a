//! An assembled program, and the map between its source and its machine.

use std::collections::HashMap;
use std::ops::Range;

use super::architecture::Architecture;
use super::exec::bus::{Input, Origin};
use super::exec::effects::{Effects, Read};
use super::exec::engine::{Engine, Probe};
use super::exec::probes::RunCounts;
use super::fault::Blocked;
use super::instruction::Control;
use super::state::{Moment, Place, State};
use super::{Machine, Settings};
use crate::source::Span;
use crate::source::diagnostic::Diagnostics;
use crate::source::names::Names;

/// One machine instruction, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub address: u32,
    pub span: Span,
    /// The instruction in its plain spelling.
    pub text: String,
    /// It is a later part of a macro, so a step by line does not stop before it.
    pub continues_line: bool,
    pub control: Control,
    pub target: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Variable,
    Text,
    Label,
    Function,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub kind: SymbolKind,
    pub address: u32,
    pub span: Span,
}

/// What a stretch of memory is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    Code,
    Variables,
    Stack,
    Free,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// In order of address.
    pub statements: Vec<Statement>,
    /// Variables and text constants.
    pub data: Names<Symbol>,
    /// Labels and functions.
    pub code: Names<Symbol>,
    /// The texts of the constants, in file order.
    pub strings: Vec<Span>,
    pub regions: Vec<(Range<u32>, Region)>,
}

impl Listing {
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

pub struct Program {
    pub machine: &'static dyn Machine,
    pub settings: Settings,
    pub lines: Vec<String>,
    pub architecture: Architecture,
    pub listing: Listing,
    pub initial: State,
    pub engine: Box<dyn Engine>,
    pub diagnostics: Diagnostics,
    /// The lines are a disassembly, not the file's own text.
    pub from_machine_code: bool,
    /// Something that the user should hear about the file.
    pub note: Option<String>,
    /// Indices of statements, in order of line and then address.
    by_line: Vec<usize>,
    data_names: HashMap<u32, String>,
    code_names: HashMap<u32, String>,
}

impl Program {
    pub(crate) fn new(
        machine: &'static dyn Machine,
        settings: Settings,
        lines: Vec<String>,
        assembly: super::Assembly,
        diagnostics: Diagnostics,
    ) -> Program {
        let super::Assembly { architecture, listing, mut initial, engine } = assembly;
        engine.normalize(&mut initial);
        let mut by_line: Vec<usize> = (0..listing.statements.len()).collect();
        by_line.sort_by_key(|&index| listing.statements[index].span.line);
        let (data_names, code_names) = (names_by_address(&listing.data), names_by_address(&listing.code));
        Program {
            machine,
            settings,
            lines,
            architecture,
            listing,
            initial,
            engine,
            diagnostics,
            from_machine_code: false,
            note: None,
            by_line,
            data_names,
            code_names,
        }
    }

    /// The text of a file line.
    pub fn line(&self, line: usize) -> &str {
        line.checked_sub(1).and_then(|index| self.lines.get(index)).map_or("", String::as_str)
    }

    /// The number of lines, leaving out the empty one after the last line end.
    pub fn line_count(&self) -> usize {
        self.lines.len()
            - usize::from(self.lines.len() > 1 && self.lines.last().is_some_and(String::is_empty))
    }

    pub fn statement_at(&self, address: u32) -> Option<&Statement> {
        self.listing.index_at(address).map(|index| &self.listing.statements[index])
    }

    pub fn line_at(&self, address: u32) -> Option<usize> {
        self.statement_at(address).map(|statement| statement.span.line)
    }

    /// "line 12", or the address where no line has code there.
    pub fn location(&self, address: u32) -> String {
        self.line_at(address)
            .map_or_else(|| self.architecture.code_address(address), |line| format!("line {line}"))
    }

    /// The statements of `line` and all later lines.
    pub fn statements_from(&self, line: usize) -> impl Iterator<Item = &Statement> + Clone {
        let statements = &self.listing.statements;
        let first = self.by_line.partition_point(|&index| statements[index].span.line < line);
        self.by_line[first..].iter().map(|&index| &statements[index])
    }

    pub fn statements_on(&self, line: usize) -> impl Iterator<Item = &Statement> + Clone {
        self.statements_from(line).take_while(move |statement| statement.span.line == line)
    }

    /// How often a line has run; `None` where it has no code.
    pub fn runs_of_line(&self, counts: &RunCounts, line: usize) -> Option<u64> {
        self.statements_on(line).map(|statement| counts.at(statement.address)).max()
    }

    /// The instructions of the macro that the one at `address` is part of; else none.
    pub fn macro_at(&self, address: u32) -> &[Statement] {
        let statements = &self.listing.statements;
        let Some(index) = self.listing.index_at(address) else { return &[] };
        let first = index - statements[..=index].iter().rev().take_while(|part| part.continues_line).count();
        let later = statements[first + 1..].iter().take_while(|part| part.continues_line).count();
        if later == 0 { &[] } else { &statements[first..=first + later] }
    }

    /// The words of the source that a statement was made from.
    pub fn source_of(&self, statement: &Statement) -> &str {
        self.line(statement.span.line).get(statement.span.start..statement.span.end).unwrap_or("")
    }

    /// The instruction that would run at `address` now.
    pub fn instruction_at(&self, state: &State, address: u32) -> String {
        let assembled = self.statement_at(address).map(|statement| statement.text.clone());
        let Some(code) = self.machine.machine_code() else { return assembled.unwrap_or_default() };
        let now = code.decode(self, state, address);
        assembled.filter(|_| now == code.decode(self, &self.initial, address)).unwrap_or(now)
    }

    /// The instruction at `address`, where the program has changed it from what the source says.
    pub fn rewritten(&self, state: &State, address: u32) -> Option<String> {
        let assembled = &self.statement_at(address)?.text;
        Some(self.instruction_at(state, address)).filter(|now| now != assembled)
    }

    pub fn data_name(&self, address: u32) -> Option<&str> {
        self.data_names.get(&address).map(String::as_str)
    }

    pub fn code_name(&self, address: u32) -> Option<&str> {
        self.code_names.get(&address).map(String::as_str)
    }

    /// The function whose code holds `address`.
    pub fn function_at(&self, address: u32) -> Option<&str> {
        let started =
            |(_, symbol): &(&str, &Symbol)| symbol.kind == SymbolKind::Function && symbol.address <= address;
        self.listing
            .code
            .iter()
            .filter(started)
            .max_by_key(|(_, symbol)| symbol.address)
            .map(|(name, _)| name)
    }

    /// The word at `address`, as a variable there would take it.
    pub fn word_at(&self, address: u32) -> Place {
        Place::Memory { address, cells: self.architecture.memory.map_or(1, |memory| memory.word_cells) }
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, Place)> + Clone {
        let variables = self.listing.data.iter().filter(|(_, symbol)| symbol.kind == SymbolKind::Variable);
        variables.map(|(name, symbol)| (name, self.word_at(symbol.address)))
    }

    /// The name of a place, as an expression would spell it.
    pub fn place_name(&self, place: Place) -> String {
        let register = self.architecture.named_places().find(|&(_, named)| named == place);
        match (register, place) {
            (Some((name, _)), _) if self.listing.data.get_exact(name).is_some() => format!("${name}"),
            (Some((name, _)), _) => name.into(),
            (None, Place::Memory { address, cells }) => {
                let variable = self.data_name(address).filter(|_| place == self.word_at(address));
                let array = if cells == 1 { "mem" } else { "word" };
                variable.map_or_else(
                    || format!("{array}[{}]", self.architecture.address_literal(address)),
                    String::from,
                )
            }
            (None, Place::Register(slot)) => format!("register {slot}"),
        }
    }

    /// The number that a step read.
    pub fn value_read(&self, read: &Read) -> i64 {
        match read.origin {
            Origin::Place(place) => self.architecture.word_of(place).value(read.pattern),
            Origin::Constant | Origin::Input => self.architecture.word.value(read.pattern),
        }
    }

    pub fn region_at(&self, state: &State, address: u32) -> Region {
        if let Some(stack) = self.architecture.stack
            && address <= stack.base
            && address > self.architecture.read(state, stack.pointer)
        {
            return Region::Stack;
        }
        let region = self.listing.regions.iter().find(|(addresses, _)| addresses.contains(&address));
        region.map_or(Region::Free, |&(_, region)| region)
    }

    /// Runs one step, unless the machine has halted, and returns all that it did.
    pub fn record_step(&self, moment: &mut Moment, input: Input) -> Result<Option<Effects>, Blocked> {
        if moment.state.halted {
            return Ok(None);
        }
        let mut effects = Effects {
            address: moment.state.pc,
            instruction: self.instruction_at(&moment.state, moment.state.pc),
            tally_before: moment.tally,
            depth_before: moment.calls.depth(),
            ..Effects::default()
        };
        let output_before = moment.output.len();
        self.engine.run(moment, input, 1, Probe::Record(&mut effects))?;
        effects.output = moment.output[output_before..].into();
        effects.halted = moment.state.halted;
        Ok(Some(effects))
    }
}
