//! The memory as a grid, with the cell under the cursor spelled out.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::bytes::text_column;
use super::scene::{Footer, Scene};
use crate::backend::{Addressing, Memory, Place, Program, Region};
use crate::commands::format::{self, in_prose};
use crate::support::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::grid::{Grid, GridRow};
use crate::tui::layout::constraints::PaneConstraints;
use crate::tui::view::{Base, Pane, View};
use crate::tui::widgets::{columns, put, row};

const REGIONS: [(Region, Role, &str); 3] = [
    (Region::Code, Role::Code, "code"),
    (Region::Variables, Role::Variable, "variables"),
    (Region::Stack, Role::Stack, "stack"),
];

/// The column header, and the cell spelled out.
const OTHER_ROWS: usize = 2;
/// The eye loses its way along a longer row.
const MAX_ROW_WIDTH: usize = 84;
/// A memory of up to this many cells shows whole where there is room.
const SMALL_MEMORY: u32 = 256;

/// What the grid's item stands for: the variable that a cell is part of, the cell, or a register.
pub fn place_at(program: &Program, index: usize) -> Option<Place> {
    let Some(memory) = program.architecture().memory else {
        return program.architecture().registers.get(index).map(|register| register.place);
    };
    let address = (index as u32).min(memory.cells - 1);
    let variable = (address.saturating_sub(u32::from(memory.word_cells) - 1)..=address)
        .find(|&start| program.data_name(start).is_some());
    Some(variable.map_or(Place::cell(address), |start| program.word_at(start)))
}

/// The widths of a row's parts.
#[derive(Clone, Copy)]
struct Measures {
    label: usize,
    /// After the label, where a column is to spare.
    gap: usize,
    /// With the mark before it.
    cell: usize,
    /// How many cells a row may have, so that it starts at a round address.
    counts: &'static [usize],
    /// The characters that a cell holds, where they show beside the longest rows.
    text: usize,
    base: Base,
    /// `0x` where a hex value could pass for a decimal number like the address beside it.
    prefix: &'static str,
}

impl Measures {
    fn new(program: &Program, memory: Memory, base: Base) -> Measures {
        let (architecture, word) = (program.architecture(), memory.cell);
        let has_hex_addresses = architecture.addressing == Addressing::Hexadecimal;
        let is_hex = base.applied_to(word) == Base::Hex;
        let prefix = if is_hex && !has_hex_addresses && word.bits() <= 16 { "0x" } else { "" };
        let cell = prefix.len() + base.width(word).max(2) + 1;
        let counts: &[usize] = match (has_hex_addresses, cell) {
            (true, _) => &[1, 2, 4, 8, 16],
            (false, ..8) => &[1, 2, 5, 10],
            (false, _) => &[1, 2, 4, 5, 10],
        };
        let holds_text = word.is_binary()
            && (word.bits() == 8 || word.bits().is_multiple_of(8) && !program.text_spans().is_empty());
        Measures {
            label: architecture.address_label(memory.cells - 1).len(),
            gap: 0,
            cell,
            counts: &counts[..counts.partition_point(|count| count * cell <= MAX_ROW_WIDTH)],
            text: if holds_text { word.bits() as usize / 8 } else { 0 },
            base,
            prefix,
        }
    }

    fn width(self, count: usize) -> usize {
        self.label + self.gap + count * self.cell
    }

    fn per_row(self, width: usize) -> usize {
        self.counts.iter().copied().rfind(|&count| self.width(count) <= width).unwrap_or(1)
    }

    /// Of the longest rows, with their text.
    fn max_width(self) -> usize {
        let count = self.per_row(usize::MAX);
        self.label + count * (self.cell + self.text) + 2
    }

    fn show(self, scene: &Scene, address: u32) -> String {
        format!("{}{}", self.prefix, scene.show(Place::cell(address), self.base))
    }
}

pub fn constraints<'a>(scene: &'a Scene, view: &View, memory: Memory) -> PaneConstraints<'a> {
    let measures = Measures::new(scene.program, memory, view.base(Pane::Memory));
    let rows = move |width: usize| match measures.per_row(width) {
        per_row if memory.cells <= SMALL_MEMORY => (memory.cells as usize).div_ceil(per_row) + OTHER_ROWS,
        per_row => scene.hints.grid_rows[per_row - 1] + OTHER_ROWS,
    };
    let least = measures.width(measures.per_row(28)).clamp(23, 28);
    PaneConstraints::new(Pane::Memory, least, measures.max_width(), rows)
}

/// The cells that differ from what they were at the start.
fn changed_cells<'a>(scene: &Scene<'a>, memory: Memory) -> impl Iterator<Item = u32> + 'a {
    // Most blocks are equal, which is quicker to find than cell by cell.
    const BLOCK_CELLS: usize = 256;
    let size = memory.cell_bytes;
    let blocks = scene
        .state
        .memory()
        .chunks(BLOCK_CELLS * size)
        .zip(scene.program.initial_state().memory().chunks(BLOCK_CELLS * size));
    blocks.enumerate().filter(|(_, (now, first))| now != first).flat_map(move |(block, (now, first))| {
        let cells = now.chunks(size).zip(first.chunks(size)).enumerate();
        cells
            .filter(|(_, (now, first))| now != first)
            .map(move |(cell, _)| (block * BLOCK_CELLS + cell) as u32)
    })
}

pub fn draw(scene: &Scene, view: &mut View, memory: Memory, area: Rect, buffer: &mut Buffer) -> Footer {
    let measures = Measures::new(scene.program, memory, view.base(Pane::Memory));
    let per_row = measures.per_row(area.width.into());
    let measures = Measures { gap: usize::from(measures.width(per_row) < area.width.into()), ..measures };
    let cursor = view.cursor(Pane::Memory).min(memory.cells as usize - 1);
    let touched = scene.last.as_ref().into_iter().flat_map(|last| last.places()).filter_map(Place::address);
    let kept = scene.hints.landmarks.iter().copied().chain(changed_cells(scene, memory)).chain(touched);
    let examined = view.examined.clone();
    let mut grid = Grid::new(memory.cells, per_row as u32, kept.chain(examined).chain([cursor as u32]));
    // In a low pane the cell is spelled out in the frame's edge.
    let spells_inside = area.height >= 6 || usize::from(area.height) >= grid.rows.len() + OTHER_ROWS;
    let has_header = area.height >= 2;
    let height = usize::from(area.height) - usize::from(has_header) - usize::from(spells_inside);
    if memory.cells <= SMALL_MEMORY {
        grid.unfold(per_row as u32, height);
    }
    let scroll = view.scroll(Pane::Memory);
    scroll.cursor = cursor;
    let shown = scroll.show_row(grid.row_of(cursor as u32), grid.rows.len(), height, 1);
    if has_header {
        header(scene, measures, per_row, row(area, 0), buffer);
    }
    for (index, grid_row) in grid.rows[shown.clone()].iter().enumerate() {
        let line = row(area, usize::from(has_header) + index);
        if grid_row.is_folded {
            fold(scene, grid_row, measures, line, buffer);
        } else {
            cells(scene, view, grid_row, measures, line, buffer);
            let (size, text) = (measures.text, columns(line, measures.width(per_row) + 1, usize::MAX));
            if measures.max_width() <= area.width.into() {
                let bytes_of =
                    |address| scene.pattern(Place::cell(address)).to_le_bytes().into_iter().take(size);
                let bytes: Vec<u8> = grid_row.cells.clone().flat_map(bytes_of).collect();
                put(buffer, text, [scene.muted(text_column(&bytes))]);
            }
        }
    }
    let more = scene.more(shown.start, grid.rows.len() - shown.end);
    view.grid = grid;
    let room = usize::from(area.width).saturating_sub(if spells_inside { 1 } else { 2 });
    let spelled =
        place_at(scene.program, cursor).map(|place| spell_out(scene, place, room)).unwrap_or_default();
    if !spells_inside {
        return spelled;
    }
    put(
        buffer,
        row(area, usize::from(has_header) + shown.len()),
        [Span::raw(" ")].into_iter().chain(spelled),
    );
    legend(scene, measures.base.name(memory.cell), more, area.width.into())
}

fn header(scene: &Scene, measures: Measures, per_row: usize, line: Rect, buffer: &mut Buffer) {
    let offsets = (0..per_row).map(|offset| format!("{:>1$}", format!("+{offset:X}"), measures.cell));
    put(buffer, columns(line, measures.width(0), usize::MAX), offsets.map(|offset| scene.muted(offset)));
}

fn fold(scene: &Scene, grid_row: &GridRow, measures: Measures, line: Rect, buffer: &mut Buffer) {
    let (cells, architecture) = (&grid_row.cells, scene.program.architecture());
    let first = format!("{:>1$}", architecture.address_label(cells.start), measures.label);
    let (last, value) = (architecture.address_label(cells.end - 1), measures.show(scene, cells.start));
    let wordings = [format!("{first} to {last}: all {value}"), format!("{first} to {last}: unused")];
    let fitting = wordings.iter().find(|text| text.len() <= line.width.into()).unwrap_or(&wordings[1]);
    put(buffer, line, [scene.muted(fitting)]);
}

fn cells(
    scene: &Scene,
    view: &mut View,
    grid_row: &GridRow,
    measures: Measures,
    line: Rect,
    buffer: &mut Buffer,
) {
    let Scene { program, theme, state, .. } = *scene;
    let architecture = program.architecture();
    let label = architecture.address_label(grid_row.cells.start);
    put(buffer, line, [scene.muted(format!("{label:>0$}", measures.label))]);
    for (column, address) in grid_row.cells.clone().enumerate() {
        let (place, region) = (Place::cell(address), state.region_at(address));
        let is_untouched = scene.pattern(place) == program.initial_state().pattern(place);
        let known = REGIONS.iter().find(|(known, ..)| *known == region).map(|&(_, role, _)| role);
        let role = known.unwrap_or(if is_untouched { Role::Muted } else { Role::Text });
        let mut digits = theme.span(role, measures.show(scene, address));
        let was_read = || {
            let mut reads = scene.last.iter().flat_map(|last| last.reads.iter().chain(&last.pointers));
            reads.any(|read| read.place.and_then(Place::address) == Some(address))
        };
        let mark = if scene.has_changed(place) {
            digits.style = digits.style.patch(theme.style(Role::Changed));
            theme.span(Role::Changed, "*")
        } else if region == Region::Code && address == state.address() && !state.is_halted() {
            theme.span(Role::Good, "▶")
        } else if was_read() {
            theme.span(Role::Data, "»")
        } else {
            scene.mark(place).0
        };
        let cell = columns(line, measures.width(column), measures.cell);
        let gap = Span::raw(" ".repeat(measures.cell.saturating_sub(1 + digits.width())));
        put(buffer, cell, [gap, mark, digits]);
        scene.item(view, Pane::Memory, address as usize, cell, buffer);
    }
}

/// "test = 47  hex 002F  signed 47  at 0x004A", or as much of it as fits.
fn spell_out(scene: &Scene, place: Place, room: usize) -> Vec<Span<'static>> {
    let architecture = scene.program.architecture();
    let (word, pattern) = (architecture.word_of(place), scene.pattern(place));
    let value = format!(" = {}", in_prose(word.value(pattern)));
    let name = scene.program.place_name(place);
    // Plain text would take on the colour of the frame's edge.
    let plain = |text: String| Span::styled(text, scene.theme.style(Role::Text));
    let mut readings = Vec::new();
    if word.is_binary() {
        readings.push(("hex", format::hex(word, pattern)));
        let other = word.with_sign(!word.is_signed()).value(pattern);
        if !word.is_signed() || other != word.value(pattern) {
            readings.push((if word.is_signed() { "unsigned" } else { "signed" }, in_prose(other)));
        }
    }
    let address = place.address().filter(|_| !name.ends_with(']'));
    readings.extend(address.map(|address| ("at", architecture.address_literal(address))));
    let mut spans = vec![
        scene.theme.span(Role::Title, clipped(&name, room.saturating_sub(value.width()).min(20))),
        plain(value),
    ];
    for (label, text) in readings {
        if spans.iter().map(Span::width).sum::<usize>() + label.len() + text.width() + 3 <= room {
            spans.extend([scene.muted(format!(", {label} ")), plain(text)]);
        }
    }
    spans
}

/// The bases of the addresses and the values, the marks for rows out of view, and what the colours mean if there is room.
fn legend(scene: &Scene, base: &str, more: Footer, width: usize) -> Footer {
    let program = scene.program;
    let present = REGIONS.into_iter().filter(|&(region, ..)| program.has_region(region));
    let mut colours: Footer =
        present.flat_map(|(_, role, name)| [scene.theme.span(role, name), " ".into()]).collect();
    let has_hex_addresses = program.architecture().addressing == Addressing::Hexadecimal;
    let [long, short] = match if has_hex_addresses { "hex" } else { "decimal" } {
        same if same == base => [format!("all in {base}"), format!("in {base}")],
        addresses => [format!("{addresses} addresses, {base} values"), format!("{base} values")],
    };
    colours.extend((!colours.is_empty()).then(|| scene.muted("· ")));
    let beside =
        scene.remark(long.clone(), &more, width.saturating_sub(colours.iter().map(Span::width).sum()));
    let plain = || [long, short].into_iter().find_map(|text| scene.remark(text, &more, width));
    beside.map(|rest| [colours, rest].concat()).or_else(plain).unwrap_or(more)
}
