//! What the full screen is asked to open, and how it should look.

use std::path::PathBuf;

use crate::backend::{Options, Setup};
use crate::files::opened::Opened;
use crate::teaching::lesson::Prepared;

/// What the full screen opens with.
pub enum Subject {
    Picker,
    Program(Box<Opened>),
    /// A file that is missing or empty.
    NewFile(PathBuf),
    /// Text that no machine is recognised in, opened with a stand-in.
    Unrecognised(Box<Opened>),
    Practice(Box<Opened>),
    Lesson(Box<Prepared>),
}

pub struct Launch {
    pub subject: Subject,
    pub options: Options,
    pub setup: Setup,
    pub commands: Vec<String>,
    pub preferences: Preferences,
}

/// The choices of the command line, which outrank the config file.
#[derive(Clone, Default)]
pub struct Preferences {
    pub theme: Option<String>,
    pub ascii: bool,
}
