//! Writes a frame as SVG, for the README.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Modifier;

const CELL: (usize, usize) = (9, 18);

/// Lines are drawn, not typed, since fonts do not join them up. Each is its arms (left, right, up, down).
fn line_arms(symbol: &str) -> Option<([bool; 4], usize)> {
    let shapes = ["─━", "│┃", "╭┏", "╮┓", "╰┗", "╯┛"];
    let arms = [[1, 1, 0, 0], [0, 0, 1, 1], [0, 1, 0, 1], [1, 0, 0, 1], [0, 1, 1, 0], [1, 0, 1, 0]];
    let index = shapes.iter().position(|shape| shape.contains(symbol))?;
    Some((arms[index].map(|arm| arm == 1), if shapes[index].starts_with(symbol) { 1 } else { 2 }))
}

pub fn svg(buffer: &Buffer) -> String {
    let columns = usize::from(buffer.area.width);
    let (width, height) = (columns * CELL.0, usize::from(buffer.area.height) * CELL.1);
    let (mut grounds, mut lines, mut texts) = (String::new(), String::new(), String::new());
    for (row, cells) in buffer.content.chunks(columns).enumerate() {
        let (top, mut column) = (row * CELL.1, 0);
        for run in cells.chunk_by(|one: &Cell, other| one.style() == other.style()) {
            let Cell { fg, bg, modifier, .. } = run[0];
            let (mut lefts, mut text, mut path, mut weight) = (Vec::new(), String::new(), String::new(), 1);
            if bg != buffer.content[columns].bg {
                writeln!(
                    grounds,
                    r#"<rect x="{}" y="{top}" width="{}" height="{}" fill="{bg}"/>"#,
                    column * CELL.0,
                    run.len() * CELL.0,
                    CELL.1
                )
                .unwrap();
            }
            for cell in run {
                let left = column * CELL.0;
                column += 1;
                if let Some((arms, heavy)) = line_arms(cell.symbol()) {
                    let strokes =
                        ["h-4", "h5", "v-9", "v9"].into_iter().zip(arms).filter(|(_, wanted)| *wanted);
                    strokes
                        .for_each(|(stroke, _)| write!(path, "M{} {}{stroke}", left + 4, top + 9).unwrap());
                    weight = heavy;
                } else if cell.symbol() != " " {
                    lefts.push(left.to_string());
                    text += &cell.symbol().replace('&', "&amp;").replace('<', "&lt;");
                }
            }
            if !path.is_empty() {
                writeln!(lines, r#"<path d="{path}" stroke="{fg}" stroke-width="{weight}"/>"#).unwrap();
            }
            let bold = if modifier.contains(Modifier::BOLD) { r#" font-weight="bold""# } else { "" };
            if !text.is_empty() {
                writeln!(
                    texts,
                    r#"<text x="{}" y="{}" fill="{fg}"{bold}>{text}</text>"#,
                    lefts.join(" "),
                    top + 14
                )
                .unwrap();
            }
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n{grounds}{lines}{texts}</svg>\n",
        buffer.content[columns].bg
    )
}
