//! Registers, variables, displays and flags; in big digits when zoomed.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use tui_big_text::{BigText, PixelSize};
use unicode_width::UnicodeWidthStr;

use super::flags::Flags;
use super::scene::{Footer, Scene};
use crate::backend::vm::program::Program;
use crate::backend::vm::state::Place;
use crate::commands::format;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::Role;
use crate::tui::layout::need::{Need, Shape};
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{below, big_sizes, columns, put, row};

const MAX_NAME: usize = 14;
/// Only so many names decide the width of a column.
const MAX_MEASURED: usize = 256;
const MAX_COLUMNS: usize = 8;
/// Three flags fit side by side.
const MIN_WIDTH: usize = 21;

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

/// The widths of a name and its value. They do not depend on the step, so the pane keeps its shape.
struct Cell {
    name: usize,
    value: usize,
}

impl Cell {
    fn new(scene: &Scene, view: &View) -> Cell {
        let architecture = &scene.program.architecture;
        let name = values(scene.program)
            .take(MAX_MEASURED)
            .map(|(name, _)| name.width())
            .max()
            .unwrap_or(0)
            .min(MAX_NAME);
        let words = architecture.registers.iter().map(|register| register.word).chain([architecture.word]);
        Cell { name, value: words.map(|word| view.base.width(word)).max().unwrap_or(0) }
    }

    /// Long values are rare, so they take the room of the name's end.
    fn width(&self) -> usize {
        (self.name + self.value.min(6)).max(self.name.min(3) + self.value) + 3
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
        let (registers, count) =
            (scene.program.architecture.registers.len(), values(scene.program).count().max(1));
        let cell = Cell::new(scene, view);
        let value_width = cell.value;
        let fitting = (width / cell.width()).clamp(1, MAX_COLUMNS);
        let columns = fitting.min(count.div_ceil(4).max(2)).min(count);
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

pub fn need(scene: &Scene, view: &View) -> Need {
    let (flags, cell) = (Flags::new(scene), Cell::new(scene, view));
    let rows = |width: usize| {
        Grid::new(scene, view, width).rows + scene.debugger.displays().len() + flags.rows(width)
    };
    let narrowest = cell.width().max(MIN_WIDTH);
    let mut widths: Vec<usize> = (2..=MAX_COLUMNS).map(|count| count * cell.width()).collect();
    widths.extend([narrowest, flags.width(false)]);
    widths.retain(|&width| width >= narrowest);
    widths.sort_unstable();
    let mut shapes: Vec<Shape> = widths.into_iter().map(|width| Shape::framed(width, rows(width))).collect();
    shapes.dedup_by_key(|shape| shape.rows);
    let columns = Grid::new(scene, view, usize::MAX).columns.min(2);
    let good_width = (columns * cell.width()).max(flags.width(true).min(40));
    Need::of_shapes(Pane::Registers, shapes).scrolling(2, usize::MAX).best_at(good_width)
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let count = places(scene.program).count();
    let scroll = view.scroll(Pane::Registers);
    scroll.cursor = scroll.cursor.min(count.saturating_sub(1));
    let (flags, height) = (Flags::new(scene), usize::from(area.height));
    let flag_rows = flags.rows(area.width.into()).min(height.saturating_sub(1).max(1));
    let all = scene.debugger.displays();
    let needed = Grid::new(scene, view, area.width.into()).rows;
    let room = (height - flag_rows).saturating_sub(needed).max((height - flag_rows) / 2);
    let displays = &all[..all.len().min(room)];
    let rest = height - flag_rows - displays.len();
    let grid = Rect { height: if view.zoomed { rest } else { rest.min(needed) } as u16, ..area };
    if view.zoomed {
        big(scene, view, grid, buffer);
    } else {
        small(scene, view, grid, buffer);
    }
    for (index, display) in displays.iter().enumerate() {
        let spans = [
            scene.muted(format!(" {} = ", printable::line(&display.formula.text))),
            Span::raw(format::displayed(scene.debugger, display)),
            scene.muted(match all.len() - displays.len() {
                hidden @ 1.. if index + 1 == displays.len() => format!("  ({hidden} more: zoom in)"),
                _ => String::new(),
            }),
        ];
        put(buffer, row(area, usize::from(grid.height) + index), spans);
    }
    let flag_area = below(area, usize::from(grid.height) + displays.len());
    flags.draw(scene, view, values(scene.program).count(), flag_area, buffer);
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
    let width =
        (usize::from(area.width) / grid.columns).min(Cell::new(scene, view).width() + grid.value_width + 10);
    let wanted = of_interest(scene, view).map(|index| grid.cell(scene, index).1);
    let top = first_row(view, wanted, grid.rows, height);
    let cells = values(program)
        .enumerate()
        .map(|(index, (name, place))| (index, name, place, grid.cell(scene, index)));
    let cells: Vec<_> = cells.filter(|(.., (_, line))| (top..top + height).contains(line)).collect();
    let mut longest_names = [0; MAX_COLUMNS];
    for &(_, name, _, (column, _)) in &cells {
        longest_names[column] = longest_names[column].max(name.width().min(MAX_NAME));
    }
    // Hex stands beside all values or none.
    let longest = longest_names.into_iter().max().unwrap_or(0);
    let hex_width = format::hex(program.architecture.word, 0).len() + 1;
    let fits_hex = longest + grid.value_width + hex_width + 3 <= width && view.base != Base::Hex;
    for &(index, name, place, (column, line)) in &cells {
        let longest = longest_names[column];
        let (word, value, (mark, role)) =
            (program.architecture.word_of(place), scene.show(place, view.base), scene.mark(place));
        let hex = format!(" {}", format::hex(word, scene.pattern(place)));
        let has_hex = fits_hex && word.is_binary();
        let room = width.saturating_sub(2).min(longest + 1 + grid.value_width);
        let name_width = room.saturating_sub(value.len() + 1);
        let name_role =
            if index < program.architecture.registers.len() { Role::Register } else { Role::Name };
        let name = scene.name(Some(place), name_role, clipped(name, name_width));
        let gap = Span::raw(" ".repeat((name_width + 1).saturating_sub(name.width())));
        let cell = columns(row(area, line - top), column * width, width);
        put(
            buffer,
            cell,
            [mark, name, gap, scene.theme.span(role, value)]
                .into_iter()
                .chain(has_hex.then(|| scene.muted(hex))),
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
        across.min(shown.len().div_ceil(down).max(scene.program.architecture.registers.len().min(4))).max(1);
    let width = usize::from(area.width) / across;
    let top = first_row(
        view,
        of_interest(scene, view).map(|index| index.min(shown.len().saturating_sub(1)) / across),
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
