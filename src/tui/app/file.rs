//! The file behind the text: how it is encoded, and whether it has changed on disk.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::backend::Options;
use crate::files::disk::{self, FileError};
use crate::files::opened::Opened;
use crate::support::document::Document;
use crate::support::encoding::Encoding;

/// A file's time of change and its length; `None` where there is no file.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

pub struct SourceFile {
    name: String,
    /// `None` for a built-in example.
    pub path: Option<PathBuf>,
    pub options: Options,
    /// The text is a disassembly, which must not replace the file.
    pub is_machine_code: bool,
    pub encoding: Encoding,
    /// Some of its bytes could not be decoded.
    pub lossy: bool,
    /// What the text was read from or saved as; `None` where there is no file yet.
    bytes: Option<Vec<u8>>,
    /// The stamp at the last look, and the last one that was acted on.
    seen: Stamp,
    handled: Option<Stamp>,
}

impl SourceFile {
    pub fn new(opened: &Opened, is_new: bool) -> (SourceFile, Document) {
        let is_machine_code = opened.program.is_disassembly();
        let decoded =
            Document::decode(&opened.bytes, opened.options.charset).ok().filter(|_| !is_machine_code);
        let document =
            decoded.unwrap_or_else(|| Document::from_text(&(opened.program.lines().join("\n") + "\n")));
        let bytes = if is_new {
            opened.path.as_deref().and_then(|path| disk::read(path).ok())
        } else {
            Some(opened.bytes.clone())
        };
        let file = SourceFile {
            name: opened.name.clone(),
            path: opened.path.clone(),
            options: opened.options.clone(),
            is_machine_code,
            encoding: document.encoding,
            lossy: document.lossy,
            bytes,
            seen: None,
            handled: None,
        };
        (file, document)
    }

    /// The name without its folders.
    pub fn title(&self) -> String {
        Path::new(&self.name)
            .file_name()
            .map_or_else(|| self.name.clone(), |name| name.to_string_lossy().into())
    }

    /// What tells this file from all others, between runs too.
    pub fn identity(&self) -> String {
        let absolute = self
            .path
            .as_deref()
            .and_then(|path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok());
        absolute.map_or_else(|| format!("{:?}", self.bytes), |path| path.display().to_string())
    }

    /// Whether the disk may hold something other than what the text was read from or saved as. What cannot
    /// be read cannot be known to be the same.
    pub fn differs_on_disk(&self) -> bool {
        match self.path.as_deref().map(disk::read) {
            None | Some(Err(FileError::Missing(_))) => false,
            Some(Err(_)) => true,
            Some(Ok(bytes)) => Some(bytes) != self.bytes,
        }
    }

    /// The file was there, and is no more.
    pub fn is_gone(&self) -> bool {
        self.bytes.is_some() && self.path.is_some() && self.seen.is_none()
    }

    /// Reports each change once, when it has stood still between two looks: an editor may be half-way
    /// through writing.
    pub fn has_changed(&mut self) -> bool {
        let Some(now) = self.path.as_deref().map(stamp) else { return false };
        let is_still = std::mem::replace(&mut self.seen, now) == now;
        is_still && self.handled.replace(now) != Some(now) && (self.is_gone() || self.differs_on_disk())
    }

    /// The disk holds no program now, so the old text coming back is a change too.
    pub fn was_spoiled(&mut self) {
        self.bytes = Some(Vec::new());
    }

    pub fn saved(&mut self, path: PathBuf, bytes: Vec<u8>, encoding: Encoding) {
        self.name = path.display().to_string();
        self.path = Some(path);
        self.bytes = Some(bytes);
        self.encoding = encoding;
        self.lossy = false;
        self.is_machine_code = false;
    }
}
