//! Carries out the one command that writes a file.

use super::{disk, paths};
use crate::commands::reply::{Failure, Reply, ReplyKind};
use crate::commands::stops::SCRIPT_HEADING;

/// Writes the file that a reply asks for, if any. It never replaces a file that it did not write.
pub fn save(reply: Reply) -> Result<Reply, Failure> {
    let ReplyKind::Save { path, text } = &reply.kind else { return Ok(reply) };
    let path = paths::expand_home(path);
    let is_replaceable = |old: String| old.trim().is_empty() || old.starts_with(SCRIPT_HEADING);
    if path.is_file() && !disk::read_text(&path).is_ok_and(is_replaceable) {
        return Err(Failure::new(format!(
            "{} holds other text; name another file, or remove that one",
            path.display()
        )));
    }
    disk::write(&path, text.as_bytes()).map_err(|error| Failure::new(error.to_string()))?;
    Ok(Reply { kind: ReplyKind::Text, ..reply })
}
