//! A copy of unsaved text in the user's state folder, for after a hang-up or a crash.

use std::path::PathBuf;

use super::file::SourceFile;
use crate::cli::files;

pub struct Draft {
    folder: Option<PathBuf>,
    name: String,
    /// The revision of the text that this run has written. An earlier run's draft is left alone until then.
    written: Option<u64>,
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn name_for(file: &SourceFile) -> String {
    let hash = file
        .identity()
        .bytes()
        .fold(0xCBF2_9CE4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
    format!("{hash:016x}.txt")
}

impl Draft {
    pub fn new(folder: Option<PathBuf>, file: &SourceFile) -> Draft {
        Draft { folder, name: name_for(file), written: None }
    }

    fn path(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join(&self.name))
    }

    /// What an earlier run left.
    pub fn earlier(&self) -> Option<String> {
        std::fs::read_to_string(self.path()?).ok()
    }

    pub fn discard_earlier(&mut self) {
        // Where it cannot be removed, it is offered again, which loses nothing.
        let _ = self.path().map(std::fs::remove_file);
    }

    pub fn keep(&mut self, revision: u64, text: impl FnOnce() -> String) -> Result<(), String> {
        let is_stale = self.written.replace(revision) != Some(revision);
        self.path()
            .filter(|_| is_stale)
            .map_or(Ok(()), |path| files::write_with_folders(&path, text().as_bytes()))
    }

    /// Removes this run's draft, once the text is saved or given up.
    pub fn discard(&mut self) {
        if self.written.take().is_some() {
            self.discard_earlier();
        }
    }

    /// Follows the text to the file that it is saved as.
    pub fn move_to(&mut self, file: &SourceFile) {
        self.discard();
        self.name = name_for(file);
    }
}
