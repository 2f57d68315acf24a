//! Why a file could not be read or written.

use std::io;
use std::path::PathBuf;

use crate::support::MAX_FILE_BYTES;
use crate::support::document::NotText;

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}: there is no such file; check the name and the folder", .0.display())]
    Missing(PathBuf),
    #[error("{}: this is a folder; name a file in it", .0.display())]
    Folder(PathBuf),
    #[error(
        "{}: this is larger than {} MiB, the most that stepback reads; check that it is the right file",
        .0.display(),
        MAX_FILE_BYTES >> 20
    )]
    TooLarge(PathBuf),
    #[error("{}: cannot read it: {}; check its permissions", .0.display(), cause(.1))]
    Unreadable(PathBuf, io::Error),
    #[error("{}: {}", .0.display(), .1)]
    NotText(PathBuf, NotText),
    #[error("cannot write {}: {}", .0.display(), cause(.1))]
    Unwritable(PathBuf, io::Error),
    #[error("cannot make the folder {}: {}", .0.display(), cause(.1))]
    NoFolder(PathBuf, io::Error),
}

/// The system's reason, without its error number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or("").trim_end_matches('.').to_lowercase()
}
