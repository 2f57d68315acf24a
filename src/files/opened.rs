//! A program together with the file that it came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::FileError;
use super::{disk, paths, tree, typed};
use crate::backend::{LoadError, Options, Program};

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Refused(#[from] LoadError),
}

/// A program, which may have errors, and where it came from.
#[derive(Clone)]
pub struct Opened {
    pub name: String,
    /// `None` for a built-in example.
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
    pub options: Options,
    pub program: Arc<Program>,
}

impl Opened {
    pub fn from_bytes(
        name: String,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
        options: Options,
    ) -> Result<Opened, OpenError> {
        let folder = path.as_deref().and_then(Path::parent).map(PathBuf::from).or(options.folder.clone());
        let options = Options { folder, ..options };
        let program = Program::open(&name, &bytes, &options)?;
        Ok(Opened { name, path, bytes, options, program: Arc::new(program) })
    }

    /// A file in a zip, or text from a course site, has no path: saving could not put it back.
    pub fn file(path: &Path, options: Options) -> Result<Opened, OpenError> {
        let zipped = tree::read_in_zip(path, options.charset);
        let own_path = (zipped.is_none() && !typed::is_typed(path)).then(|| paths::as_on_disk(path));
        let bytes = zipped.map_or_else(|| disk::read(path), Ok)?;
        Opened::from_bytes(path.display().to_string(), own_path, typed::program(path, bytes), options)
    }

    /// Opens a text that no machine is recognised in, so that it can be edited. Some machine stands in.
    /// `None` for any other file. A pipe is not read, since it could not be read again.
    pub fn unrecognised(path: &Path, options: Options) -> Option<Opened> {
        let refused =
            paths::as_on_disk(path).is_file().then(|| Opened::file(path, options.clone()))?.err()?;
        if !matches!(refused, OpenError::Refused(error) if error.is_unrecognised()) {
            return None;
        }
        let stand_in = Options { machine: options.registry.built_in().first().cloned(), ..options.clone() };
        Some(Opened { options, ..Opened::file(path, stand_in).ok()? })
    }
}
