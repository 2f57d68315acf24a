//! Two pictures of a calculation: on the number line, and in big digits.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::scene::Scene;
use crate::backend::Calculation;
use crate::commands::format::in_prose;
use crate::tui::appearance::theme::Role;
use crate::tui::big_text;
use crate::tui::widgets::{below, columns};

/// The word's range as a line, with the way from the first operand to the result.
pub fn number_line(scene: &Scene, calculation: Calculation, width: usize) -> Vec<Span<'static>> {
    let (word, [left, _]) = (calculation.word(), calculation.operands());
    let (low, high) = match (word.bits(), word.is_signed()) {
        (32, true) if width < 50 => ("−2^31".into(), "2^31−1".into()),
        _ => (in_prose(word.min()), in_prose(word.max())),
    };
    let length = width.saturating_sub(low.chars().count() + high.chars().count() + 5).max(8);
    // The first and the last column are kept for the way out and the way back in.
    let column = |pattern| {
        1 + ((word.value(pattern) - word.min()) * (length as i64 - 3) / (word.modulus() - 1)) as usize
    };
    let (from, to) = (column(left), column(calculation.stored()));
    let upwards = calculation.exact() > word.value(left).into();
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
pub fn big_sum(scene: &Scene, calculation: Calculation, role: Role, area: Rect, buffer: &mut Buffer) {
    let (operation, word, [left, right]) =
        (calculation.operation(), calculation.word(), calculation.operands());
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
        let fits = |size: &big_text::Size| {
            size.columns * longest < area.width.into() && size.rows * lines.len() <= area.height.into()
        };
        Some((lines, big_text::sizes(scene.ascii).find(fits)?))
    });
    let Some((lines, size)) = fitting else { return };
    for (index, line) in lines.iter().enumerate() {
        let margin = (usize::from(area.width) - size.columns * line.chars().count()) / 2;
        let place = columns(below(area, index * size.rows), margin, usize::MAX);
        big_text::draw(line, size, scene.theme.style(role), place, buffer);
    }
}
