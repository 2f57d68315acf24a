//! Redraws a finished frame in ASCII, so that no pane needs two sets of symbols.

use ratatui::buffer::Buffer;

const STAND_INS: [(&str, char); 19] = [
    ("─−–╌", '-'),
    ("━═", '='),
    ("│┃║╎", '|'),
    ("▶→»", '>'),
    ("◀←", '<'),
    ("▲↑", '^'),
    ("▼↓", 'v'),
    ("●", 'O'),
    ("○", 'o'),
    ("◆", '#'),
    ("◇", 'M'),
    ("·", '.'),
    ("…", '~'),
    ("×✗", 'x'),
    ("÷", '/'),
    ("↻", '@'),
    ("█▀▄", '#'),
    ("‘’", '\''),
    ("“”", '"'),
];

/// Letters stay: they are the user's own text.
pub fn flatten(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(symbol) =
            cell.symbol().chars().next().filter(|symbol| !symbol.is_ascii() && !symbol.is_alphanumeric())
        else {
            continue;
        };
        let known = STAND_INS.iter().find(|(symbols, _)| symbols.contains(symbol)).map(|&(_, plain)| plain);
        let is_corner = ('\u{2500}'..='\u{257F}').contains(&symbol);
        cell.set_char(known.unwrap_or(if is_corner { '+' } else { '?' }));
    }
}
