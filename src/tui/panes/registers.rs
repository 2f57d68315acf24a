//! Registers, variables, displays and flags; in big digits when zoomed.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use tui_big_text::{BigText, PixelSize};
use unicode_width::UnicodeWidthStr;

use super::{Footer, Scene};
use crate::commands::format;
use crate::machine::architecture::FlagMeaning;
use crate::machine::exec::bus::Event;
use crate::machine::exec::effects::Effects;
use crate::machine::program::Program;
use crate::machine::state::Place;
use crate::machine::word::Word;
use crate::source::printable::{self, clipped, padded};
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{big_sizes, columns, put, row};

const MAX_NAME: usize = 14;

/// The registers and variables, and then the flags, in the order that the cursor visits them.
pub fn places(program: &Program) -> impl Iterator<Item = (&str, Place)> + Clone {
    let flags = program.architecture.flags.iter().map(|flag| (flag.name.as_str(), flag.place));
    values(program).chain(flags)
}

fn values(program: &Program) -> impl Iterator<Item = (&str, Place)> + Clone {
    program
        .architecture
        .registers
        .iter()
        .map(|register| (register.name.as_str(), register.place))
        .chain(program.variables())
}

pub fn title(scene: &Scene, view: &View) -> String {
    let what =
        if scene.program.variables().next().is_some() { "Registers and variables" } else { "Registers" };
    if view.base == Base::Decimal {
        what.into()
    } else {
        format!("{what}, {}", view.base.name(scene.program.architecture.word))
    }
}

/// The values in columns, filled one after another.
struct Grid {
    rows: usize,
    columns: usize,
    /// Empty cells after the registers, so that the variables start a column.
    gap: usize,
    value_width: usize,
}

impl Grid {
    fn new(scene: &Scene, view: &View, width: usize) -> Grid {
        let (program, word) = (scene.program, scene.program.architecture.word);
        let (registers, count) = (program.architecture.registers.len(), values(program).count());
        // Sized for the widest value there can be, so that the pane keeps its shape from step to step.
        let value_width = [u32::MAX, 1 << (word.bits - 1)]
            .map(|pattern| view.base.show(word, word.wrap(pattern.into())).len());
        let value_width = value_width[0].max(value_width[1]);
        let fitting = (width / (value_width + 8)).clamp(1, 3);
        let columns =
            if count <= 4 && count == registers { 1 } else { fitting.min(count.div_ceil(4).max(2)) };
        let (rows, apart) =
            (count.div_ceil(columns), (count - registers).div_ceil((columns - 1).max(1)).max(registers));
        if columns > 1 && count > registers && apart <= rows + 1 {
            return Grid { rows: apart, columns, gap: apart - registers, value_width };
        }
        Grid { rows, columns, gap: 0, value_width }
    }

    fn cell(&self, scene: &Scene, index: usize) -> (usize, usize) {
        let position =
            if index < scene.program.architecture.registers.len() { index } else { index + self.gap };
        (position / self.rows, position % self.rows)
    }
}

/// The rows that the pane wants, frame included.
pub fn height(scene: &Scene, view: &View, width: u16) -> u16 {
    let rows = Grid::new(scene, view, usize::from(width).saturating_sub(2)).rows
        + scene.debugger.displays().len()
        + 3;
    rows.min(1000) as u16
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let count = places(scene.program).count();
    let scroll = view.scroll(Pane::Registers);
    scroll.cursor = scroll.cursor.min(count - 1);
    let displays =
        &scene.debugger.displays()[..scene.debugger.displays().len().min(usize::from(area.height) / 2)];
    let grid = Rect { height: area.height.saturating_sub(1 + displays.len() as u16), ..area };
    if view.zoomed {
        big(scene, view, grid, buffer);
    } else {
        small(scene, view, grid, buffer);
    }
    for (index, display) in displays.iter().enumerate() {
        let spans = [
            scene.muted(format!(" {} = ", printable::line(&display.formula.text))),
            Span::raw(format::displayed(scene.debugger, display)),
            scene.muted(match scene.debugger.displays().len() - displays.len() {
                hidden @ 1.. if index + 1 == displays.len() => format!("  ({hidden} more: zoom in)"),
                _ => String::new(),
            }),
        ];
        put(buffer, row(area, usize::from(grid.height) + index), spans);
    }
    flags(scene, view, row(area, usize::from(area.height) - 1), buffer);
    other_reading(scene, view)
}

/// The value to keep in view: the chosen one, or else the one that changed.
fn of_interest(scene: &Scene, view: &View) -> Option<usize> {
    let changed = || {
        values(scene.program)
            .enumerate()
            .filter(|(_, (_, place))| scene.has_changed(*place))
            .last()
            .map(|(index, _)| index)
    };
    if view.focus == Pane::Registers && !(view.zoomed && view.cursor(Pane::Registers) == 0) {
        Some(view.cursor(Pane::Registers))
    } else {
        changed()
    }
}

/// Scrolls so that `wanted` is among `height` of `rows` rows, and returns the first that shows.
fn first_row(view: &mut View, wanted: Option<usize>, rows: usize, height: usize) -> usize {
    let scroll = view.scroll(Pane::Registers);
    let top = wanted.map_or(scroll.top, |row| scroll.top.clamp((row + 1).saturating_sub(height.max(1)), row));
    (scroll.top, scroll.height) = (top.min(rows.saturating_sub(height)), height);
    scroll.top
}

fn small(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) {
    let (program, height) = (scene.program, usize::from(area.height));
    let grid = Grid::new(scene, view, area.width.into());
    let width = usize::from(area.width) / grid.columns;
    let wanted = of_interest(scene, view).map(|index| grid.cell(scene, index).1);
    let top = first_row(view, wanted, grid.rows, height);
    let cells = values(program)
        .enumerate()
        .map(|(index, (name, place))| (index, name, place, grid.cell(scene, index)));
    let cells: Vec<_> = cells.filter(|(.., (_, line))| (top..top + height).contains(line)).collect();
    for &(index, name, place, (column, line)) in &cells {
        let longest = cells
            .iter()
            .filter(|other| other.3.0 == column)
            .map(|other| other.1.width())
            .max()
            .unwrap_or(0)
            .min(MAX_NAME);
        let (word, value, (mark, role)) =
            (program.architecture.word_of(place), scene.show(place, view.base), scene.mark(place));
        let hex = format!(" {}", format::hex(word, scene.pattern(place)));
        let mut room = width.saturating_sub(2);
        let has_hex = longest + 1 + grid.value_width + hex.len() <= room && view.base != Base::Hex;
        room =
            if has_hex { longest + 1 + grid.value_width } else { room.min(longest + 1 + grid.value_width) };
        let name_width = room.saturating_sub(value.len() + 1);
        let name_role =
            if index < program.architecture.registers.len() { Role::Register } else { Role::Name };
        let name = scene.theme.span(name_role, padded(&clipped(name, name_width), name_width + 1));
        let cell = columns(row(area, line - top), column * width, width);
        put(
            buffer,
            cell,
            [mark, name, scene.theme.span(role, value)].into_iter().chain(has_hex.then(|| scene.muted(hex))),
        );
        scene.item(view, Pane::Registers, index, cell, buffer);
    }
    mark_more(scene, area, top..top + height, grid.rows, buffer);
}

/// An arrow in the corner, where only some of the rows are `shown`.
fn mark_more(scene: &Scene, area: Rect, shown: Range<usize>, rows: usize, buffer: &mut Buffer) {
    if rows > shown.len() {
        let corner =
            columns(row(area, usize::from(area.height).saturating_sub(1)), usize::from(area.width) - 1, 1);
        put(buffer, corner, [scene.theme.span(Role::Key, if shown.end < rows { "↓" } else { "↑" })]);
    }
}

fn big(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) {
    const MAX_SHOWN: usize = 200;
    let shown: Vec<_> = values(scene.program)
        .take(MAX_SHOWN)
        .map(|(name, place)| (name, place, scene.show(place, view.base)))
        .collect();
    let digits = shown.iter().map(|(.., value)| value.len()).max().unwrap_or(1).max(3);
    let shape = |(size, across, down): (PixelSize, usize, usize)| {
        let (width, height) = (across * digits + 3, down + 1);
        (size, width, height, (usize::from(area.width) + 2) / width, usize::from(area.height) / height)
    };
    let sizes: Vec<_> = big_sizes(scene.ascii).iter().copied().map(shape).collect();
    let all_fit = sizes.iter().find(|&&(.., across, down)| across * down >= shown.len());
    let Some(&(size, _, height, across, down)) =
        all_fit.or(sizes.last()).filter(|&&(.., across, down)| across * down > 0)
    else {
        return small(scene, view, area, buffer);
    };
    let across =
        across.min(shown.len().div_ceil(down).max(scene.program.architecture.registers.len().min(4)));
    let width = usize::from(area.width) / across;
    let top = first_row(
        view,
        of_interest(scene, view).map(|index| index.min(shown.len() - 1) / across),
        shown.len().div_ceil(across),
        down,
    );
    mark_more(scene, area, top..top + down, shown.len().div_ceil(across), buffer);
    for (index, (name, place, value)) in shown.into_iter().enumerate().skip(top * across).take(across * down)
    {
        let label = columns(row(area, (index / across - top) * height), index % across * width, width);
        let (mark, role) = scene.mark(place);
        put(
            buffer,
            label,
            [
                mark,
                scene.theme.span(Role::Register, clipped(name, MAX_NAME)),
                scene.muted(format!(" = {value}")),
            ],
        );
        scene.item(view, Pane::Registers, index, columns(label, 0, name.width() + 2), buffer);
        let digits = Rect { y: label.y + 1, height: height as u16 - 1, ..columns(label, 1, width) };
        BigText::builder()
            .pixel_size(size)
            .lines(vec![scene.theme.span(role, value).into()])
            .build()
            .render(digits, buffer);
    }
}

/// The machine's flags, and in brackets those of Z, N and overflow that it lacks.
fn flags(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) {
    let (architecture, first) = (&scene.program.architecture, values(scene.program).count());
    for (index, flag) in architecture.flags.iter().enumerate() {
        let ((mark, role), cell) = (scene.mark(flag.place), columns(area, 5 * index, 5));
        let name = scene.theme.span(Role::Register, format!("{} ", flag.name));
        put(buffer, cell, [mark, name, scene.theme.span(role, scene.pattern(flag.place).to_string())]);
        scene.item(view, Pane::Registers, first + index, cell, buffer);
    }
    let has_result =
        |effects: &&Effects| effects.result().is_some_and(|write| !architecture.is_flag(write.place));
    let latest = scene.debugger.timeline().recent().find(has_result);
    let result = latest
        .and_then(|effects| effects.result())
        .map(|write| Word::signed(architecture.word_of(write.place).bits).value(write.new));
    let derived = [
        ("Z", FlagMeaning::Zero, result == Some(0)),
        ("N", FlagMeaning::Negative, result.is_some_and(|result| result < 0)),
        ("O", FlagMeaning::Overflow, latest.is_some_and(|effects| effects.had(Event::Overflow))),
    ];
    let is_tight = usize::from(area.width) < 5 * architecture.flags.len() + 19;
    let mut spans = vec![scene.muted(if is_tight { " (result:" } else { " (last result:" })];
    for (name, meaning, set) in derived
        .into_iter()
        .filter(|(_, meaning, _)| architecture.flags.iter().all(|flag| flag.meaning != *meaning))
    {
        let role = if set && meaning == FlagMeaning::Overflow { Role::Overflow } else { Role::Text };
        spans.push(scene.theme.span(role, format!(" {name} {}", u8::from(set))));
    }
    spans.push(scene.muted(")"));
    put(buffer, columns(area, 5 * architecture.flags.len(), usize::MAX), spans);
}

/// Tells that a pattern is two numbers, for the value of interest or else the first that is.
fn other_reading(scene: &Scene, view: &View) -> Footer {
    let reading = |(name, place): (&str, Place)| {
        let word = scene.program.architecture.word_of(place);
        Some(format!(
            "{} is {}",
            clipped(name, MAX_NAME),
            format::other_reading(word, scene.pattern(place))?.replace('-', "−")
        ))
    };
    let chosen = of_interest(scene, view).and_then(|index| values(scene.program).nth(index));
    chosen
        .into_iter()
        .chain(values(scene.program).take(32))
        .find_map(reading)
        .map(|text| scene.muted(text))
        .into_iter()
        .collect()
}
