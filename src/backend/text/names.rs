//! Looks names up the way every machine does, and finds the nearest one to a typo.

use std::collections::HashMap;

use super::unicode::composed;

/// A name matches exactly, or else the one name that differs only in case. Both spellings of an accented
/// letter are the same name.
#[derive(Clone, Debug)]
pub struct Names<T> {
    entries: Vec<(String, T)>,
    exact: HashMap<String, usize>,
    /// `None` where several names fold to the same letters.
    folded: HashMap<String, Option<usize>>,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Names { entries: Vec::new(), exact: HashMap::new(), folded: HashMap::new() }
    }
}

impl<T> Names<T> {
    /// Adds the name, or returns what it already stands for.
    pub fn insert(&mut self, name: &str, value: T) -> Result<(), &T> {
        let name = &*composed(name);
        if let Some(&index) = self.exact.get(name) {
            return Err(&self.entries[index].1);
        }
        let index = self.entries.len();
        self.entries.push((name.into(), value));
        self.exact.insert(name.into(), index);
        self.folded.entry(name.to_lowercase()).and_modify(|only| *only = None).or_insert(Some(index));
        Ok(())
    }

    pub fn get_exact(&self, name: &str) -> Option<&T> {
        self.exact.get(&*composed(name)).map(|&index| &self.entries[index].1)
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.get_exact(name)
            .or_else(|| Some(&self.entries[(*self.folded.get(&composed(name).to_lowercase())?)?].1))
    }

    /// In order of declaration.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.entries.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.iter().map(|(name, _)| name)
    }
}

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

/// "did you mean `x`?", or else the given remedy.
pub fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    nearest(word, candidates).map_or_else(|| otherwise.into(), |name| format!("did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_matters_only_between_twins() {
        let mut names = Names::default();
        for (name, value) in [("Høyde", 1), ("ab", 2), ("AB", 3)] {
            assert_eq!(names.insert(name, value), Ok(()));
        }
        assert_eq!(names.insert("ab", 4), Err(&2));
        assert_eq!([names.get("HØYDE"), names.get("AB"), names.get("Ab")], [Some(&1), Some(&3), None]);
    }

    #[test]
    fn both_spellings_of_an_accented_letter_are_one_name() {
        let mut names = Names::default();
        assert_eq!(names.insert("sva\u{30A}r", 1), Ok(()));
        assert_eq!(names.insert("svår", 2), Err(&1));
        assert_eq!([names.get_exact("svår"), names.get("SVA\u{30A}R")], [Some(&1); 2]);
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(nearest("countr", ["max", "counter"]), Some("counter"));
        assert_eq!(nearest("LBD", ["LDA", "LDB"]), Some("LDB"));
        assert_eq!(nearest("setp", ["set", "step"]), Some("step"));
        assert_eq!(nearest("banana", ["max", "counter"]), None);
        assert_eq!(nearest("x", ["A"]), None);
    }
}
