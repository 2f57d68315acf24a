//! An assembled program, and the map between its source and its machine.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::architecture::{Architecture, InputKind};
use super::definition::Assembly;
use super::exec::bus::{Input, Origin};
use super::exec::effects::{Effects, Read};
use super::exec::engine::{Engine, Probe};
use super::fault::Blocked;
use super::listing::AddressNames;
pub use super::listing::{Listing, Region, Statement, Symbol, SymbolKind};
use super::machine::Machine;
use super::settings::{Dialect, Io, Settings};
use super::state::{Place, Snapshot, State};
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;

/// An assembled program for one of the machines. [`Program::load`] makes one.
pub struct Program {
    pub(in crate::backend) machine: Machine,
    pub(in crate::backend) settings: Settings,
    pub(in crate::backend) lines: Vec<String>,
    pub(in crate::backend) architecture: Architecture,
    pub(in crate::backend) listing: Listing,
    pub(in crate::backend) initial: State,
    pub(in crate::backend) engine: Box<dyn Engine>,
    pub(in crate::backend) diagnostics: Diagnostics,
    /// No machine was recognised, so `machine` is only a stand-in.
    pub(in crate::backend) is_unrecognised: bool,
    /// The lines are a disassembly, not the file's own text.
    pub(in crate::backend) from_machine_code: bool,
    /// Something that the user should hear about the file.
    pub(in crate::backend) note: Option<String>,
    /// Indices of statements, in order of line and then address.
    by_line: Vec<usize>,
    names: AddressNames,
    /// `initial` as a snapshot, made when it is first asked for.
    start: OnceLock<Snapshot>,
    top_level: OnceLock<BTreeSet<u32>>,
}

impl Program {
    pub(in crate::backend) fn new(
        machine: Machine,
        settings: Settings,
        lines: Vec<String>,
        assembly: Assembly,
        diagnostics: Diagnostics,
    ) -> Program {
        let Assembly { architecture, listing, mut initial, engine } = assembly;
        debug_assert!(architecture.is_consistent(), "a register lacks a slot of its own");
        engine.normalize(&mut initial);
        let mut by_line: Vec<usize> = (0..listing.statements.len()).collect();
        // An instruction that the assembler adds by itself comes last on the line that it is counted to.
        by_line.sort_by_key(|&index| {
            let span = listing.statements[index].span;
            (span.line, span.start == span.end)
        });
        let names = AddressNames::of(&listing);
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
            is_unrecognised: false,
            start: OnceLock::new(),
            top_level: OnceLock::new(),
            by_line,
            names,
        }
    }

    /// The machine that it runs on.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The parts of that machine.
    pub fn architecture(&self) -> &Architecture {
        &self.architecture
    }

    /// The dialect that it runs in.
    pub fn dialect(&self) -> Dialect {
        self.settings.dialect
    }

    /// How it reads and prints numbers.
    pub fn io(&self) -> Io {
        self.settings.io
    }

    /// The number of the first instruction, on machines whose jumps name instruction numbers.
    pub fn first_line(&self) -> u32 {
        self.settings.first_line
    }

    /// The number that it would read from a word of input; `None` where it would refuse the word.
    pub fn parse_input(&self, word: &str) -> Option<i64> {
        self.settings.io.number(word, self.architecture.word)
    }

    pub(in crate::backend) fn start(&self) -> &Snapshot {
        self.start.get_or_init(|| Snapshot::start(self.initial.clone()))
    }

    /// The listing: every instruction, in order of address.
    pub fn statements(&self) -> &[Statement] {
        &self.listing.statements
    }

    /// Each line that puts data among the code, with its address, in order of line.
    pub fn data_lines(&self) -> &[(usize, u32)] {
        &self.listing.data_lines
    }

    /// Where the text of each text constant stands, in file order.
    pub fn text_spans(&self) -> &[Span] {
        &self.listing.strings
    }

    /// The labels and functions, in order of declaration.
    pub fn labels(&self) -> impl Iterator<Item = (&str, &Symbol)> + Clone {
        self.listing.code.iter()
    }

    /// The label or function with this name. Letter case matters only between names that differ in nothing else.
    pub fn label(&self, name: &str) -> Option<&Symbol> {
        self.listing.code.get(name)
    }

    /// The variables and text constants, in order of declaration.
    pub fn data_symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> + Clone {
        self.listing.data.iter()
    }

    /// Like [`Program::label`], for a variable or text constant.
    pub fn data_symbol(&self, name: &str) -> Option<&Symbol> {
        self.listing.data.get(name)
    }

    /// Whether some of the memory is for this.
    pub fn has_region(&self, region: Region) -> bool {
        match region {
            Region::Stack => self.architecture.has_stack(),
            _ => self.listing.regions.iter().any(|(cells, own)| *own == region && !cells.is_empty()),
        }
    }

    /// The text of a file line, from 1; empty where there is none.
    pub fn line(&self, line: usize) -> &str {
        line.checked_sub(1).and_then(|index| self.lines.get(index)).map_or("", String::as_str)
    }

    /// The lines as the assembler read them: with spaces in place of what [`Program::is_pasted`] found.
    pub fn bare_lines(&self) -> &[String] {
        self.listing.bare_lines.as_deref().unwrap_or(&self.lines)
    }

    /// Whether the text has line numbers, quotes or prose that the assembler did not read.
    pub fn is_pasted(&self) -> bool {
        self.listing.bare_lines.is_some()
    }

    /// The number of lines, leaving out the empty one after the last line end.
    pub(in crate::backend) fn line_count(&self) -> usize {
        self.lines.len()
            - usize::from(self.lines.len() > 1 && self.lines.last().is_some_and(String::is_empty))
    }

    /// The instruction that the source puts at an address.
    pub fn statement_at(&self, address: u32) -> Option<&Statement> {
        self.listing.index_at(address).map(|index| &self.listing.statements[index])
    }

    /// The file line of that instruction.
    pub fn line_at(&self, address: u32) -> Option<usize> {
        self.statement_at(address).map(|statement| statement.span.line)
    }

    /// An address in words: "line 12", or the address itself where no line has code there.
    pub fn location(&self, address: u32) -> String {
        self.line_at(address)
            .map_or_else(|| self.architecture.code_address(address), |line| format!("line {line}"))
    }

    /// The instructions of `line` and all later lines.
    pub fn statements_from(&self, line: usize) -> impl Iterator<Item = &Statement> + Clone {
        let statements = &self.listing.statements;
        let first = self.by_line.partition_point(|&index| statements[index].span.line < line);
        self.by_line[first..].iter().map(|&index| &statements[index])
    }

    /// The instructions of a line.
    pub fn statements_on(&self, line: usize) -> impl Iterator<Item = &Statement> + Clone {
        self.statements_from(line).take_while(move |statement| statement.span.line == line)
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
    pub(in crate::backend) fn instruction_at(&self, state: &State, address: u32) -> String {
        let assembled = self.statement_at(address).map(|statement| statement.text.clone());
        let Some(now) = self.decode(state, address) else { return assembled.unwrap_or_default() };
        assembled.filter(|_| self.decode(&self.initial, address).as_ref() == Some(&now)).unwrap_or(now)
    }

    /// What memory holds at `address`, as an instruction; `None` where code is not kept in memory.
    fn decode(&self, state: &State, address: u32) -> Option<String> {
        let Some(code) = self.machine.0.facts().machine_code else {
            return self.engine.decode(state, address, &self.names);
        };
        Some(code.decode(&state.memory, address, &self.names, self.settings.dialect))
    }

    /// Whether instructions are fetched from the memory, so that a program can change them.
    pub(in crate::backend) fn has_code_in_memory(&self) -> bool {
        self.decode(&self.initial, 0).is_some()
    }

    /// Whether the program would read a character next, as opposed to a number.
    pub(in crate::backend) fn reads_characters(&self, snapshot: &Snapshot) -> bool {
        self.engine.wanted_input(snapshot).or(self.architecture.input) == Some(InputKind::Characters)
    }

    /// The address of a line's first instruction, or of its data where that lies among the code.
    pub fn address_of_line(&self, line: usize) -> Option<u32> {
        let data = &self.listing.data_lines;
        let of_data = || Some(data[data.binary_search_by_key(&line, |&(line, _)| line).ok()?].1);
        self.statements_on(line).next().map(|first| first.address).or_else(of_data)
    }

    /// The content of the program's machine-code file, on machines that have one.
    pub fn machine_code_file(&self) -> Option<Vec<u8>> {
        Some(self.machine.0.facts().machine_code?.write(&self.listing, &self.initial, self.settings.dialect))
    }

    /// The instruction at `address`, where the program has changed it from what the source says.
    pub(in crate::backend) fn rewritten(&self, state: &State, address: u32) -> Option<String> {
        let assembled = &self.statement_at(address)?.text;
        Some(self.instruction_at(state, address)).filter(|now| now != assembled)
    }

    /// The name of the variable or text constant at an address.
    pub fn data_name(&self, address: u32) -> Option<&str> {
        self.names.data.get(&address).map(String::as_str)
    }

    /// The name of the label or function at an address.
    pub fn code_name(&self, address: u32) -> Option<&str> {
        self.names.code.get(&address).map(String::as_str)
    }

    /// The function whose code holds `address`. A main program that follows a function goes by its first label.
    pub fn function_at(&self, address: u32) -> Option<&str> {
        let started =
            |(_, symbol): &(&str, &Symbol)| symbol.kind == SymbolKind::Function && symbol.address <= address;
        let (name, function) =
            self.listing.code.iter().filter(started).max_by_key(|(_, symbol)| symbol.address)?;
        let top_level = self.top_level.get_or_init(|| self.listing.top_level(self.initial.pc));
        match top_level.range(function.address..).next() {
            Some(&first) if first != function.address && top_level.contains(&address) => {
                self.code_name(first)
            }
            _ => Some(name),
        }
    }

    /// The word at `address`, as a variable there would take it.
    pub fn word_at(&self, address: u32) -> Place {
        let memory = self.architecture.memory.filter(|_| !self.listing.single_cells.contains(&address));
        Place::Memory { address, cells: memory.map_or(1, |memory| memory.word_cells) }
    }

    /// The variables, in order of declaration.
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
    pub(in crate::backend) fn value_read(&self, read: &Read) -> i64 {
        match read.origin {
            Origin::Place(place) => self.architecture.word_of(place).value(read.pattern),
            Origin::Constant | Origin::Input => self.architecture.word.value(read.pattern),
        }
    }

    pub(in crate::backend) fn region_at(&self, state: &State, address: u32) -> Region {
        if let Some(stack) = self.architecture.stack
            && stack.cells_in_use(self.architecture.read(state, stack.pointer)).contains(&address)
        {
            return Region::Stack;
        }
        let region = self.listing.regions.iter().find(|(addresses, _)| addresses.contains(&address));
        region.map_or(Region::Free, |&(_, region)| region)
    }

    /// Runs one step, unless the machine has halted, and returns all that it did.
    pub(in crate::backend) fn record_step(
        &self,
        snapshot: &mut Snapshot,
        input: Input,
    ) -> Result<Option<Effects>, Blocked> {
        if snapshot.state.halted {
            return Ok(None);
        }
        let mut effects = Effects {
            address: snapshot.state.pc,
            instruction: self.instruction_at(&snapshot.state, snapshot.state.pc),
            counters_before: snapshot.counters,
            depth_before: snapshot.calls.depth(),
            ..Effects::default()
        };
        let output_before = snapshot.output.len();
        self.engine.run(snapshot, input, 1, Probe::Record(&mut effects))?;
        effects.output = snapshot.output[output_before..].into();
        effects.halted = snapshot.state.halted;
        Ok(Some(effects))
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Program").field("machine", &self.machine.name()).finish_non_exhaustive()
    }
}
