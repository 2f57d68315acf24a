//! The machines that can be chosen by name, and the way to those that are given by a file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use super::described::DescriptionError;
use super::described::loading::{self, DescriptionText, Unreadable};
use super::{abc, enkel, r8, regvm, vnvm};
use crate::backend::vm::Definition;
use crate::backend::vm::machine::Machine;
use crate::support::names::suggestion;
use crate::support::printable::quoted;

/// How many of the built-in machines are written in Rust. They come first.
const NATIVE: usize = 5;

/// The most files that are read from the user's folder.
const MAX_OWN: usize = 100;

static BUILT_IN: LazyLock<Vec<Machine>> = LazyLock::new(|| {
    let native: [Arc<dyn Definition>; NATIVE] = [
        Arc::new(enkel::Enkel),
        Arc::new(abc::Abc),
        Arc::new(r8::R8),
        Arc::new(regvm::RegVm),
        Arc::new(vnvm::VnVm),
    ];
    let described = loading::BUILT_IN.map(|(name, text)| {
        loading::load(DescriptionText::text(name, text), None)
            .expect("the tests load each built-in description")
    });
    native.into_iter().chain(described).map(Machine).collect()
});

/// Why a machine cannot be had.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MachineError {
    #[error("there is no machine {}; {remedy}", quoted(.name))]
    Unknown { name: String, remedy: String },
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error(transparent)]
    Description(#[from] DescriptionError),
    #[error("{} is a file, and there is no folder to look for it in; give the description, or a folder, in the options", quoted(.0))]
    NoFolder(String),
}

/// A description in the user's folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct OwnMachine {
    /// The file's name without `.toml`.
    pub name: String,
    /// The file.
    pub path: PathBuf,
    pub(super) machine: Result<Machine, MachineError>,
}

impl OwnMachine {
    /// The machine, unless the file cannot be read or has a mistake.
    pub fn machine(&self) -> Option<&Machine> {
        self.machine.as_ref().ok()
    }
}

/// The machines that can be chosen by name. The default has only the built-in ones, and reads no file.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    /// Where the user keeps descriptions.
    folder: Option<PathBuf>,
    /// They are read when they are first needed, and then shared by all clones.
    own: Arc<OnceLock<Vec<OwnMachine>>>,
}

impl Registry {
    /// The built-in machines, and the descriptions in `folder`.
    pub fn with_folder(folder: Option<PathBuf>) -> Registry {
        Registry { folder, own: Arc::default() }
    }

    /// The user's folder of descriptions.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The built-in machines.
    pub fn built_in(&self) -> &[Machine] {
        &BUILT_IN
    }

    /// The descriptions that come with the library, built-in machines and examples alike: each name and its text.
    pub fn descriptions() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
        loading::BUILT_IN.into_iter().chain(loading::EXAMPLES)
    }

    /// The built-in machines that are no descriptions.
    pub(super) fn native(&self) -> &[Machine] {
        &BUILT_IN[..NATIVE]
    }

    /// The built-in descriptions, and then those of the user's that have no mistake.
    pub(super) fn described(&self) -> impl Iterator<Item = &Machine> + Clone {
        BUILT_IN[NATIVE..].iter().chain(self.own().iter().filter_map(OwnMachine::machine))
    }

    /// The built-in machines, and then those of the user's that have no mistake.
    pub fn all(&self) -> impl Iterator<Item = &Machine> + Clone {
        self.native().iter().chain(self.described())
    }

    /// The descriptions in the user's folder, in order of name.
    pub fn own(&self) -> &[OwnMachine] {
        self.own.get_or_init(|| {
            let entries = self.folder.iter().flat_map(std::fs::read_dir).flatten().flatten();
            let mut paths: Vec<PathBuf> = entries
                .map(|entry| entry.path())
                .filter(|path| loading::is_path(&path.to_string_lossy()))
                .collect();
            paths.sort();
            let own = |path: PathBuf| {
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
                OwnMachine { name, machine: self.read(&path), path }
            };
            paths.into_iter().take(MAX_OWN).map(own).collect()
        })
    }

    /// The names of the built-in machines, and of the user's files.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let own = self.own().iter().map(|own| own.name.as_str());
        BUILT_IN.iter().map(|machine| machine.name()).chain(own)
    }

    /// One of the user's goes by its file's name, and by the name inside it.
    pub(super) fn named(&self, name: &str) -> Result<Machine, MachineError> {
        let is_it = |machine: &&Machine| machine.name().eq_ignore_ascii_case(name);
        let by_file = || {
            self.own().iter().find(|own| own.name.eq_ignore_ascii_case(name)).map(|own| own.machine.clone())
        };
        let by_content = || self.described().find(is_it).cloned().map(Ok);
        BUILT_IN.iter().find(is_it).cloned().map(Ok).or_else(by_file).or_else(by_content).unwrap_or_else(
            || {
                let all = format!(
                    "the machines are {}, or a file that ends in `.toml`",
                    self.names().collect::<Vec<_>>().join(", ")
                );
                Err(MachineError::Unknown { name: name.into(), remedy: suggestion(name, self.names(), &all) })
            },
        )
    }

    /// The machine with this name, or the description at this path from `base`.
    pub(super) fn look_up(&self, word: &str, base: Option<&Path>) -> Result<Machine, MachineError> {
        match base {
            _ if !loading::is_path(word) => self.named(word),
            Some(base) => self.read(&base.join(word)),
            None => Err(MachineError::NoFolder(word.into())),
        }
    }

    pub(super) fn read(&self, path: &Path) -> Result<Machine, MachineError> {
        Ok(Machine(loading::load(DescriptionText::file(path)?, self.folder())?))
    }

    /// The machine that `text` describes. `name` stands for it in messages.
    pub(super) fn describe(&self, name: &str, text: &str) -> Result<Machine, MachineError> {
        Ok(Machine(loading::load(DescriptionText::text(name, text), self.folder())?))
    }
}
