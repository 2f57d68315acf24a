//! Finds the name that is nearest to a typo.

use super::unicode::composed;

/// The candidate that `word` is most likely a typo of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // These bound the time for a file with very many names and typos.
    const MAX_TYPO: usize = 60;
    const MAX_COMPARED: usize = 2000;
    let word = composed(word).to_lowercase();
    let allowed = word.chars().count().div_ceil(3).min(3);
    let comparable = |candidate: &&str| word.len() <= MAX_TYPO && candidate.len().abs_diff(word.len()) <= 4;
    let rank = |candidate: &'a str| {
        let folded = candidate.to_lowercase();
        let shared_start = word.chars().zip(folded.chars()).take_while(|(a, b)| a == b).count();
        (
            strsim::osa_distance(&word, &folded),
            (folded.len() != word.len(), std::cmp::Reverse(shared_start)),
            candidate,
        )
    };
    let ranked = candidates.into_iter().filter(comparable).take(MAX_COMPARED).map(rank);
    let (distance, _, best) = ranked.min_by_key(|&(distance, likeness, _)| (distance, likeness))?;
    (distance <= allowed && distance < word.chars().count()).then_some(best)
}

/// "did you mean `x`?", or else the given remedy.
pub fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    nearest(word, candidates).map_or_else(|| otherwise.into(), |name| format!("did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(nearest("countr", ["max", "counter"]), Some("counter"));
        assert_eq!(nearest("LBD", ["LDA", "LDB"]), Some("LDB"));
        assert_eq!(nearest("setp", ["set", "step"]), Some("step"));
        assert_eq!(nearest("banana", ["max", "counter"]), None);
        assert_eq!(nearest("x", ["A"]), None);
    }
}
