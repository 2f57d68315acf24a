//! Registers, variables, displays and flags; in big digits when zoomed.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::flags::Flags;
use super::scene::{Footer, Scene};
use crate::backend::{Place, Program};
use crate::commands::format;
use crate::support::printable::{self, clipped};
use crate::tui::appearance::theme::Role;
use crate::tui::big_text;
use crate::tui::layout::constraints::PaneConstraints;
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{below, columns, put, row};

const MAX_NAME: usize = 14;
/// There are two columns in a window of 80 where each has room for a name this long.
const SHORT_NAME: usize = 6;
/// Only so many names decide the width of a column.
const MAX_MEASURED: usize = 256;
const MAX_COLUMNS: usize = 8;
/// Three flags fit side by side.
const MIN_WIDTH: usize = 21;
const MAX_WIDTH: usize = 90;

/// The registers and variables, and then the flags, in the order that the cursor visits them.
pub fn places(program: &Program) -> impl Iterator<Item = (&str, Place)> + Clone {
    let flags = program.architecture().flags.iter().map(|flag| (flag.name.as_str(), flag.place));
    values(program).chain(flags)
}

fn values(program: &Program) -> impl Iterator<Item = (&str, Place)> + Clone {
    program
        .architecture()
        .registers
        .iter()
        .map(|register| (register.name.as_str(), register.place))
        .chain(program.variables())
}

pub fn title(scene: &Scene, view: &View) -> String {
    let what =
        if scene.program.variables().next().is_some() { "Registers and variables" } else { "Registers" };
    let word = scene.program.architecture().word;
    match view.base(Pane::Registers).applied_to(word) {
        Base::Decimal => what.into(),
        base => format!("{what}, {}", base.name(word)),
    }
}

/// The widths of a name, its value and its hex digits. They do not depend on the step, so the pane keeps its shape.
#[derive(Clone, Copy)]
struct Cell {
    name: usize,
    value: usize,
    hex: usize,
}

impl Cell {
    fn new(scene: &Scene, base: Base) -> Cell {
        let architecture = scene.program.architecture();
        let names = values(scene.program).take(MAX_MEASURED).map(|(name, _)| name.width().min(MAX_NAME));
        let words = architecture.registers.iter().map(|register| register.word).chain([architecture.word]);
        let word = words.max_by_key(|word| word.bits()).unwrap_or(architecture.word);
        let mut cell = Cell {
            name: names.max().unwrap_or(0),
            value: base.width(word),
            hex: if word.is_binary() && base != Base::Hex { word.bits().div_ceil(4) as usize } else { 0 },
        };
        // Few programs use all the digits of a wide word.
        if word.bits() > 16 && base == Base::Decimal {
            let extremes = scene.hints.extremes;
            cell.value = extremes.iter().map(|value| value.to_string().len()).fold(3, usize::max);
            cell.hex =
                cell.hex.min(if extremes.iter().all(|&value| u16::try_from(value).is_ok()) { 4 } else { 8 });
        }
        cell
    }

    /// With the mark before it.
    fn width(self, name: usize) -> usize {
        1 + name + 1 + self.value + if self.hex > 0 { 1 + self.hex } else { 0 }
    }
}

/// The values in columns, filled one after another.
struct Grid {
    rows: usize,
    columns: usize,
    registers: usize,
    /// Empty cells after the registers, so that the variables start a column.
    gap: usize,
}

impl Grid {
    fn new(program: &Program, cell: Cell, width: usize) -> Grid {
        let (registers, count) = (program.architecture().registers.len(), values(program).count().max(1));
        let least = if width >= 34 && cell.width(cell.name.min(SHORT_NAME)) <= 20 { 2 } else { 1 };
        let fitting = (width.min(MAX_WIDTH) / cell.width(cell.name)).clamp(least, MAX_COLUMNS);
        let columns = fitting.min(count.div_ceil(4).max(2)).min(count);
        let rows = count.div_ceil(columns);
        let apart = (count - registers).div_ceil((columns - 1).max(1)).max(registers);
        if columns > 1 && count > registers && apart <= rows + 1 {
            return Grid { rows: apart, columns, registers, gap: apart - registers };
        }
        Grid { rows, columns, registers, gap: 0 }
    }

    /// The column and row of a value.
    fn position(&self, index: usize) -> (usize, usize) {
        let position = if index < self.registers { index } else { index + self.gap };
        (position / self.rows, position % self.rows)
    }
}

pub fn constraints<'a>(scene: &'a Scene, view: &View) -> PaneConstraints<'a> {
    let (flags, cell) = (Flags::new(scene), Cell::new(scene, view.base(Pane::Registers)));
    let columns = Grid::new(scene.program, cell, MAX_WIDTH).columns;
    let widest = (columns * cell.width(cell.name)).max(flags.width()).min(MAX_WIDTH);
    let displays = view.displays.len();
    let rows =
        move |width: usize| Grid::new(scene.program, cell, width).rows + displays + flags.rows(width, true);
    PaneConstraints::new(Pane::Registers, cell.width(cell.name.min(SHORT_NAME)).max(MIN_WIDTH), widest, rows)
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let count = places(scene.program).count();
    let scroll = view.scroll(Pane::Registers);
    scroll.cursor = scroll.cursor.min(count.saturating_sub(1));
    let (flags, height) = (Flags::new(scene), usize::from(area.height));
    let (all, width) = (view.displays.clone(), usize::from(area.width));
    let needed = Grid::new(scene.program, Cell::new(scene, view.base(Pane::Registers)), width).rows;
    let in_words = needed + all.len() + flags.rows(width, true) <= height;
    let flag_rows = flags.rows(width, in_words).min(height - 1);
    let room = (height - flag_rows).saturating_sub(needed).max((height - flag_rows) / 2);
    let displays = &all[..all.len().min(room)];
    let rest = height - flag_rows - displays.len();
    let grid = Rect { height: if view.zoomed { rest } else { rest.min(needed) } as u16, ..area };
    let more = if view.zoomed { big(scene, view, grid, buffer) } else { small(scene, view, grid, buffer) };
    for (index, display) in displays.iter().enumerate() {
        let spans = [
            scene.muted(format!(" {} = ", printable::line(&display.text))),
            Span::raw(display.value(scene.debugger)),
            scene.muted(match all.len() - displays.len() {
                hidden @ 1.. if index + 1 == displays.len() => format!("  ({hidden} more: zoom in)"),
                _ => String::new(),
            }),
        ];
        put(buffer, row(area, usize::from(grid.height) + index), spans);
    }
    let flag_area = below(area, usize::from(grid.height) + displays.len());
    flags.draw(scene, view, values(scene.program).count(), flag_area, buffer);
    other_reading(scene, view).and_then(|text| scene.remark(text, &more, width)).unwrap_or(more)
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

fn small(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let (program, width, height) = (scene.program, usize::from(area.width), usize::from(area.height));
    let base = view.base(Pane::Registers);
    let cell = Cell::new(scene, base);
    let grid = Grid::new(program, cell, width);
    let wanted = of_interest(scene, view).map(|index| grid.position(index).1);
    let top = first_row(view, wanted, grid.rows, height);
    let shown =
        values(program).enumerate().map(|(index, (name, place))| (index, name, place, grid.position(index)));
    let shown: Vec<_> = shown.filter(|(.., (_, line))| (top..top + height).contains(line)).collect();
    let mut names = vec![0; grid.columns];
    for &(_, name, _, (column, _)) in &shown {
        names[column] = names[column].max(name.width().min(MAX_NAME));
    }
    let total = |names: &[usize]| names.iter().map(|&name| cell.width(name)).sum::<usize>();
    while total(&names) > width
        && let Some(longest) = names.iter_mut().max().filter(|longest| **longest > 1)
    {
        *longest -= 1;
    }
    let padding = (width.saturating_sub(total(&names)) / grid.columns).min(6);
    for (index, name, place, (column, line)) in shown {
        let (word, value, (mark, role)) =
            (program.architecture().word_of(place), scene.show(place, base), scene.mark(place));
        let digits = cell.hex.min(word.bits().div_ceil(4) as usize);
        let hex = format!(" {:>1$}", format!("{:0digits$X}", scene.pattern(place)), cell.hex);
        // A long name or value takes the room of the hex digits, and then the name is cut.
        let room = cell.width(names[column]) - 1;
        let has_hex = cell.hex > 0
            && word.is_binary()
            && name.width().min(MAX_NAME) + value.len() + hex.len() < room + padding;
        let hex_width = if has_hex { hex.len() } else { 0 };
        let most = (room + padding).saturating_sub(value.len() + hex_width + 1).min(MAX_NAME);
        let name_role = if index < grid.registers { Role::Register } else { Role::Name };
        let name = scene.name(Some(place), name_role, clipped(name, most));
        let gap = (names[column] + 1 + cell.value).saturating_sub(name.width() + value.len()).max(1);
        let area =
            columns(row(area, line - top), total(&names[..column]) + column * padding, room + 1 + padding);
        let spans = [mark, name, Span::raw(" ".repeat(gap)), scene.theme.span(role, value)];
        put(buffer, area, spans.into_iter().chain(has_hex.then(|| scene.muted(hex))));
        scene.item(view, Pane::Registers, index, area, buffer);
    }
    scene.more(top, grid.rows.saturating_sub(top + height))
}

fn big(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    const MAX_SHOWN: usize = 200;
    let shown: Vec<_> = values(scene.program)
        .take(MAX_SHOWN)
        .map(|(name, place)| (name, place, scene.show(place, view.base(Pane::Registers))))
        .collect();
    let digits = shown.iter().map(|(.., value)| value.len()).max().unwrap_or(1).max(3);
    let shape = |size: big_text::Size| {
        let (width, height) = (size.columns * digits + 3, size.rows + 1);
        (size, width, height, (usize::from(area.width) + 2) / width, usize::from(area.height) / height)
    };
    let sizes: Vec<_> = big_text::sizes(scene.ascii).map(shape).collect();
    let all_fit = sizes.iter().find(|&&(.., across, down)| across * down >= shown.len());
    let Some(&(size, _, height, across, down)) =
        all_fit.or(sizes.last()).filter(|&&(.., across, down)| across * down > 0)
    else {
        return small(scene, view, area, buffer);
    };
    let across = across
        .min(shown.len().div_ceil(down).max(scene.program.architecture().registers.len().min(4)))
        .max(1);
    let width = usize::from(area.width) / across;
    let top = first_row(
        view,
        of_interest(scene, view).map(|index| index.min(shown.len().saturating_sub(1)) / across),
        shown.len().div_ceil(across),
        down,
    );
    let more = scene.more(top, shown.len().div_ceil(across).saturating_sub(top + down));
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
        big_text::draw(&value, size, scene.theme.style(role), digits, buffer);
    }
    more
}

/// Tells that a pattern is two numbers, for the value of interest or else the first register that is.
fn other_reading(scene: &Scene, view: &View) -> Option<String> {
    let reading = |(name, place): (&str, Place)| {
        let word = scene.program.architecture().word_of(place);
        Some(format!(
            "{} is {}",
            clipped(name, MAX_NAME),
            format::other_reading(word, scene.pattern(place))?.replace('-', "−")
        ))
    };
    let chosen = of_interest(scene, view).and_then(|index| values(scene.program).nth(index));
    let registers = values(scene.program).take(scene.program.architecture().registers.len());
    chosen.into_iter().chain(registers).find_map(reading)
}
