//! Reads files within a limit, and writes them whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use crate::source::MAX_FILE_BYTES;
use crate::source::document::Document;

/// The system's reason, without its error number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or("").to_lowercase()
}

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    let problem = match read {
        _ if path.is_dir() => "this is a folder; name a file in it".into(),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            "there is no such file; check the name and the folder".into()
        }
        Err(error) => format!("cannot read it: {}; check its permissions", cause(&error)),
        Ok(length) if length > MAX_FILE_BYTES => {
            format!(
                "this is larger than {} MiB, the most that stepback reads; check that it is the right file",
                MAX_FILE_BYTES >> 20
            )
        }
        Ok(_) => return Ok(bytes),
    };
    Err(format!("{}: {problem}", path.display()))
}

/// A text file in any encoding, with LF line ends.
pub fn read_text(path: &Path) -> Result<String, String> {
    let document = Document::decode(&read(path)?, None);
    document
        .map(|document| document.text())
        .map_err(|kind| format!("{}: this is {kind}; save it as plain text", path.display()))
}

/// The file that a path leads to through any symbolic links, whether or not it exists yet.
fn destination(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_path_buf()), follow)
        .take(MAX_LINKS)
        .last()
        .unwrap_or_else(|| path.into())
}

/// Replaces the file in one move, keeping its permissions, and writing through a symbolic link.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let replace = || match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => Err(io::Error::other("it is a folder")),
        Ok(existing) if existing.permissions().readonly() => Err(io::Error::other("it is read-only")),
        // A device or a pipe cannot be replaced.
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        _ => {
            let mut file = AtomicWriteFile::open(destination(path))?;
            file.write_all(bytes)?;
            file.commit()
        }
    };
    replace().map_err(|error| format!("cannot write {}: {}", path.display(), cause(&error)))
}

/// Like [`write`], and makes the folders on the way.
pub fn write_with_folders(path: &Path, bytes: &[u8]) -> Result<(), String> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)
            .map_err(|error| format!("cannot make the folder {}: {}", folder.display(), cause(&error)))?;
    }
    write(path, bytes)
}

pub fn are_same(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
