//! The memory as a hex grid with a text column.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::{Footer, Scene};
use crate::commands::format;
use crate::machine::architecture::{Memory, Register};
use crate::machine::program::{Program, Region};
use crate::machine::state::Place;
use crate::source::printable::clipped;
use crate::tui::appearance::theme::Role;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{columns, put, row};

const REGIONS: [(Region, Role, &str); 3] = [
    (Region::Code, Role::Code, "code"),
    (Region::Variables, Role::Variable, "variables"),
    (Region::Stack, Role::Stack, "stack"),
];

/// What the grid's item stands for: the variable that a cell is part of, the cell, or a register.
pub fn place_at(program: &Program, index: usize) -> Option<Place> {
    let Some(memory) = program.architecture.memory else {
        return program.architecture.registers.get(index).map(|register| register.place);
    };
    let address = (index as u32).min(memory.cells - 1);
    let variable = (address.saturating_sub(u32::from(memory.word_cells) - 1)..=address)
        .find(|&start| program.data_name(start).is_some());
    Some(variable.map_or(Place::cell(address), |start| program.word_at(start)))
}

fn text_column(bytes: &[u8]) -> String {
    let shown = |&byte: &u8| {
        Some(char::from(byte))
            .filter(|character| character.is_ascii_graphic() || character.is_alphabetic() || byte == b' ')
    };
    bytes.iter().map(|byte| shown(byte).unwrap_or('·')).collect()
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    match scene.program.architecture.memory {
        Some(memory) => grid(scene, view, memory, area, buffer),
        None => register_bytes(scene, view, area, buffer),
    }
}

fn grid(scene: &Scene, view: &mut View, memory: Memory, area: Rect, buffer: &mut Buffer) -> Footer {
    let Scene { program, theme, state, .. } = *scene;
    let architecture = &program.architecture;
    let (label_width, cell_width) =
        (architecture.address_label(memory.cells - 1).len(), 2 * memory.cell_bytes + 1);
    let fitting = usize::from(area.width).saturating_sub(label_width + 1) / (cell_width + memory.cell_bytes);
    let per_row = if memory.cell_bytes == 1 { 1 << fitting.max(1).ilog2() } else { fitting.max(1) };
    let touched: Vec<Place> = scene.last.into_iter().flat_map(|last| last.places()).collect();
    let rows = view.scroll(Pane::Memory).fit(memory.cells as usize, per_row, area.height.into(), 1);
    for (index, first) in rows.map(|line| line * per_row).enumerate() {
        let (line, cells) = (row(area, index), first..(first + per_row).min(memory.cells as usize));
        put(
            buffer,
            line,
            [scene.muted(format!("{:>label_width$}", architecture.address_label(first as u32)))],
        );
        for address in cells.clone() {
            let (place, region) = (Place::cell(address as u32), program.region_at(state, address as u32));
            let is_blank = scene.pattern(place) == architecture.read(&program.initial, place);
            let known = REGIONS.iter().find(|(known, ..)| *known == region).map(|&(_, role, _)| role);
            let mut digits = theme.span(
                known.unwrap_or(if is_blank { Role::Muted } else { Role::Text }),
                format::hex(architecture.word_of(place), scene.pattern(place)),
            );
            let mark = match () {
                _ if scene.has_changed(place) => {
                    digits.style = digits.style.patch(theme.style(Role::Changed));
                    theme.span(Role::Changed, "*")
                }
                _ if region == Region::Code && address as u32 == state.pc && !state.halted => {
                    theme.span(Role::Good, "▶")
                }
                _ if touched.iter().any(|touched| touched.address() == Some(address as u32)) => {
                    theme.span(Role::Data, "»")
                }
                _ => Span::raw(" "),
            };
            let cell = columns(line, label_width + (address - first) * cell_width, cell_width);
            put(buffer, cell, [mark, digits]);
            scene.item(view, Pane::Memory, address, columns(cell, 1, cell_width), buffer);
        }
        let bytes = &state.memory[cells.start * memory.cell_bytes..cells.end * memory.cell_bytes];
        put(
            buffer,
            columns(line, label_width + per_row * cell_width + 1, usize::MAX),
            [scene.muted(text_column(bytes))],
        );
    }
    let chosen = place_at(program, view.cursor(Pane::Memory))
        .filter(|_| view.focus == Pane::Memory || program.listing.regions.is_empty());
    match chosen {
        Some(place) => vec![theme.span(
            Role::Name,
            format!("{} = {}", clipped(&program.place_name(place), 20), scene.show(place, view.base)),
        )],
        None => {
            let present = REGIONS
                .into_iter()
                .filter(|(region, ..)| *region != Region::Stack || architecture.stack.is_some());
            present.flat_map(|(_, role, name)| [Span::raw(" "), theme.span(role, name)]).skip(1).collect()
        }
    }
}

fn register_bytes(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let registers = &scene.program.architecture.registers;
    let rows = view.scroll(Pane::Memory).fit(registers.len(), 1, area.height.into(), 0);
    for (position, index) in rows.enumerate() {
        let Register { ref name, place, .. } = registers[index];
        let (bytes, (mark, role), line) =
            (scene.pattern(place).to_be_bytes(), scene.mark(place), row(area, position));
        let hex: String = bytes.iter().map(|byte| format!("{byte:02X} ")).collect();
        let binary = bytes.iter().filter(|_| area.width >= 60).map(|byte| format!(" {byte:08b}"));
        let spans = [
            scene.muted(format!(" {name:<4}")),
            mark,
            scene.theme.span(role, hex),
            scene.muted(format!(" {} ", text_column(&bytes))),
        ];
        put(buffer, line, spans.into_iter().chain(binary.map(|bits| scene.theme.span(role, bits))));
        scene.item(view, Pane::Memory, index, line, buffer);
    }
    vec![scene.muted("no memory: the registers' bytes")]
}
