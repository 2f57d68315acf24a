//! Reads files within a limit, and writes them without losing what was there.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

pub use super::error::{FileError, cause};
pub use super::paths::are_same;
use super::{paths, replace};
use crate::support::charset::Charset;
use crate::support::document::Document;
use crate::support::{MAX_FILE_BYTES, bounded};

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let found = paths::as_on_disk(path);
    bounded::read_file(&found, MAX_FILE_BYTES).map_err(|error| match error.kind() {
        _ if found.is_dir() => FileError::Folder(path.into()),
        ErrorKind::NotFound => FileError::Missing(path.into()),
        ErrorKind::FileTooLarge => FileError::TooLarge(path.into()),
        _ => FileError::Unreadable(path.into(), error),
    })
}

/// A text file in any encoding. `charset` applies where the file is no Unicode.
pub fn read_document(path: &Path, charset: Option<Charset>) -> Result<Document, FileError> {
    Document::decode(&read(path)?, charset).map_err(|error| FileError::NotText(path.into(), error))
}

/// A text file in any encoding, with LF line ends.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    Ok(read_document(path, None)?.text())
}

/// Makes or replaces the file. It keeps its owner, its permissions and its links, hard or symbolic.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace::write(path, bytes).map_err(|error| FileError::Unwritable(path.into(), error))
}

/// Like [`write`], and makes the folders on the way.
pub fn write_with_folders(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    make_folders(path)?;
    write(path, bytes)
}

/// Like [`write_with_folders`], for a file that only its owner may read.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    make_folders(path)?;
    replace::write_private(path, bytes).map_err(|error| FileError::Unwritable(path.into(), error))
}

fn make_folders(file: &Path) -> Result<(), FileError> {
    let Some(folder) = file.parent() else { return Ok(()) };
    fs::create_dir_all(folder).map_err(|error| FileError::NoFolder(folder.into(), error))
}
