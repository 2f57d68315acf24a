//! The second pass: fills in the operands, and makes the memory and the listing.

use std::collections::HashSet;
use std::sync::Arc;

use super::advice::Adviser;
use super::layout::{Content, Datum, Item, Layout, lay_out};
use super::lint::{self, Findings};
use super::matching::{Argument, Sum};
use super::symbols::{SymbolType, Symbols};
use crate::backend::machines::described::model::analysis;
use crate::backend::machines::described::model::description::{Decoded, Description};
use crate::backend::machines::described::model::encoding::MAX_FIELDS;
use crate::backend::machines::described::model::meaning::Context;
use crate::backend::machines::described::model::parts::CodeStore;
use crate::backend::machines::described::model::variant::{Kind, Variant};
use crate::backend::machines::described::run::engine::DescribedEngine;
use crate::backend::machines::described::run::loaded::Loaded;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::vm::architecture::Architecture;
use crate::backend::vm::instruction::Control;
use crate::backend::vm::listing::{Listing, Region, Statement, Symbol, SymbolKind};
use crate::backend::vm::state::{Place, State};
use crate::backend::vm::{Assembly, Definition, Settings};
use crate::support::printable::quoted;

struct Assembler<'a> {
    description: &'a Description,
    architecture: &'a Architecture,
    lines: &'a [String],
    symbols: &'a Symbols<'a>,
    diagnostics: &'a mut Diagnostics,
    state: State,
    listing: Listing,
    code: Vec<Option<Decoded>>,
    findings: Findings,
}

pub fn assemble(
    machine: &dyn Definition,
    description: &Arc<Description>,
    architecture: Architecture,
    lines: &[String],
    settings: Settings,
    diagnostics: &mut Diagnostics,
) -> Assembly {
    let parts = &description.parts;
    let adviser = Adviser { machine, description };
    let layout = lay_out(&adviser, lines, settings.first_line, diagnostics);
    let mut state = State { memory: vec![0; 4 * architecture.cells() as usize], ..State::default() };
    state.registers[..parts.starts.len()].copy_from_slice(&parts.starts);
    let mut assembler = Assembler {
        description,
        architecture: &architecture,
        lines,
        symbols: &layout.symbols,
        diagnostics,
        state,
        listing: Listing::default(),
        code: vec![None; layout.code_end() as usize],
        findings: Findings::default(),
    };
    let occupied = assembler.occupy(&layout.items);
    layout.items.iter().for_each(|item| assembler.item(item));
    assembler.state.pc = assembler.entry(&layout);
    assembler.listing.statements.sort_by_key(|statement| statement.address);
    assembler.listing.statements.dedup_by_key(|statement| statement.address);
    assembler.set_successors();
    assembler.list_symbols(&layout);
    let Assembler { state, listing, code, findings, diagnostics, .. } = assembler;
    if !diagnostics.has_errors() {
        lint::check(&adviser, &layout, &listing, &findings, state.pc, diagnostics);
    }
    let loaded = Loaded::new(description.clone(), architecture.clone(), settings.io, &state, code, occupied);
    let engine = Box::new(DescribedEngine::new(loaded));
    Assembly { architecture, listing, initial: state, engine }
}

impl Assembler<'_> {
    fn shares_memory(&self) -> bool {
        self.description.parts.code == CodeStore::Shared
    }

    /// Reports lines that claim the same cell, notes the regions, and returns the cells that hold something.
    fn occupy(&mut self, items: &[Item]) -> Vec<bool> {
        let shares = self.shares_memory();
        let is_in_memory = |item: &Item| shares || !item.is_code();
        let mut sorted: Vec<&Item> = items.iter().collect();
        sorted.sort_by_key(|item| (is_in_memory(item), item.address));
        let collide = |pair: &&[&Item]| {
            is_in_memory(pair[0]) == is_in_memory(pair[1])
                && pair[0].address + pair[0].length > pair[1].address
        };
        if let Some(pair) = sorted.windows(2).find(collide) {
            let (first, second) = (pair[0].span.min(pair[1].span), pair[0].span.max(pair[1].span));
            self.diagnostics.error(
                second,
                format!("this line lands on the cells of line {}", first.line),
                "move one of the two to another address",
            );
            // Filling the same cells again and again could take very long.
            sorted.clear();
        }
        let mut occupied = vec![false; self.description.parts.addressable_cells as usize];
        for item in sorted.into_iter().filter(|item| is_in_memory(item)) {
            let cells = item.address..item.address + item.length;
            let region = if item.is_code() { Region::Code } else { Region::Variables };
            occupied[cells.start as usize..cells.end as usize].fill(!matches!(item.content, Content::Space));
            match self.listing.regions.last_mut() {
                Some((last, kind)) if *kind == region && last.end == cells.start => last.end = cells.end,
                _ => self.listing.regions.push((cells, region)),
            }
        }
        occupied
    }

    fn source_of(&self, span: Span) -> &str {
        &self.lines[span.line - 1][span.start..span.end]
    }

    fn value(&mut self, sum: &Sum, radix: u32) -> Option<i64> {
        self.findings.used_names.extend(
            sum.names().filter_map(|name| self.symbols.names.get(name.text)).map(|declared| declared.span),
        );
        self.symbols.value(sum, radix, self.diagnostics)
    }

    fn item(&mut self, item: &Item) {
        let mut statement = Statement { address: item.address, span: item.span, ..Statement::default() };
        match &item.content {
            Content::Space => return,
            Content::Data { values, cells, radix } => return self.data(item, values, *cells, *radix),
            Content::Broken => {}
            Content::Instruction { variant, given } => {
                let decoded = self.instruction(item, *variant, given);
                let variant = &self.description.variants[*variant];
                statement.text = variant.spelled(|index| match &given[index] {
                    Argument::Register(number) => self.description.parts.bank_name((*number).into()).into(),
                    Argument::Sum(sum) => self.source_of(sum.span).into(),
                });
                self.code[item.address as usize] = Some(decoded);
            }
        }
        self.listing.statements.push(statement);
    }

    fn data(&mut self, item: &Item, values: &[Datum], cells: u8, radix: u32) {
        for (datum, address) in values.iter().zip((item.address..).step_by(cells.into())) {
            let place = Place::Memory { address, cells };
            let word = self.architecture.word_of(place);
            let (value, span) = match datum {
                Datum::Number(value) => (Some(*value), item.span),
                Datum::Sum(sum) => (self.value(sum, radix), sum.span),
            };
            self.findings.has_pointers |= matches!(datum, Datum::Sum(sum) if self.symbols.has_label(sum));
            match value {
                Some(value) if word.constants().contains(&value) => {
                    self.architecture.write(&mut self.state, place, word.wrap(value))
                }
                Some(value) => {
                    let range = word.constants();
                    let remedy = format!("use a number from {} to {}", range.start(), range.end());
                    return self.diagnostics.error(span, format!("{value} does not fit here"), remedy);
                }
                None => {}
            }
        }
    }

    fn instruction(&mut self, item: &Item, index: usize, given: &[Argument]) -> Decoded {
        let description = self.description;
        let variant = &description.variants[index];
        let mut decoded = Decoded { variant: index, operands: [0; MAX_FIELDS] };
        let mut raw = [0; MAX_FIELDS];
        for (position, (field, given)) in variant.fields.iter().zip(given).enumerate() {
            let value = match given {
                Argument::Register(number) => Some((*number).into()),
                Argument::Sum(sum) => {
                    self.operand(variant, position, sum, description.known(&decoded, item.address))
                }
            };
            raw[position] = field.raw(value.unwrap_or(0));
            decoded.operands[position] = field.value(raw[position]);
        }
        let format = description.parts.code_format().filter(|_| self.shares_memory());
        let Some((encoding, format)) = variant.encoding.as_ref().zip(format) else { return decoded };
        for (cell, address) in encoding.encode(format, &raw).zip(item.address..) {
            if !format.word.constants().contains(&cell) {
                self.diagnostics.error(
                    item.span,
                    format!("the code of this instruction, {cell}, does not fit a cell"),
                    "use a smaller operand",
                );
            }
            self.architecture.write(&mut self.state, Place::cell(address), format.word.wrap(cell));
        }
        // The cells decide what runs, and they may encode a special case that has its own mnemonic.
        let cells = &self.state.memory.as_chunks().0[item.address as usize..][..item.length as usize];
        let running = description.decode(cells).unwrap_or(decoded);
        let meaning = |decoded: &Decoded| {
            let known = description.known(decoded, item.address);
            description.variants[decoded.variant]
                .actions
                .iter()
                .map(|action| action.with(&known))
                .collect::<Vec<_>>()
        };
        if running.variant != index && meaning(&running) != meaning(&decoded) {
            self.findings.special_cases.push((item.span, running.variant));
        }
        running
    }

    fn operand(&mut self, variant: &Variant, position: usize, sum: &Sum, known: Context) -> Option<i64> {
        let Description { notation, .. } = self.description;
        let field = &variant.fields[position];
        let written = self.value(sum, notation.radix)?;
        let text = quoted(self.source_of(sum.span));
        let wrong = if field.is_destination { SymbolType::Data } else { SymbolType::Code };
        let is_wrong =
            |name: Token| self.symbols.names.get(name.text).is_some_and(|declared| declared.kind == wrong);
        let is_address = matches!(field.kind, Kind::Address | Kind::Label | Kind::Offset);
        if is_address && !self.shares_memory() && sum.names().any(is_wrong) {
            let (names, wanted) =
                if field.is_destination { ("data", "an instruction") } else { ("an instruction", "data") };
            self.diagnostics.error(
                sum.span,
                format!("{text} names {names}, and `{}` takes {wanted}", variant.mnemonic),
                format!("use the label of {wanted}"),
            );
            return None;
        }
        let has_label = self.symbols.has_label(sum);
        self.findings.has_pointers |= has_label && !is_address;
        if is_address && !field.is_destination {
            self.findings.used_cells.insert(written);
        }
        let (low, high) = (*field.range.start(), *field.range.end());
        let range = format!("{} to {}", notation.literal(low), notation.literal(high));
        let (cause, remedy) = match field.kind {
            Kind::Offset if has_label => match variant.offset_to(position, written, known) {
                Some(offset) if field.range.contains(&offset) => return Some(offset),
                Some(offset) => (
                    format!("{text} is too far away: its offset is {offset}, and only {low} to {high} fit"),
                    "move it nearer, or get there in two hops".into(),
                ),
                None => (
                    format!("no offset of `{}` leads to {text}", variant.mnemonic),
                    "move the label to an address that it can reach".into(),
                ),
            },
            _ if field.range.contains(&written) => return Some(written),
            Kind::Address | Kind::Label => {
                (format!("there is no address {text}"), format!("use a label, or a number from {range}"))
            }
            _ => (format!("{text} does not fit this operand"), format!("use a number from {range}")),
        };
        let hex = if notation.radix == 16 { ", in hex" } else { "" };
        self.diagnostics.error(sum.span, cause, remedy + if has_label { "" } else { hex });
        None
    }

    /// The named start, or else the start of the first block that has an instruction.
    fn entry(&mut self, layout: &Layout) -> u32 {
        if let Some(sum) = &layout.start {
            let named = self.value(sum, self.description.notation.radix).map(u32::try_from);
            match named {
                Some(Ok(address))
                    if layout.items.iter().any(|item| item.is_code() && item.address == address) =>
                {
                    return address;
                }
                Some(_) => self.diagnostics.error(
                    sum.span,
                    "there is no instruction here to start at",
                    "use the label of an instruction",
                ),
                None => {}
            }
        }
        let shares = self.shares_memory();
        let mut blocks = layout.items.chunk_by(|_, next| shares && !next.starts_block);
        let first = blocks.find(|block| block.iter().any(Item::is_code)).unwrap_or(&layout.items).first();
        first.filter(|item| shares || item.is_code()).map_or(0, |item| item.address)
    }

    /// Says of each statement where the run can go next.
    fn set_successors(&mut self) {
        let description = self.description;
        let meaning_at = |address: u32| {
            let decoded = self.code.get(address as usize)?.as_ref()?;
            Some((&description.variants[decoded.variant].actions, description.known(decoded, address)))
        };
        let meanings = self.listing.statements.iter().filter_map(|statement| meaning_at(statement.address));
        let link_cells: HashSet<i64> =
            meanings.filter_map(|(actions, known)| analysis::link_cell(actions, &known)).collect();
        for statement in &mut self.listing.statements {
            let Some((actions, known)) = meaning_at(statement.address) else { continue };
            let exit = analysis::exit(actions, &known);
            let is_return =
                analysis::jump_cell(actions, &known).is_some_and(|cell| link_cells.contains(&cell));
            statement.control =
                if exit.control == Control::Indirect && is_return { Control::Return } else { exit.control };
            statement.target = match exit.control {
                Control::Skip => {
                    Some(meaning_at(known.next).map_or(known.next + 1, |(_, skipped)| skipped.next))
                }
                _ => exit.target.and_then(|target| description.parts.destination(target)),
            };
        }
    }

    fn list_symbols(&mut self, layout: &Layout) {
        let calls = self.listing.statements.iter().filter(|statement| statement.control == Control::Call);
        let called: HashSet<u32> = calls.filter_map(|statement| statement.target).collect();
        let word_cells = self.description.parts.word_cells();
        // Each name is new, since `Symbols` has taken it.
        for (name, declared) in
            layout.symbols.names.iter().filter(|(_, declared)| declared.kind == SymbolType::Code)
        {
            let address = declared.value as u32;
            let kind = if called.contains(&address) { SymbolKind::Function } else { SymbolKind::Label };
            let _ = self.listing.code.insert(name, Symbol { kind, address, span: declared.span });
        }
        let code_labels: HashSet<u32> = self.listing.code.iter().map(|(_, symbol)| symbol.address).collect();
        for item in layout.items.iter().filter(|item| !item.is_code()) {
            let is_narrow = item.length < word_cells.into()
                || matches!(item.content, Content::Data { cells, .. } if cells < word_cells);
            self.listing.single_cells.extend(is_narrow.then_some(item.address));
            self.listing.data_lines.extend(self.shares_memory().then_some((item.span.line, item.address)));
            for label in &item.labels {
                let symbol = Symbol { kind: SymbolKind::Variable, address: item.address, span: label.span };
                let _ = self.listing.data.insert(label.text, symbol);
                // A function that starts with the cell for its return address is named after that cell.
                let body = item.address + item.length;
                if self.shares_memory() && called.contains(&body) && !code_labels.contains(&body) {
                    let _ = self
                        .listing
                        .code
                        .insert(label.text, Symbol { kind: SymbolKind::Function, address: body, ..symbol });
                }
            }
        }
    }
}
