//! The registers byte by byte, which is all that a machine without memory has to show in that pane.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::scene::{Footer, Scene};
use crate::support::layout::padded;
use crate::tui::view::{Pane, View};
use crate::tui::widgets::{put, row};

/// Each byte as a character, or as a dot.
pub fn text_column(bytes: &[u8]) -> String {
    let shown = |&byte: &u8| {
        Some(char::from(byte))
            .filter(|character| character.is_ascii_graphic() || character.is_alphabetic() || byte == b' ')
    };
    bytes.iter().map(|byte| shown(byte).unwrap_or('·')).collect()
}

pub fn draw(scene: &Scene, view: &mut View, area: Rect, buffer: &mut Buffer) -> Footer {
    let registers = &scene.program.architecture().registers;
    let rows = view.scroll(Pane::Memory).fit(registers.len(), area.height.into(), 0);
    for (position, index) in rows.enumerate() {
        let register = &registers[index];
        let bytes =
            &scene.pattern(register.place).to_be_bytes()[4 - register.word.bits().div_ceil(8) as usize..];
        let (mark, role) = scene.mark(register.place);
        let hex: String = bytes.iter().map(|byte| format!("{byte:02X} ")).collect();
        let binary = bytes.iter().filter(|_| area.width >= 60).map(|byte| format!(" {byte:08b}"));
        let spans = [
            scene.muted(format!(" {}", padded(&register.name, 4))),
            mark,
            scene.theme.span(role, hex),
            scene.muted(format!(" {} ", text_column(bytes))),
        ];
        let line = row(area, position);
        put(buffer, line, spans.into_iter().chain(binary.map(|bits| scene.theme.span(role, bits))));
        scene.item(view, Pane::Memory, index, line, buffer);
    }
    vec![scene.muted("no memory: the registers' bytes")]
}
