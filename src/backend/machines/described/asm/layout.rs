//! The first pass: gives each line its address, and each label its value.

use super::advice::Adviser;
use super::lexer::is_name;
use super::line::split;
use super::matching::{Argument, Matcher, Sum};
use super::symbols::{SymbolType, Symbols};
use crate::backend::machines::described::model::description::Description;
use crate::backend::machines::described::model::notation::{Directive, DirectiveKind};
use crate::backend::machines::described::model::parts::{CodeStore, MAX_INSTRUCTIONS};
use crate::backend::text::Span;
use crate::backend::text::diagnostic::Diagnostics;
use crate::backend::text::lexer::Token;
use crate::backend::vm::{SourceLine, instruction};
use crate::support::number;
use crate::support::printable::quoted;

/// More values than any memory holds, so a longer text need not be read to its end.
const MAX_VALUES: usize = 1 << 17;

pub enum Datum<'a> {
    Sum(Sum<'a>),
    Number(i64),
}

pub enum Content<'a> {
    Instruction {
        variant: usize,
        given: Vec<Argument<'a>>,
    },
    /// A line with an error, which keeps the place of an instruction.
    Broken,
    /// Values of `cells` cells each, whose bare numbers have this radix.
    Data {
        values: Vec<Datum<'a>>,
        cells: u8,
        radix: u32,
    },
    Space,
}

pub struct Item<'a> {
    pub content: Content<'a>,
    pub address: u32,
    pub length: u32,
    pub span: Span,
    pub labels: Vec<Token<'a>>,
    /// It is the first after an origin.
    pub starts_block: bool,
}

impl Item<'_> {
    pub fn is_code(&self) -> bool {
        matches!(self.content, Content::Instruction { .. } | Content::Broken)
    }
}

pub struct Layout<'a> {
    pub items: Vec<Item<'a>>,
    pub symbols: Symbols<'a>,
    /// The operand of the directive that names the start.
    pub start: Option<Sum<'a>>,
    /// The labels that stand alone on a line and have no mark, so that each may be a mistyped mnemonic.
    pub lone_labels: Vec<Token<'a>>,
}

impl Layout<'_> {
    pub fn code_end(&self) -> u32 {
        let code = self.items.iter().filter(|item| item.is_code());
        code.map(|item| item.address + item.length).max().unwrap_or(0)
    }
}

struct Placer<'a, 'd> {
    adviser: &'d Adviser<'d>,
    description: &'d Description,
    diagnostics: &'d mut Diagnostics,
    layout: Layout<'a>,
    /// Where the next instruction goes, and the next datum. Where they share a memory, the first serves both.
    counters: [u32; 2],
    origin: Option<(i64, Span)>,
    labels: Vec<Token<'a>>,
    is_full: bool,
}

pub fn lay_out<'a>(
    adviser: &Adviser<'a>,
    lines: &'a [String],
    first_number: u32,
    diagnostics: &mut Diagnostics,
) -> Layout<'a> {
    let description = adviser.description;
    let parts = &description.parts;
    let code_start = match parts.code {
        CodeStore::Shared => parts.origin,
        CodeStore::Apart { .. } => 0,
        CodeStore::Numbered => first_number,
    };
    let symbols = Symbols { description, names: Default::default() };
    let layout = Layout { items: Vec::new(), symbols, start: None, lone_labels: Vec::new() };
    let mut placer = Placer {
        adviser,
        description,
        diagnostics,
        layout,
        counters: [code_start, parts.origin],
        origin: None,
        labels: Vec::new(),
        is_full: false,
    };
    for (text, number) in lines.iter().zip(1..) {
        let line = split(description, text, number);
        let directive = line.words.first().and_then(|head| description.notation.directive(head.text));
        placer.labels.extend(line.label);
        match directive {
            Some(directive) if directive.kind == DirectiveKind::End => break,
            Some(directive) => placer.directive(directive, &line),
            None if line.words.is_empty() => {
                let is_bare = |label: &Token| text[..line.comment.span.start].trim() == label.text;
                placer.layout.lone_labels.extend(line.label.filter(is_bare));
            }
            None => placer.instruction(&line, text),
        }
    }
    if placer.layout.items.is_empty() && !placer.diagnostics.has_errors() {
        let remedy = format!("write one; `stepback reference {}` lists them", description.name);
        placer.diagnostics.error(
            Span { line: 1, start: 0, end: 0 },
            "the program has no instruction",
            remedy,
        );
    }
    let end = placer.counters[0];
    placer.declare_labels(SymbolType::Code, end.into());
    placer.layout
}

impl<'a> Placer<'a, '_> {
    fn declare_labels(&mut self, kind: SymbolType, value: i64) -> Vec<Token<'a>> {
        let mut labels = std::mem::take(&mut self.labels);
        labels.retain(|&label| self.layout.symbols.declare(label, kind, value, self.diagnostics));
        labels
    }

    fn place(&mut self, content: Content<'a>, length: u32, line: &SourceLine<'a>) {
        let parts = &self.description.parts;
        let span = line.words[0].span.to(line.words[line.words.len() - 1].span);
        let mut item = Item {
            content,
            address: 0,
            length,
            span,
            labels: Vec::new(),
            starts_block: self.origin.is_some(),
        };
        let (counter, size) = match item.is_code() || parts.code == CodeStore::Shared {
            true => (0, parts.code_cells().unwrap_or(MAX_INSTRUCTIONS)),
            false => (1, parts.addressable_cells),
        };
        match self.origin.take() {
            Some((_, span)) if item.is_code() && parts.code == CodeStore::Numbered => {
                self.diagnostics.error(
                    span,
                    "instructions are numbered in order on this machine",
                    "remove this line",
                );
            }
            Some((origin, _)) if (0..i64::from(size)).contains(&origin) => {
                self.counters[counter] = origin as u32
            }
            Some((_, span)) => {
                let last = self.description.notation.literal(i64::from(size) - 1);
                self.diagnostics.error(
                    span,
                    "this address is outside the memory",
                    format!("use one from 0 to {last}"),
                );
            }
            None => {}
        }
        item.address = self.counters[counter];
        item.labels = self.declare_labels(
            if item.is_code() { SymbolType::Code } else { SymbolType::Data },
            item.address.into(),
        );
        if item.address.saturating_add(length) <= size {
            self.counters[counter] += length;
            self.layout.items.push(item);
        } else if !std::mem::replace(&mut self.is_full, true) {
            let cause = format!(
                "the program does not fit: there is room for {size} cells, and this line goes past them"
            );
            self.diagnostics.error(span, cause, "shorten the program, or use less data");
        }
    }

    fn instruction(&mut self, line: &SourceLine<'a>, text: &str) {
        let head = line.words[0];
        match Matcher::for_operands(self.description).instruction(head.text, &line.words[1..]) {
            Some((variant, given)) => {
                return self.place(
                    Content::Instruction { variant, given },
                    self.description.variants[variant].length,
                    line,
                );
            }
            None if self.description.is_keyword(head.text) => {
                self.adviser.wrong_operands(line, self.diagnostics)
            }
            None if self.adviser.unknown_word(line, text, self.diagnostics) => {}
            None => _ = self.labels.pop(),
        }
        // A word that was meant as a label is still declared, so that its uses are not reported too.
        let was_label = line.words.iter().skip(1).take(2).any(|word| self.description.is_keyword(word.text));
        let is_new = self.layout.symbols.names.get(head.text).is_none()
            && self.labels.iter().all(|label| !label.is(head.text));
        self.labels.extend((was_label && is_new && is_name(head.text)).then_some(head));
        self.place(Content::Broken, 1, line);
    }

    /// The numbers, sums and texts after a directive.
    fn values(&mut self, matcher: &Matcher, mut tokens: &[Token<'a>]) -> Option<Vec<Datum<'a>>> {
        let mut values = Vec::new();
        while let Some(first) = tokens.first() {
            let taken = if let Some((sum, taken)) = matcher.sums(tokens).pop() {
                values.push(Datum::Sum(sum));
                taken
            } else if let Some(text) = number::text_in_quotes(first.text) {
                values.extend(
                    text.chars()
                        .take(MAX_VALUES.saturating_sub(values.len()))
                        .map(|character| Datum::Number(u32::from(character).into())),
                );
                1
            } else {
                let remedy = "write a number, a label, or text between two double quotes";
                self.diagnostics.error(first.span, format!("{} is no value", quoted(first.text)), remedy);
                return None;
            };
            tokens = &tokens[taken..];
        }
        Some(values)
    }

    /// The one operand of a directive that takes exactly one.
    fn only(&mut self, directive: &Directive, values: Vec<Datum<'a>>, head: Token) -> Option<Sum<'a>> {
        let mut values = values.into_iter();
        if let (Some(Datum::Sum(sum)), None) = (values.next(), values.next()) {
            return Some(sum);
        }
        let usage = instruction::find(&self.description.reference, &directive.name).map(|row| row.usage());
        self.diagnostics.error(
            head.span,
            format!("`{}` takes one operand", directive.name),
            format!("write `{}`", usage.unwrap_or_default()),
        );
        None
    }

    fn directive(&mut self, directive: &Directive, line: &SourceLine<'a>) {
        let description = self.description;
        let (head, mut operands) = (line.words[0], &line.words[1..]);
        if directive.kind == DirectiveKind::Ignored {
            return;
        }
        // The name may also follow, as in `.equ size, 8`.
        if let (DirectiveKind::Constant, None, [name, _, ..]) = (directive.kind, line.label, operands) {
            self.labels.push(*name);
            operands = &operands[1..];
        }
        let radix = directive.radix.unwrap_or(description.notation.radix);
        let letters_are_digits =
            directive.radix == Some(16) || (radix == 16 && directive.kind == DirectiveKind::Origin);
        let values = self.values(&Matcher { description, radix, letters_are_digits }, operands);
        let cells = if directive.kind == DirectiveKind::Data { description.parts.word_cells() } else { 1 };
        if let DirectiveKind::Data | DirectiveKind::Cells | DirectiveKind::Text = directive.kind {
            let mut values = values.unwrap_or_default();
            values.extend(
                (values.is_empty() || directive.kind == DirectiveKind::Text).then_some(Datum::Number(0)),
            );
            let length = values.len() as u32 * u32::from(cells);
            return self.place(Content::Data { values, cells, radix }, length, line);
        }
        let Some(sum) = values.and_then(|values| self.only(directive, values, head)) else { return };
        if directive.kind == DirectiveKind::Start {
            self.layout.start = Some(sum);
            return;
        }
        if let Some(later) = sum.names().find(|name| self.layout.symbols.names.get(name.text).is_none()) {
            let cause = format!("{} is not declared above this line", quoted(later.text));
            return self.diagnostics.error(later.span, cause, "write a number, or declare the name earlier");
        }
        let Some(value) = self.layout.symbols.value(&sum, radix, self.diagnostics) else {
            return;
        };
        match (directive.kind, u32::try_from(value)) {
            (DirectiveKind::Origin, _) => self.origin = Some((value, sum.span)),
            (DirectiveKind::Space, Ok(cells @ 1..)) => self.place(Content::Space, cells, line),
            (DirectiveKind::Space, _) => {
                self.diagnostics.error(sum.span, "this is no number of cells", "use 1 or more")
            }
            _ => match self.labels.pop_if(|name| name.span.line == head.span.line) {
                Some(name) => {
                    _ = self.layout.symbols.declare(name, SymbolType::Constant, value, self.diagnostics)
                }
                None => self.diagnostics.error(
                    head.span,
                    "this constant has no name",
                    format!("write `name {} n`", directive.name),
                ),
            },
        }
    }
}
