//! What the full screen is asked to open, and how it should look.

use std::path::PathBuf;

use crate::backend::{Options, Setup};
use crate::files::opened::Opened;
use crate::teaching::lesson::Lesson;

/// What the full screen opens with.
#[derive(Default)]
pub enum Subject {
    #[default]
    Picker,
    /// A file that is missing or empty.
    NewFile(PathBuf),
    Program(Box<Opened>, Intent),
}

/// What a program is opened for.
pub enum Intent {
    Debug,
    /// It is a machine's sample program, to write over.
    Write,
    /// No machine is recognised in its text, and another stands in.
    Mend,
    Practise,
    Lesson(Box<Lesson>),
}

#[derive(Default)]
pub struct Launch {
    pub subject: Subject,
    pub options: Options,
    pub setup: Setup,
    pub commands: Vec<String>,
    pub preferences: Preferences,
}

// The choices of the command line, which outrank the config file. clap would show a doc comment here as help.
#[derive(Default, clap::Args)]
pub struct Preferences {
    /// dark, light, projector, colour-blind, monochrome, one of your own, or a file
    #[arg(long, value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
}
