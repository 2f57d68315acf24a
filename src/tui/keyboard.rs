//! Keyboards that have no Latin letters.

/// Letters of the Russian, Ukrainian and Greek layouts, over the letter that a US keyboard has on that key.
const LAYOUTS: [(&str, &str); 3] = [
    ("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm"),
    ("і", "s"),
    ("ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"),
];

/// The Latin letter on the same key, in the same case. Any other character stays as it is.
pub fn latin(character: char) -> char {
    let lower = character.to_lowercase().next().unwrap_or(character);
    let mut pairs = LAYOUTS.iter().flat_map(|(letters, latin)| letters.chars().zip(latin.chars()));
    match pairs.find(|&(letter, _)| letter == lower) {
        Some((_, latin)) if character.is_uppercase() => latin.to_ascii_uppercase(),
        Some((_, latin)) => latin,
        None => character,
    }
}
