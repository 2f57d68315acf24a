//! Two passes: the first expands macros and places everything, the second resolves names.

use super::architecture::assembly;
use super::isa::{FIRST_VARIABLE, MEMORY_BYTES, MEMORY_WORD, Op};
use super::lint::{self, Encoded};
use crate::backend::assembler::constants::HashConstant;
use crate::backend::assembler::operands;
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::{Token, tokenize};
use crate::backend::vm::instruction::Operand;
use crate::backend::vm::program::{Listing, Statement, Symbol, SymbolKind};
use crate::backend::vm::{Assembly, Definition, Dialect};
use crate::support::number::looks_numeric;
use crate::support::printable::quoted;

const BEGIN: &str = "BEGIN";

/// An instruction whose parameters are still words of the source.
struct Placed<'a> {
    op: Op,
    parameters: Vec<Token<'a>>,
    address: u32,
    span: Span,
}

struct Assembler<'a, 'd> {
    machine: &'d dyn Definition,
    lines: &'a [String],
    dialect: Dialect,
    diagnostics: &'d mut Diagnostics,
    listing: Listing,
    placed: Vec<Placed<'a>>,
    next_variable: u32,
    next_address: u32,
}

pub fn assemble(
    machine: &dyn Definition,
    lines: &[String],
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Assembly {
    let heads = tokenize(lines).filter_map(|mut line| line.next());
    let code_start = FIRST_VARIABLE + 2 * heads.filter(|head| head.is("VAR")).count() as u32;
    let mut assembler = Assembler {
        machine,
        lines,
        dialect,
        diagnostics,
        listing: Listing::default(),
        placed: Vec::new(),
        next_variable: FIRST_VARIABLE,
        next_address: code_start,
    };
    for mut line in tokenize(lines) {
        if let Some(head) = line.next() {
            assembler.line(head, &line.collect::<Vec<Token>>());
        }
    }
    assembler.check_size();
    let (bytes, encoded) = assembler.encode(code_start);
    let mut listing = assembler.listing;
    if !diagnostics.has_errors() {
        lint::check(&mut listing, &encoded, code_start..bytes.len() as u32, dialect, diagnostics);
    }
    assembly(bytes, code_start, listing, dialect)
}

impl<'a> Assembler<'a, '_> {
    fn line(&mut self, head: Token<'a>, given: &[Token<'a>]) {
        let Some(instruction) = operands::mnemonic(self.machine, head, self.diagnostics) else { return };
        if let Some(constant) = HashConstant::find(self.lines, instruction, head, given) {
            let workaround =
                self.workaround(instruction.opcode.and_then(Op::decode), given.len(), constant.number);
            return constant.report(instruction, workaround, self.diagnostics);
        }
        if !operands::count(instruction, head, given, self.diagnostics) {
            // Declaring these all the same spares each of their uses an error.
            for &name in given.iter().filter(|name| head.is("VAR") && !looks_numeric(name.text)) {
                let symbol = Symbol { kind: SymbolKind::Variable, address: FIRST_VARIABLE, span: name.span };
                _ = self.listing.data.insert(name.text, symbol);
            }
            return;
        }
        let span = head.span.to(given.last().unwrap_or(&head).span);
        match (instruction.opcode.and_then(Op::decode), &*instruction.mnemonic) {
            (Some(op), _) => self.place(op, given, span),
            (None, "VAR") => {
                self.declare(given[0], SymbolKind::Variable, self.next_variable);
                self.next_variable += 2;
            }
            (None, "LABEL") => self.declare(given[0], SymbolKind::Label, self.next_address),
            (None, BEGIN) => {
                self.declare(Token { text: BEGIN, ..head }, SymbolKind::Label, self.next_address)
            }
            (None, "STC") => self.store_constant(given[0], given[1], span),
            (None, "EAD") => self.calculate(Op::Add, given, span),
            (None, "ESU") => self.calculate(Op::Subtract, given, span),
            (None, "EMU") => self.calculate(Op::Multiply, given, span),
            (None, _) => self.calculate(Op::Divide, given, span),
        }
    }

    /// How to use a number, where the operand at `position` is an address to read.
    fn workaround(&self, op: Option<Op>, position: usize, number: &str) -> Option<String> {
        let remedy = match (op?, self.dialect) {
            (Op::LoadA, Dialect::Manual) => format!("write `LDC {number}` and then `RLA`"),
            (Op::LoadB, Dialect::Manual) => format!("write `LDC {number}` and then `RLB`"),
            (Op::LoadA, _) => format!("write `LDC {number}`"),
            (Op::LoadB, _) => {
                format!("store it earlier on with `STC {number} variable`, and write `LDB variable` here")
            }
            (Op::Move, _) if position == 0 => format!("write `STC {number} variable`"),
            _ => return None,
        };
        Some(remedy)
    }

    fn declare(&mut self, name: Token, kind: SymbolKind, address: u32) {
        let Listing { data, code, .. } = &mut self.listing;
        let (own, other) = if kind == SymbolKind::Variable { (data, code) } else { (code, data) };
        // A clash with the other kind is reported as any second declaration is.
        let names = if other.get_exact(name.text).is_some() { other } else { own };
        operands::declare(
            names,
            name.text,
            name,
            Symbol { kind, address, span: name.span },
            self.diagnostics,
        );
    }

    fn place(&mut self, op: Op, parameters: &[Token<'a>], span: Span) {
        self.placed.push(Placed { op, parameters: parameters.to_vec(), address: self.next_address, span });
        self.next_address += 1 + 2 * parameters.len() as u32;
    }

    fn store_constant(&mut self, first: Token<'a>, second: Token<'a>, span: Span) {
        let (place, value) = match (looks_numeric(first.text), looks_numeric(second.text)) {
            (true, false) => (second, first),
            (false, true) => (first, second),
            (true, true) => {
                let cause = format!(
                    "with two numbers, `STC` stores {} at address {}",
                    quoted(second.text),
                    quoted(first.text)
                );
                self.diagnostics.warning(
                    span,
                    cause,
                    "name the place with a variable, and either order is clear",
                );
                (first, second)
            }
            (false, false) => {
                let remedy = "write `STC n variable`; to copy one variable to another, use `MOV from to`";
                return self.diagnostics.error(
                    span,
                    "`STC` stores a number, but both of these are names",
                    remedy,
                );
            }
        };
        self.place(Op::LoadConstant, &[value], span);
        if self.dialect == Dialect::Original {
            self.place(Op::LoadZero, &[], span);
            self.place(Op::Add, &[], span);
        }
        self.place(Op::Store, &[place], span);
    }

    fn calculate(&mut self, op: Op, given: &[Token<'a>], span: Span) {
        for (&token, (load, reload)) in given.iter().zip([(Op::LoadA, Op::ReloadA), (Op::LoadB, Op::ReloadB)])
        {
            if !looks_numeric(token.text) {
                self.place(load, &[token], span);
            } else if self.dialect == Dialect::Manual {
                self.place(Op::LoadConstant, &[token], span);
                self.place(reload, &[], span);
            } else {
                let remedy = "store the number in a variable with `STC` first, or use `--dialect manual`";
                self.diagnostics.error(
                    token.span,
                    "in the original dialect this macro takes only variables",
                    remedy,
                );
            }
        }
        self.place(op, &[], span);
    }

    fn check_size(&mut self) {
        if self.next_address as usize > MEMORY_BYTES {
            let too_far =
                self.placed.iter().rev().take_while(|placed| placed.address as usize + 5 > MEMORY_BYTES);
            let cause =
                format!("the program needs {} bytes, and the memory has {MEMORY_BYTES}", self.next_address);
            let span = too_far.last().map_or(Span { line: 1, ..Span::default() }, |placed| placed.span);
            self.diagnostics.error(span, cause, "shorten it: it stops fitting about here");
        }
    }

    fn encode(&mut self, code_start: u32) -> (Vec<u8>, Vec<Encoded>) {
        let placed = std::mem::take(&mut self.placed);
        let first_line = placed.first().map_or(1, |first| first.span.line);
        let begin = self.listing.code.get_exact(BEGIN).map(|begin| (begin.address, begin.span));
        let (start, span) = begin.unwrap_or((code_start, Span { line: first_line, ..Span::default() }));
        let text = if begin.is_some() { format!("JMP {BEGIN}") } else { format!("JMP 0x{start:04X}") };
        let control = Op::Jump.row().control;
        self.listing.statements.push(Statement {
            span,
            text,
            control,
            target: Some(start),
            ..Statement::default()
        });
        let mut encoded = vec![Encoded { op: Op::Jump, addresses: Vec::new() }];
        let mut bytes = vec![Op::Jump as u8];
        bytes.extend((start as u16).to_be_bytes());
        bytes.resize(code_start as usize, 0);
        for (index, Placed { op, parameters, address, span }) in placed.iter().enumerate() {
            let instruction = op.row();
            let mut statement = Statement {
                address: *address,
                span: *span,
                text: instruction.mnemonic.to_string(),
                continues_line: index > 0 && placed[index - 1].span == *span,
                control: instruction.control,
                target: None,
            };
            let mut addresses = Vec::new();
            bytes.push(*op as u8);
            for (&token, &kind) in parameters.iter().zip(instruction.operands.iter()) {
                let value = self.resolve(token, kind).unwrap_or(0);
                bytes.extend((value as u16).to_be_bytes());
                statement.text.extend([" ", token.text]);
                statement.target = (kind == Operand::Label).then_some(value);
                addresses.extend((kind == Operand::Address).then_some(value));
            }
            self.listing.statements.push(statement);
            encoded.push(Encoded { op: *op, addresses });
        }
        (bytes, encoded)
    }

    fn resolve(&mut self, token: Token, kind: Operand) -> Option<u32> {
        let Listing { data, code, .. } = &self.listing;
        let name = token.text;
        let symbol =
            data.get_exact(name).or(code.get_exact(name)).or_else(|| data.get(name).xor(code.get(name)));
        match (kind, symbol) {
            (Operand::Constant, Some(_)) => {
                let cause = format!("`LDC` takes a number, and {} is a name", quoted(name));
                self.diagnostics.error(token.span, cause, "load a variable with `LDA` or `LDB`");
                None
            }
            (Operand::Constant, None) => operands::constant(token, MEMORY_WORD, self.diagnostics),
            (_, Some(symbol)) => Some(symbol.address),
            _ if looks_numeric(name) => {
                operands::index(token, 0..=u16::MAX.into(), "address", self.diagnostics)
            }
            _ => {
                let (noun, directive) =
                    if kind == Operand::Label { ("label", "LABEL") } else { ("variable", "VAR") };
                let declare = format!("declare it with {}", quoted(&format!("{directive} {name}")));
                let remedy = self.diagnostics.suggest(name, data.names().chain(code.names()), &declare);
                self.diagnostics.error(token.span, format!("there is no {noun} {}", quoted(name)), remedy);
                None
            }
        }
    }
}
