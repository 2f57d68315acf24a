//! A calculation in columns of digits, with what fell off the end.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::scene::{Footer, Scene};
use super::wrap_picture::{big_sum, number_line};
use crate::backend::{Calculation, Operation, Step, Word};
use crate::commands::format::in_prose;
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::view::View;
use crate::tui::widgets::{below, put_rows};

/// The bits in groups, with `zero` for each 0.
fn grouped_bits(word: Word, pattern: u32, zero: char, group: u32) -> String {
    let bit = |index: u32| {
        let digit = if pattern >> index & 1 == 1 { '1' } else { zero };
        [Some(digit), (index > 0 && index.is_multiple_of(group)).then_some(' ')]
    };
    (0..word.bits()).rev().flat_map(bit).flatten().collect()
}

/// The carry or borrow into each column, and in the bit above the word the one out of the last.
fn carries(calculation: Calculation) -> u64 {
    let [left, right] = calculation.operands().map(u64::from);
    match calculation.operation() {
        Operation::Add => (left + right) ^ left ^ right,
        Operation::Subtract => left.wrapping_sub(right) ^ left ^ right,
        _ => 0,
    }
}

/// The bits that a shift to the right pushes out of the word.
fn shifted_out(calculation: Calculation) -> Option<String> {
    let (word, [left, right]) = (calculation.word(), calculation.operands());
    let bits = format!("{left:00$b}", word.bits() as usize);
    bits.get(bits.len().saturating_sub(right as usize)..).map(String::from)
}

/// What stands left of the result, and the words for it.
fn loss(calculation: Calculation, width: usize) -> (&'static str, String) {
    let (operation, word, [left, right]) =
        (calculation.operation(), calculation.word(), calculation.operands());
    let name = if operation == Operation::Add { "carry" } else { "borrow" };
    let fell = carries(calculation) >> word.bits() & 1 == 1;
    let worth = if word.bits() > 16 { format!("2^{}", word.bits()) } else { word.modulus().to_string() };
    let worth = if width < 38 { String::new() } else { format!(", worth {worth},") };
    let mark = if fell { "1" } else { " " };
    match (calculation.overflows(), operation) {
        (false, Operation::ShiftRight)
            if let Some(bits) = shifted_out(calculation).filter(|bits| bits.contains('1')) =>
        {
            (mark, format!("the {bits} on the right fell off"))
        }
        (false, Operation::Divide)
            if let Some(rest) = word.value(left).checked_rem(word.value(right)).filter(|&rest| rest != 0) =>
        {
            (mark, format!("the remainder {} is dropped", in_prose(rest)))
        }
        (false, _) if fell => (mark, format!("a {name} fell off; signed, it is right")),
        (false, _) if width < 38 => (mark, format!("it fits in {} bits", word.bits())),
        (false, _) => (mark, format!("nothing fell off: it fits in {} bits", word.bits())),
        (true, Operation::Add | Operation::Subtract) if word.is_signed() && width < 35 => {
            (mark, "the sign bit turned over".into())
        }
        (true, Operation::Add | Operation::Subtract) if word.is_signed() => {
            (mark, format!("a {name} turned the sign bit over"))
        }
        (true, Operation::Add | Operation::Subtract) => (mark, format!("↑ this {name}{worth} fell off")),
        (true, _) if word.is_signed() => ("…", "the top bits of the product fell off".into()),
        (true, _) => match calculation.exact() >> word.bits() {
            1 => ("1", format!("↑ this bit{worth} fell off")),
            high if width >= 40 && high < 256 => ("…", format!("↑ the top bits {high:b} ({high}) fell off")),
            high => ("…", format!("↑ the top bits {high:b} fell off")),
        },
    }
}

const NUMBER_LINE: usize = 6;

/// A rank and the spans. Where not all rows fit, those of the highest rank are left out.
type Row = (usize, Vec<Span<'static>>);

/// An operand or the result.
struct Term {
    name: Option<String>,
    value: String,
}

impl Term {
    fn named(&self) -> String {
        self.name
            .as_ref()
            .map_or(self.value.clone(), |name| format!("{} = {}", clipped(name, 12), self.value))
    }
}

fn outcome_role(calculation: Calculation) -> Role {
    if calculation.overflows() { Role::Overflow } else { Role::Good }
}

fn binary_rows(scene: &Scene, calculation: Calculation, terms: &[Term; 3], width: usize) -> Vec<Row> {
    let (operation, word, [left, right]) =
        (calculation.operation(), calculation.word(), calculation.operands());
    let (theme, stored, role) = (scene.theme, calculation.stored(), outcome_role(calculation));
    // In a narrow pane the gaps go, so that the lowest bits stay.
    let is_tight = word.bits() > 16 && width < 39;
    let group = match word.bits() {
        _ if is_tight => word.bits(),
        ..=16 => 4,
        _ => 8,
    };
    let bits = |pattern, zero| grouped_bits(word, pattern, zero, group);
    let margin = |symbol: &str| if is_tight { format!("{symbol:<2}") } else { format!(" {symbol:<3}") };
    let room = width.saturating_sub(margin("").len() + bits(0, '0').len() + 2);
    let names_fit = terms.iter().all(|term| term.named().width() <= room);
    let label = |term: &Term| {
        let text = if names_fit { term.named() } else { term.value.clone() };
        scene.muted(if text.width() <= room { format!("  {text}") } else { String::new() })
    };
    let carried = word.wrap(carries(calculation) as i64);
    let carry_label = match operation {
        _ if carried == 0 || room < "carries".len() => "",
        Operation::Add => "  carries",
        _ => "  borrows",
    };
    let (lost, words) = loss(calculation, width);
    // The carries are part of the sum, so they show wherever it does.
    let sum = [
        (
            if carried == 0 { 8 } else { 4 },
            vec![scene.muted(format!("{}{}{carry_label}", margin(""), bits(carried, ' ')))],
        ),
        (1, vec![Span::raw(margin("") + &bits(left, '0')), label(&terms[0])]),
        (
            2,
            vec![
                Span::raw(margin(operation.symbol())),
                Span::raw(bits(right, '0')).underlined(),
                label(&terms[1]),
            ],
        ),
        (
            3,
            vec![
                theme.span(role, if is_tight { lost.into() } else { format!(" {lost} ") }),
                scene.muted("│"),
                theme.span(Role::Changed, bits(stored, '0')),
                label(&terms[2]),
            ],
        ),
        (4, vec![theme.span(role, format!(" {words}"))]),
    ];
    let exact = vec![
        scene.muted(" exact "),
        Span::raw(in_prose(calculation.exact())),
        scene.muted(", stored "),
        Span::raw(terms[2].value.clone()),
    ];
    let readings = vec![
        scene.muted(" unsigned "),
        Span::raw(stored.to_string()),
        scene.muted(", signed "),
        Span::raw(in_prose(word.with_sign(true).value(stored))),
    ];
    // Without room beside the bits, the names get the row of the two readings.
    let rest = if names_fit {
        [(5, exact), (7, readings)]
    } else {
        [(5, vec![Span::raw(names(operation, terms, width))]), (5, exact)]
    };
    let line = (NUMBER_LINE, number_line(scene, calculation, width - 1));
    // Beside what was dropped, a whole number would not be exact.
    let rest = rest.into_iter().filter(|_| !matches!(operation, Operation::ShiftRight | Operation::Divide));
    sum.into_iter().chain(rest).chain([line]).collect()
}

/// "n = n − one = 2 − 1", or as much of it as fits.
fn names(operation: Operation, [left, right, result]: &[Term; 3], width: usize) -> String {
    let name = |term: &Term| clipped(term.name.as_ref().unwrap_or(&term.value), 12);
    let symbol = operation.symbol();
    let target = result.name.as_ref().map_or(String::new(), |_| format!(" {} =", name(result)));
    let sum = format!("{target} {} {symbol} {}", name(left), name(right));
    let whole = format!("{sum} = {} {symbol} {}", left.value, right.value);
    if whole.width() <= width { whole } else { sum }
}

/// A machine that counts in decimal has no bits to lose: a result out of range comes back in at the other end.
fn decimal_rows(scene: &Scene, calculation: Calculation, terms: &[Term; 3], width: usize) -> Vec<Row> {
    let (word, exact, role) = (calculation.word(), calculation.exact(), outcome_role(calculation));
    let shift = i128::from(word.value(calculation.stored())) - exact;
    let digits =
        in_prose(exact).width().max(in_prose(word.min()).width()).max(word.modulus().to_string().len());
    let line = |symbol: &str, value: &str, role: Role, note: Option<String>| {
        vec![
            Span::raw(format!(" {symbol:<3}")),
            scene.theme.span(role, format!("{value:>digits$}")),
            scene.muted(format!("  {}", clipped(&note.unwrap_or_default(), width))),
        ]
    };
    let term = |symbol, term: &Term, role| line(symbol, &term.value, role, term.name.clone());
    let mut rows = vec![
        (1, term("", &terms[0], Role::Text)),
        (2, term(calculation.operation().symbol(), &terms[1], Role::Text)),
    ];
    let range = format!("{} to {}", in_prose(word.min()), in_prose(word.max()));
    if calculation.overflows() {
        let times = shift.abs() / i128::from(word.modulus());
        let size =
            if times == 1 { "the range's size".into() } else { format!("{times} × the range's size") };
        rows.push((3, line("=", &in_prose(exact), role, Some(format!("is outside {range}")))));
        rows.push((
            5,
            line(if shift < 0 { "−" } else { "+" }, &shift.abs().to_string(), Role::Text, Some(size)),
        ));
    }
    rows.push((4, term(if calculation.overflows() { "→" } else { "=" }, &terms[2], Role::Changed)));
    rows.extend(
        (!calculation.overflows()).then(|| (3, vec![scene.theme.span(role, format!(" it fits in {range}"))])),
    );
    rows.push((NUMBER_LINE, number_line(scene, calculation, width - 1)));
    rows
}

pub fn draw(scene: &Scene, _: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let arithmetic = |step: &Step| step.calculation.filter(|calculation| !calculation.operation().compares());
    let latest = scene.debugger.recent_steps().find_map(|step| Some((arithmetic(&step)?, step)));
    let Some((calculation, step)) = latest else {
        let text =
            "The next calculation will show here, digit by digit. Press o to go to one that wraps around.";
        return scene.placeholder(buffer, area, text);
    };
    let program = scene.program;
    let term =
        |name: Option<String>, pattern| Term { name, value: in_prose(calculation.word().value(pattern)) };
    // A step may also read a pointer, so an operand is known by its value.
    let mut reads = step.reads.iter();
    let mut operand = |pattern| {
        let read = reads
            .clone()
            .position(|read| calculation.word().wrap(read.value) == pattern)
            .and_then(|skipped| reads.nth(skipped));
        let name = read.and_then(|read| read.place).map(|place| program.place_name(place));
        term(name, pattern)
    };
    let result_name = step.result().map(|write| program.place_name(write.place));
    let [left, right] = calculation.operands();
    let terms = [operand(left), operand(right), term(result_name, calculation.stored())];
    let rows = if calculation.word().is_binary() { binary_rows } else { decimal_rows };
    let mut rows = rows(scene, calculation, &terms, area.width.into());
    big_sum(scene, calculation, outcome_role(calculation), below(area, rows.len() + 1), buffer);
    while rows.len() > area.height.into()
        && let Some((index, _)) = rows.iter().enumerate().max_by_key(|(_, (rank, _))| rank)
    {
        rows.remove(index);
    }
    let has_line = rows.iter().any(|&(rank, _)| rank == NUMBER_LINE);
    put_rows(buffer, area, rows.into_iter().map(|(_, spans)| spans));
    let step = format!("step {}", step.number);
    vec![scene.muted(match has_line {
        true if area.width < 34 => "○ before, ● after".into(),
        true => step + ": ○ before, ● after",
        false => step,
    })]
}
