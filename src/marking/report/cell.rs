//! Keeps text in a CSV file from being computed by a spreadsheet.

use crate::support::printable;

/// The text on one line, with a `'` wherever a formula could start. That is also after each `;`, since a
/// spreadsheet that separates cells by `;` ends one there, quoted or not.
pub fn spreadsheet_text(text: &str) -> String {
    let guard = |part: &str| {
        let start = part.trim_start_matches(|character: char| character.is_whitespace() || character == '"');
        if start.starts_with(['=', '+', '-', '@']) { format!("'{part}") } else { part.into() }
    };
    printable::line(text).split(';').map(guard).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::spreadsheet_text;

    #[test]
    fn no_cell_starts_a_formula_under_either_separator() {
        assert_eq!(spreadsheet_text("=1"), "'=1");
        assert_eq!(spreadsheet_text(";=1+1;"), ";'=1+1;");
        assert_eq!(spreadsheet_text("a;\t\"@b"), "a;' \"@b");
        assert_eq!(spreadsheet_text("a = 1; b = -2"), "a = 1; b = -2");
    }
}
