//! Gives a file new contents, and keeps its owner, permissions and links.
//!
//! The safest way is to write a new file and rename it over the old one, since a crash then leaves one or
//! the other whole. Where the new file would differ in more than its contents, the old one is written over.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;

use super::paths::destination;

pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Ok(existing) = fs::metadata(path) else {
        return commit(AtomicWriteFile::open(destination(path))?, bytes);
    };
    if existing.is_dir() {
        return Err(io::Error::other("it is a folder"));
    } else if existing.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // A rename asks only for the folder's permission. Opening the file asks for its own.
    let mut file = File::options().write(true).open(path)?;
    if !existing.is_file() {
        // A device or a pipe.
        return file.write_all(bytes);
    }
    match replacement(path, &existing) {
        Some(new) => commit(new, bytes),
        None => overwrite(file, existing.len(), bytes),
    }
}

/// Writes a file that only its owner can read. On Windows the folders of a user's profile see to that.
pub fn write_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let options = &mut AtomicWriteFile::options();
    #[cfg(unix)]
    {
        atomic_write_file::unix::OpenOptionsExt::preserve_mode(options, false);
        std::os::unix::fs::OpenOptionsExt::mode(options, 0o600);
    }
    commit(options.open(path)?, bytes)
}

fn commit(mut file: AtomicWriteFile, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.commit()
}

/// A new file that can take the place of the existing one. There is none where the folder is read-only,
/// the file has a hard link, or the new one cannot be given the same owner and group.
#[cfg(unix)]
fn replacement(path: &Path, existing: &Metadata) -> Option<AtomicWriteFile> {
    use std::os::unix::fs::MetadataExt;
    let new = AtomicWriteFile::open(destination(path)).ok()?;
    let made = new.metadata().ok()?;
    (existing.nlink() == 1 && made.uid() == existing.uid() && made.gid() == existing.gid()).then_some(new)
}

/// On Windows a new file has the folder's access list, not that of the file that it replaces.
#[cfg(not(unix))]
fn replacement(_: &Path, _: &Metadata) -> Option<AtomicWriteFile> {
    None
}

/// What makes the file longer is written first, so that a full disk leaves the old text whole.
fn overwrite(mut file: File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let (within, beyond) = bytes.split_at(old_length.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = file.write_all(beyond).and_then(|()| file.sync_data()) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hard_link_stays_one() {
        let folder = tempfile::tempdir().unwrap();
        let [one, other] = ["one", "other"].map(|name| folder.path().join(name));
        fs::write(&one, "before").unwrap();
        fs::hard_link(&one, &other).unwrap();
        for text in ["a longer text", "short", ""] {
            write(&one, text.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(&other).unwrap(), text);
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }

    #[cfg(unix)]
    mod unix {
        use std::os::unix::fs::PermissionsExt;

        use super::*;

        fn set_mode(path: &Path, mode: u32) {
            fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
        }

        #[test]
        fn a_writable_file_in_a_read_only_folder_is_saved() {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("p");
            fs::write(&path, "before").unwrap();
            set_mode(folder.path(), 0o555);
            let outcome = write(&path, b"after");
            set_mode(folder.path(), 0o755);
            outcome.unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"after");
        }

        /// A file that only its group may write stands in for another user's, which a test cannot make.
        #[test]
        fn a_file_is_saved_only_by_those_who_may_write_it() {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("p");
            fs::write(&path, "before").unwrap();
            set_mode(&path, 0o464);
            let is_root = File::options().write(true).open(&path).is_ok();
            assert_eq!(write(&path, b"after").is_ok(), is_root);
            assert_eq!(fs::read_to_string(&path).unwrap(), if is_root { "after" } else { "before" });
        }

        #[test]
        fn permissions_stay_unless_the_file_is_private() {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("p");
            let mode = || fs::metadata(&path).unwrap().permissions().mode() & 0o777;
            fs::write(&path, "before").unwrap();
            set_mode(&path, 0o640);
            write(&path, b"after").unwrap();
            assert_eq!(mode(), 0o640);
            write_private(&path, b"secret").unwrap();
            assert_eq!(mode(), 0o600);
        }
    }
}
