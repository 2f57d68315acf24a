//! Looks names up the way every machine does.

use std::collections::HashMap;

use crate::support::unicode::composed;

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
}
