//! A copy of unsaved text in the user's state folder, for after a hang-up or a crash.
//!
//! Each run writes a file of its own, so that it never replaces a draft that the user has not decided on.

use std::fs::{DirEntry, File, TryLockError};
use std::path::{Path, PathBuf};

use super::file::SourceFile;
use crate::files::disk::{self, FileError};

pub struct Draft {
    folder: Option<PathBuf>,
    /// What the names of this source file's drafts start with.
    stem: String,
    /// This run's draft, once it is on the disk.
    own: Option<Written>,
    /// The last try to write it failed.
    is_failing: bool,
}

struct Written {
    path: PathBuf,
    /// The revision of the text that it holds.
    revision: u64,
    /// Tells other runs that this one is alive. The system lets go of it however the run ends.
    lock: Option<File>,
}

impl Written {
    fn new(path: PathBuf, revision: u64) -> Written {
        let lock = File::create(lock_path(&path)).ok().filter(|file| file.try_lock().is_ok());
        Written { path, revision, lock }
    }
}

/// The draft itself is replaced at each write, and a lock would go with it.
fn lock_path(draft: &Path) -> PathBuf {
    draft.with_file_name(format!(".{}.lock", draft.file_name().unwrap_or_default().display()))
}

fn is_in_use(draft: &Path) -> bool {
    File::open(lock_path(draft)).is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn stem_for(file: &SourceFile) -> String {
    let hash = file
        .identity()
        .bytes()
        .fold(0xCBF2_9CE4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
    format!("{hash:016x}-")
}

/// Where a draft cannot be removed it is offered again, which loses nothing.
pub fn remove(path: &Path) {
    let _ = std::fs::remove_file(path);
    let _ = std::fs::remove_file(lock_path(path));
}

impl Draft {
    pub fn new(folder: Option<PathBuf>, file: &SourceFile) -> Draft {
        Draft { folder, stem: stem_for(file), own: None, is_failing: false }
    }

    fn all(&self) -> impl Iterator<Item = DirEntry> {
        let entries = self.folder.iter().flat_map(|folder| folder.read_dir()).flatten().flatten();
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(&self.stem))
    }

    pub fn is_edited_elsewhere(&self) -> bool {
        self.all().any(|entry| is_in_use(&entry.path()))
    }

    /// The newest draft of a run that has ended, where it says something other than `text`.
    pub fn earlier(&self, text: &str) -> Option<(PathBuf, String)> {
        let drafts = self.all().filter(|entry| !is_in_use(&entry.path()));
        let read = |entry: DirEntry| {
            let draft = std::fs::read_to_string(entry.path()).ok().filter(|draft| draft != text)?;
            Some((entry.metadata().ok()?.modified().ok(), entry.path(), draft))
        };
        drafts.filter_map(read).max().map(|(_, path, draft)| (path, draft))
    }

    /// Makes a recovered draft this run's own.
    pub fn adopt(&mut self, path: PathBuf, revision: u64) {
        self.discard();
        self.own = Some(Written::new(path, revision));
    }

    /// Writes the text, unless this revision of it is on the disk already.
    pub fn keep(&mut self, revision: u64, text: impl FnOnce() -> String) -> Result<(), FileError> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let numbered = |number: u32| folder.join(format!("{}{number}.txt", self.stem));
        let path = match &self.own {
            // Another run on the same file may have removed it.
            Some(own) if own.revision == revision && own.path.exists() => return Ok(()),
            Some(own) => own.path.clone(),
            None => numbered((1..u32::MAX).find(|&number| !numbered(number).exists()).unwrap_or(0)),
        };
        let written = disk::write_private(&path, text().as_bytes());
        self.is_failing = written.is_err();
        written?;
        match &mut self.own {
            Some(own) => own.revision = revision,
            None => self.own = Some(Written::new(path, revision)),
        }
        Ok(())
    }

    pub fn is_failing(&self) -> bool {
        self.is_failing
    }

    /// Removes this run's draft, once the text is saved or given up.
    pub fn discard(&mut self) {
        if let Some(Written { path, lock, .. }) = self.own.take() {
            // Windows cannot always remove a file that is open.
            drop(lock);
            remove(&path);
        }
    }

    /// Follows the text to the file that it is saved as.
    pub fn move_to(&mut self, file: &SourceFile) {
        self.discard();
        self.stem = stem_for(file);
    }
}
