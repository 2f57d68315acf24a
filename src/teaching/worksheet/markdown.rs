//! A trace as a Markdown table.

use super::columns::{Cell, Column, on_paper};

pub fn head(columns: &[Column]) -> String {
    let rule = |column: &Column| {
        let dashes = "-".repeat(column.width.max(3) - 1);
        if column.is_number() { dashes + ":" } else { dashes + "-" }
    };
    let titles = columns.iter().map(|column| column.aligned(&escaped(&column.title)));
    format!("{}\n{}", joined(titles), joined(columns.iter().map(rule)))
}

pub fn row(columns: &[Column], cells: &[Cell]) -> String {
    joined(columns.iter().zip(cells).map(|(column, cell)| column.aligned(&cell.show(escaped))))
}

fn joined(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |", cells.map(|cell| format!("{cell:3}")).collect::<Vec<_>>().join(" | "))
}

/// Brackets stay, as in `mem[3]`: they make a link only before a `(`.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in on_paper(text).chars() {
        match character {
            '<' => safe += "&lt;",
            '&' => safe += "&amp;",
            '\\' | '|' | '*' | '_' | '`' | '~' | '$' => safe.extend(['\\', character]),
            '(' if safe.ends_with(']') => safe += "\\(",
            _ => safe.push(character),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_makes_no_markup() {
        assert_eq!(super::escaped("mem[3] | *a* [b](c) <i>&\n"), r"mem[3] \| \*a\* [b]\(c) &lt;i>&amp;");
    }
}
