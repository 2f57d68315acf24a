//! One launched program, and what the client has been told of it.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::client::{Client, own_path};
use super::protocol::{Launch, Source};
use crate::backend::{Debugger, Move};
use crate::commands::format::Displayed;
use crate::files::paths;

/// Stands for a source that is in no file: an example, or a disassembly.
const SOURCE_REFERENCE: u32 = 1;

/// What a `launch` request opens.
pub struct Launched {
    pub debugger: Debugger,
    pub name: String,
    /// `None` where the lines of the program are those of no file.
    pub path: Option<PathBuf>,
    /// Warnings and notes, ready to be shown.
    pub remarks: String,
    /// Debugger commands to run first.
    pub commands: Vec<String>,
}

/// What follows the response to a request.
pub enum FollowUp {
    Nothing,
    Initialized,
    Launched,
    Start,
    Move(Move),
    Pause,
    /// A command in the console has made a move.
    Moved,
    /// A value has changed.
    Changed,
    /// The move that waited for input can go on.
    Answered,
    Terminate,
    Disconnect,
}

pub struct Session {
    pub launched: Launched,
    pub options: Launch,
    pub displays: Vec<Displayed>,
    /// The arguments of `launch`, for a restart.
    pub arguments: Value,
    /// How many bytes of the program's output the client has.
    pub shown: u64,
    /// A move was interrupted only to answer a request, and goes on after it.
    pub is_running: bool,
}

impl Session {
    pub fn debugger(&self) -> &Debugger {
        &self.launched.debugger
    }

    pub fn source(&self, client: &Client) -> Value {
        let Launched { name, path, .. } = &self.launched;
        let name = Path::new(name).file_name().map_or(name.into(), |name| name.to_string_lossy());
        match path {
            Some(path) => json!({"name": name, "path": client.path(path)}),
            None => json!({"name": name, "sourceReference": SOURCE_REFERENCE}),
        }
    }

    pub fn is_own(&self, source: &Source) -> bool {
        match (&self.launched.path, &source.path) {
            (Some(own), Some(other)) => paths::are_same(own, &paths::as_on_disk(&own_path(other))),
            (own, _) => own.is_none() && source.source_reference == SOURCE_REFERENCE,
        }
    }
}

/// Sends what the program has printed since the client last heard. Going back takes none of it away.
pub fn show_output(debugger: &Debugger, shown: &mut u64, client: &mut Client) {
    let from = std::mem::replace(shown, debugger.state().counters().printed);
    client.print("stdout", debugger.output_since(from));
}
