//! Completes a word that is partly typed.

use super::unicode::composed;

/// The candidates that complete `begun`, in any letter case, sorted.
pub fn starting_with<'a>(begun: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let begun = composed(begun).to_lowercase();
    let fitting = candidates.into_iter().filter(|candidate| candidate.to_lowercase().starts_with(&begun));
    fitting.map(String::from).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

/// What all the candidates start with; `None` where there are none.
pub fn shared_start(candidates: &[String]) -> Option<&str> {
    let (first, others) = candidates.split_first()?;
    let differs = |&(offset, character): &(usize, char)| {
        others.iter().any(|other| !other[offset..].starts_with(character))
    };
    Some(&first[..first.char_indices().find(differs).map_or(first.len(), |(offset, _)| offset)])
}
