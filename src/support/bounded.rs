//! Reads a whole file or stream, but no more than a limit.

use std::io::{self, ErrorKind, Read};

/// Adds all of `source` to `bytes`, or fails with [`ErrorKind::FileTooLarge`] once that is more than `limit`.
pub fn read(source: impl Read, limit: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
    let length = source.take(limit as u64 + 1).read_to_end(bytes)?;
    if length > limit { Err(ErrorKind::FileTooLarge.into()) } else { Ok(()) }
}

pub fn read_file(path: &std::path::Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    read(std::fs::File::open(path)?, limit, &mut bytes).map(|()| bytes)
}
