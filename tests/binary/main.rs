//! Tests through the real binaries.
//!
//! Those that need a pseudo-terminal are built on Unix only. Those that need `sh` are built everywhere,
//! and carry `#[cfg_attr(not(unix), ignore = "needs sh")]`; `Folder::run` needs neither.

mod dap;
#[cfg(unix)]
mod editor;
mod files;
mod layers;
mod marking;
mod pipes;
#[cfg(unix)]
mod plain;
#[cfg(unix)]
mod screen;
#[cfg(unix)]
mod shared_terminal;
#[cfg(unix)]
#[path = "../support/terminal.rs"]
#[allow(dead_code, reason = "the benchmark uses the rest")]
mod terminal;
mod transcripts;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

#[cfg(unix)]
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

    /// A binary that works in this folder, and sees none of the settings of whoever runs the tests.
    fn command(&self, binary: &str) -> Command {
        let mut command = Command::new(binary);
        command.current_dir(self.0.path()).env_clear();
        command.envs(["HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA"].map(|name| (name, self.0.path())));
        // Windows starts no program without this.
        command.envs(std::env::var_os("SystemRoot").map(|root| ("SystemRoot", root)));
        command
    }

    /// Runs `stepback` to its end, with nothing on its standard input.
    fn run(&self, arguments: &[&str]) -> Output {
        self.run_with_input(arguments, b"")
    }

    fn run_with_input(&self, arguments: &[&str], input: &[u8]) -> Output {
        let mut command = self.command(env!("CARGO_BIN_EXE_stepback"));
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // A program may end without reading its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap()
    }

    /// Runs a shell command with the binaries on its path.
    fn shell(&self, command: &str) -> Output {
        let binaries = Path::new(env!("CARGO_BIN_EXE_stepback")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
        self.command("sh").args(["-c", command]).env("PATH", path).stdin(Stdio::null()).output().unwrap()
    }

    #[cfg(unix)]
    fn screen(&self, arguments: &[&str]) -> terminal::Terminal {
        terminal::Terminal::start(self.0.path(), (80, 24), arguments)
    }
}

fn prim() -> String {
    std::fs::read_to_string(project().join("programs/Prim.txt")).unwrap().replace("\r\n", "\n")
}
