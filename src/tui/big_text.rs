//! Text in large letters, for the back row.

use font8x8::UnicodeFonts;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// The block for each set of lit quarters: top left is 1, top right 2, bottom left 4 and bottom right 8.
const BLOCKS: [char; 16] = [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];

/// The columns and rows that a character takes: 8 or 4 of each.
#[derive(Clone, Copy)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

/// The largest first. Half blocks have no stand-in in ASCII.
pub fn sizes(ascii: bool) -> impl Iterator<Item = Size> + Clone {
    let all = [(8, 8), (8, 4), (4, 4)].map(|(columns, rows)| Size { columns, rows });
    all.into_iter().take(if ascii { 1 } else { all.len() })
}

/// Draws one line from the top left corner, as far as it fits.
pub fn draw(text: &str, size: Size, style: Style, area: Rect, buffer: &mut Buffer) {
    let glyph = |letter| font8x8::BASIC_FONTS.get(letter).or_else(|| font8x8::LATIN_FONTS.get(letter));
    let glyphs: Vec<[u8; 8]> = text.chars().map(|letter| glyph(letter).unwrap_or_default()).collect();
    for (row, line) in area.intersection(buffer.area).rows().take(size.rows).enumerate() {
        let block = |glyph: &[u8; 8], column: usize| {
            let is_lit = |quarter: usize| {
                let x = (2 * column + quarter % 2) * 4 / size.columns;
                glyph[(2 * row + quarter / 2) * 4 / size.rows] >> x & 1 == 1
            };
            BLOCKS[(0..4).filter(|&quarter| is_lit(quarter)).map(|quarter| 1 << quarter).sum::<usize>()]
        };
        let blocks =
            glyphs.iter().flat_map(|glyph| (0..size.columns).map(move |column| block(glyph, column)));
        buffer.set_stringn(line.x, line.y, blocks.collect::<String>(), line.width.into(), style);
    }
}
