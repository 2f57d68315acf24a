//! Finds the file that a user means by a path.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::unicode::composed;

/// Replaces a leading `~` with the home folder, for a path that no shell has seen.
pub fn expand_home(path: &str) -> PathBuf {
    match (Path::new(path).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// The path as the disk spells it. A name that comes from macOS may have `å` as two characters where the
/// keyboard gives one, or the other way round.
pub fn as_on_disk(path: &Path) -> PathBuf {
    if path.as_os_str().is_ascii() || path.exists() {
        return path.into();
    }
    path.iter().fold(PathBuf::new(), |folder, name| {
        let exact = folder.join(name);
        if exact.exists() { exact } else { same_letters(&folder, name).unwrap_or(exact) }
    })
}

fn same_letters(folder: &Path, name: &OsStr) -> Option<PathBuf> {
    let wanted = composed(name.to_str()?);
    let mut names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.find(|own| own.to_str().is_some_and(|own| composed(own) == wanted)).map(|own| folder.join(own))
}

/// The file that a path leads to through any symbolic links, whether or not it exists yet.
pub fn destination(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_path_buf()), follow)
        .take(MAX_LINKS)
        .last()
        .unwrap_or_else(|| path.into())
}

/// Whether writing to one would change the other.
pub fn are_same(one: &Path, other: &Path) -> bool {
    // Hard links have different paths and the same inode.
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(one).is_some_and(|found| identity(other) == Some(found))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_leading_tilde_is_the_home_folder() {
        let home = std::env::home_dir().unwrap();
        assert_eq!(expand_home("~/a/b.txt"), home.join("a/b.txt"));
        for path in ["~b.txt", "a/~/b.txt", "./~/b.txt"] {
            assert_eq!(expand_home(path), Path::new(path));
        }
    }

    #[test]
    fn a_name_is_found_in_either_spelling() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("bla\u{30A}")).unwrap();
        fs::write(folder.path().join("bla\u{30A}/é.txt"), "found").unwrap();
        let asked = folder.path().join("blå/e\u{301}.txt");
        assert_eq!(fs::read(as_on_disk(&asked)).unwrap(), b"found");
        assert_eq!(as_on_disk(Path::new("nøne/å")), Path::new("nøne/å"));
    }
}
