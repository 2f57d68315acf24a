//! Expands `*` and `?` in paths, which cmd and PowerShell leave to each program.

use std::path::{Path, PathBuf};

use glob::MatchOptions;

/// A path that exists, or that matches nothing, stays as it is.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expanded = |path: &PathBuf| {
        matches(path).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![path.clone()])
    };
    paths.iter().flat_map(expanded).collect()
}

fn matches(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
    // On Windows a bracket is part of a name.
    let pattern = pattern.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: !cfg!(windows), ..MatchOptions::new() };
    let is_hidden =
        |found: &PathBuf| found.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    Some(glob::glob_with(&pattern, options).ok()?.flatten().filter(|found| !is_hidden(found)).collect())
}
