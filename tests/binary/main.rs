//! Tests through the real binaries.
#![cfg(unix)]

mod editor;
mod files;
mod layers;
mod screen;
#[path = "../support/terminal.rs"]
#[allow(dead_code, reason = "the benchmark uses the rest")]
mod terminal;
mod transcripts;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use terminal::Terminal;

const ESC: &str = "\x1b";

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder to work in, which is also the home folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn with(name: &str, content: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write(name, content);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Runs a shell command with the binaries on its path.
    fn shell(&self, command: &str) -> Output {
        let binaries = Path::new(env!("CARGO_BIN_EXE_stepback")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
        let mut shell = Command::new("sh");
        shell
            .args(["-c", command])
            .current_dir(self.0.path())
            .env_clear()
            .env("PATH", path)
            .env("HOME", self.0.path());
        shell.stdin(Stdio::null()).output().unwrap()
    }

    fn screen(&self, arguments: &[&str]) -> Terminal {
        Terminal::start(self.0.path(), (80, 24), arguments)
    }
}

fn prim() -> String {
    std::fs::read_to_string(project().join("programs/Prim.txt")).unwrap()
}
