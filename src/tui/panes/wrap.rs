//! A calculation in binary columns, with what fell off the end.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use tui_big_text::BigText;

use super::{Footer, Scene};
use crate::commands::explain::operand_name;
use crate::commands::format::in_prose;
use crate::machine::exec::effects::Effects;
use crate::machine::word::{Calculation, Operation, Word};
use crate::source::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::view::View;
use crate::tui::widgets::{big_sizes, put, row};

/// The bits in groups, with `zero` for each 0.
fn grouped_bits(word: Word, pattern: u32, zero: char, group: u32) -> String {
    let bit = |index: u32| {
        let digit = if pattern >> index & 1 == 1 { '1' } else { zero };
        [Some(digit), (index > 0 && index.is_multiple_of(group)).then_some(' ')]
    };
    (0..word.bits).rev().flat_map(bit).flatten().collect()
}

/// The carry or borrow into each column, and in the bit above the word the one out of the last.
fn carries(calculation: Calculation) -> u64 {
    let (left, right) = (u64::from(calculation.left), u64::from(calculation.right));
    match calculation.operation {
        Operation::Add => (left + right) ^ left ^ right,
        Operation::Subtract => left.wrapping_sub(right) ^ left ^ right,
        _ => 0,
    }
}

/// What stands left of the result, and the words for it.
fn loss(calculation: Calculation) -> (&'static str, String) {
    let Calculation { operation, word, .. } = calculation;
    let name = if operation == Operation::Add { "carry" } else { "borrow" };
    let fell = carries(calculation) >> word.bits & 1 == 1;
    let worth = if word.bits > 16 { format!("2^{}", word.bits) } else { word.modulus().to_string() };
    let mark = if fell { "1" } else { " " };
    match (calculation.overflows(), operation) {
        (false, _) if fell => (mark, format!("a {name} fell off; signed, it is right")),
        (false, _) => (mark, format!("nothing fell off: it fits in {} bits", word.bits)),
        (true, Operation::Add | Operation::Subtract) if word.signed => {
            (mark, format!("a {name} turned the sign bit over"))
        }
        (true, Operation::Add | Operation::Subtract) => {
            (mark, format!("↑ this {name}, worth {worth}, fell off"))
        }
        (true, _) if word.signed => ("…", "the top bits of the product fell off".into()),
        (true, _) => match calculation.exact() >> word.bits {
            1 => ("1", format!("↑ this bit, worth {worth}, fell off")),
            high => ("…", format!("↑ the top bits {high:b} fell off")),
        },
    }
}

/// The word's range as a line, with the way from the first operand to the result.
fn number_line(scene: &Scene, calculation: Calculation, width: usize) -> Vec<Span<'static>> {
    let word = calculation.word;
    let (low, high) = match (word.bits, word.signed) {
        (32, true) if width < 50 => ("−2^31".into(), "2^31−1".into()),
        _ => (in_prose(word.min()), in_prose(word.max())),
    };
    let length = width.saturating_sub(low.chars().count() + high.chars().count() + 5).max(8);
    // The first and the last column are kept for the way out and the way back in.
    let column = |pattern| {
        1 + ((word.value(pattern) - word.min()) * (length as i64 - 3) / (word.modulus() - 1)) as usize
    };
    let (from, to) = (column(calculation.left), column(calculation.stored()));
    let upwards = calculation.exact() > word.value(calculation.left).into();
    let role = if calculation.overflows() { Role::Overflow } else { Role::Data };
    let cell = |at: usize| {
        let travelled = match (calculation.overflows(), upwards) {
            (true, true) => at > from || at < to,
            (true, false) => at < from || at > to,
            (false, _) => (from.min(to)..from.max(to)).contains(&at),
        };
        match () {
            _ if at == to => scene.theme.span(role, "●"),
            _ if at == from => scene.theme.span(role, "○"),
            _ if travelled && (at == 0 || at == length - 1) => {
                scene.theme.span(role, if upwards { "▶" } else { "◀" })
            }
            _ if travelled => scene.theme.span(role, "━"),
            _ => scene.theme.span(Role::Border, "─"),
        }
    };
    [scene.muted(format!(" {low} ├"))]
        .into_iter()
        .chain((0..length).map(cell))
        .chain([scene.muted(format!("┤ {high}"))])
        .collect()
}

/// The calculation and what is stored of it, for the back row: as much of it as fits, as large as fits.
fn big_sum(scene: &Scene, calculation: Calculation, role: Role, area: Rect, buffer: &mut Buffer) {
    let Calculation { operation, word, left, right } = calculation;
    let [left, right, stored] = [left, right, calculation.stored()].map(|pattern| word.value(pattern));
    // The big font has no minus sign but the hyphen.
    let sum = format!("{left} {} {right}", operation.symbol().replace('−', "-"));
    let (sum, outcome) = if calculation.overflows() {
        (format!("{sum} = {}", calculation.exact()), format!("wraps to {stored}"))
    } else {
        (sum, format!("= {stored}"))
    };
    let wordings = [vec![sum, outcome.clone()], vec![outcome], vec![stored.to_string()]];
    let fitting = wordings.iter().find_map(|lines| {
        let longest = lines.iter().map(|line| line.chars().count()).max()?;
        let fits = |&&(_, across, down): &&(_, usize, usize)| {
            across * longest < area.width.into() && down * lines.len() <= area.height.into()
        };
        Some((lines, big_sizes(scene.ascii).iter().find(fits)?.0))
    });
    if let Some((lines, size)) = fitting {
        let lines: Vec<Line> = lines.iter().map(|line| scene.theme.span(role, line.clone()).into()).collect();
        BigText::builder().pixel_size(size).centered().lines(lines).build().render(area, buffer);
    }
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let arithmetic =
        |effects: &'_ Effects| effects.calculation.filter(|calculation| !calculation.operation.compares());
    let latest = scene.debugger.timeline().recent().find_map(|effects| Some((effects, arithmetic(effects)?)));
    let Some((effects, calculation)) = latest else {
        return scene.placeholder(
            buffer,
            area,
            "The next calculation will show here in binary. Press o to go to one that wraps around.",
        );
    };
    let (Calculation { operation, word, left, right }, stored) = (calculation, calculation.stored());
    let (theme, program, width) = (scene.theme, scene.program, usize::from(area.width));
    // In a narrow pane the gaps go, so that the lowest bits stay.
    let group = if word.bits <= 16 {
        4
    } else if width >= 39 {
        8
    } else {
        word.bits
    };
    let bits = |word, pattern, zero| grouped_bits(word, pattern, zero, group);
    let margin = |symbol: &str| if group == 32 { format!("{symbol:<2}") } else { format!(" {symbol:<3}") };
    let (lost, words) = loss(calculation);
    let role = if calculation.overflows() { Role::Overflow } else { Role::Good };
    let label = |name: Option<String>, pattern| {
        let (value, room) =
            (in_prose(word.value(pattern)), width.saturating_sub(4 + bits(word, 0, '0').len()));
        let named = name.map(|name| format!("  {} = {value}", clipped(&name, 12)));
        scene.muted(
            named
                .into_iter()
                .chain([format!("  {value}")])
                .find(|text| text.chars().count() <= room)
                .unwrap_or_default(),
        )
    };
    let operand = |index: usize| effects.reads.get(index).and_then(|read| operand_name(program, read));
    let carried = word.wrap(carries(calculation) as i64);
    let carry_label = match operation {
        _ if carried == 0 || width < bits(word, 0, '0').len() + 13 => "",
        Operation::Add => "  carries",
        _ => "  borrows",
    };
    let (exact, value) = (calculation.exact(), word.value(stored));
    let result_name = effects.result().map(|write| program.place_name(write.place));
    let rows = [
        vec![scene.muted(format!("{}{}{carry_label}", margin(""), bits(word, carried, ' ')))],
        vec![Span::raw(margin("") + &bits(word, left, '0')), label(operand(0), left)],
        vec![
            Span::raw(margin(operation.symbol())),
            Span::raw(bits(word, right, '0')).underlined(),
            label(operand(1), right),
        ],
        vec![
            theme.span(role, if group == 32 { lost.into() } else { format!(" {lost} ") }),
            scene.muted("│"),
            theme.span(Role::Changed, bits(word, stored, '0')),
            label(result_name, stored),
        ],
        vec![theme.span(role, format!(" {words}"))],
        vec![
            scene.muted(" exact "),
            Span::raw(in_prose(exact)),
            scene.muted(", stored "),
            Span::raw(in_prose(value)),
        ],
        vec![
            scene.muted(" unsigned "),
            Span::raw(stored.to_string()),
            scene.muted(", signed "),
            Span::raw(in_prose(Word::signed(word.bits).value(stored))),
        ],
        number_line(scene, calculation, width - 1),
    ];
    if view.zoomed {
        let below = rows.len() as u16 + 1;
        big_sum(
            scene,
            calculation,
            role,
            Rect { y: area.y + below, height: area.height.saturating_sub(below), ..area },
            buffer,
        );
    }
    let skipped = usize::from(usize::from(area.height) < rows.len());
    for (index, spans) in rows.into_iter().skip(skipped).enumerate() {
        put(buffer, row(area, index), spans);
    }
    vec![scene.muted(format!("step {}: ○ before, ● after", effects.step()))]
}
