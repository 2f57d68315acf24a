//! Stand-ins for the symbols that stepback draws with, so that nothing needs two sets of them.

const STAND_INS: [(&str, char); 19] = [
    ("─−–╌", '-'),
    ("━═", '='),
    ("│┃║╎", '|'),
    ("▶→»", '>'),
    ("◀←⏎", '<'),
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
pub fn stand_in(symbol: char) -> char {
    if symbol.is_ascii() || symbol.is_alphanumeric() {
        return symbol;
    }
    let known = STAND_INS.iter().find(|(symbols, _)| symbols.contains(symbol)).map(|&(_, plain)| plain);
    let is_corner = ('\u{2500}'..='\u{257F}').contains(&symbol);
    known.unwrap_or(if is_corner { '+' } else { '?' })
}
