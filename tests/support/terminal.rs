//! The real binary in a pseudo-terminal, with a folder of its own as its home.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a test that fails waits this long.
const MAX_WAIT: Duration = Duration::from_secs(180);
const FRAME_START: &[u8] = b"\x1b[?2026h";
const FRAME_END: &[u8] = b"\x1b[?2026l";

const BINARY: &str = env!("CARGO_BIN_EXE_stepback");

/// `$0` is the binary.
pub fn shell(script: &str) -> CommandBuilder {
    let mut command = CommandBuilder::new("/bin/sh");
    command.args(["-c", script, BINARY]);
    command
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    settings_before: String,
    /// Output that the screen does not show yet.
    unread: Vec<u8>,
    /// All that the screen has been shown.
    pub raw: Vec<u8>,
}

fn size((cols, rows): (u16, u16)) -> (PtySize, NonZeroU16, NonZeroU16) {
    (PtySize { cols, rows, ..PtySize::default() }, rows.try_into().unwrap(), cols.try_into().unwrap())
}

fn settings(master: &dyn MasterPty) -> String {
    #[cfg(unix)]
    return format!(
        "{:?}",
        master.get_termios().map(|settings| (
            settings.local_flags,
            settings.input_flags,
            settings.output_flags
        ))
    );
    #[cfg(not(unix))]
    return format!("{:?}", master.get_size().is_ok());
}

impl Terminal {
    pub fn start(folder: &Path, columns_and_rows: (u16, u16), arguments: &[&str]) -> Terminal {
        Terminal::start_with(folder, columns_and_rows, arguments, &[])
    }

    pub fn start_with(
        folder: &Path,
        columns_and_rows: (u16, u16),
        arguments: &[&str],
        variables: &[(&str, &str)],
    ) -> Terminal {
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments);
        Terminal::spawn(command, folder, columns_and_rows, variables)
    }

    /// Runs a shell script, in which `$0` is the binary.
    pub fn shell(folder: &Path, script: &str) -> Terminal {
        Terminal::spawn(shell(script), folder, (80, 24), &[])
    }

    fn spawn(
        mut command: CommandBuilder,
        folder: &Path,
        columns_and_rows: (u16, u16),
        variables: &[(&str, &str)],
    ) -> Terminal {
        let (size, rows, columns) = size(columns_and_rows);
        let pair = native_pty_system().openpty(size).unwrap();
        command.cwd(folder);
        command.env_clear();
        command.env("HOME", folder);
        [("TERM", "xterm-256color"), ("COLORTERM", "truecolor")]
            .iter()
            .chain(variables)
            .for_each(|(name, value)| command.env(name, value));
        let settings_before = settings(&*pair.master);
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..length].to_vec()).is_err() {
                    break;
                }
            }
        });
        let (keys, parser) = (pair.master.take_writer().unwrap(), vt100::Parser::new(rows, columns, 0));
        Terminal {
            child,
            master: pair.master,
            keys,
            output,
            parser,
            settings_before,
            unread: Vec::new(),
            raw: Vec::new(),
        }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn process_id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn show(&mut self, length: usize) {
        self.parser.process(&self.unread[..length]);
        self.raw.extend(self.unread.drain(..length));
    }

    /// Goes on by one whole frame, so that however the reads fall, a test sees each frame and no half of one.
    fn receive(&mut self, timeout: Duration) -> bool {
        let ready = match find(&self.unread, FRAME_START) {
            Some(0) => find(&self.unread, FRAME_END).map_or(0, |end| end + FRAME_END.len()),
            Some(start) => start,
            None => {
                let begun =
                    (1..FRAME_START.len()).rfind(|&length| self.unread.ends_with(&FRAME_START[..length]));
                self.unread.len() - begun.unwrap_or(0)
            }
        };
        self.show(ready);
        ready > 0 || self.output.recv_timeout(timeout).map(|bytes| self.unread.extend(bytes)).is_ok()
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Terminal) -> bool) -> &mut Terminal {
        let deadline = Instant::now() + MAX_WAIT;
        while !holds(self) {
            assert!(Instant::now() < deadline, "waited in vain for {what}:\n{}", self.screen().contents());
            self.receive(Duration::from_millis(20));
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Terminal {
        self.wait_until(text, |terminal| terminal.screen().contents().contains(text))
    }

    #[track_caller]
    pub fn wait_until_gone(&mut self, text: &str) -> &mut Terminal {
        self.wait_until(&format!("{text} to go"), |terminal| !terminal.screen().contents().contains(text))
    }

    /// The time from a key to the end of the frame that answers it.
    pub fn time_frame(&mut self, key: char) -> Duration {
        while self.receive(Duration::from_millis(5)) {}
        let (start, mut frame) = (Instant::now(), Vec::new());
        self.press(&key.to_string());
        while !frame.ends_with(FRAME_END) {
            frame.extend(self.output.recv_timeout(MAX_WAIT).unwrap());
        }
        start.elapsed()
    }

    pub fn has_written(&self, bytes: impl AsRef<[u8]>) -> bool {
        find(&self.raw, bytes.as_ref()).is_some()
    }

    /// Shows text as if another program had written it.
    pub fn interfere(&mut self, text: &str) -> &mut Terminal {
        self.parser.process(text.as_bytes());
        self
    }

    pub fn resize(&mut self, columns_and_rows: (u16, u16)) -> &mut Terminal {
        let (size, rows, columns) = size(columns_and_rows);
        self.parser.set_size(rows, columns);
        self.master.resize(size).unwrap();
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Terminal {
        let command = format!("kill -s {name} {}", self.process_id());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
        self
    }

    /// Waits for the end of the program, and returns its exit status.
    #[track_caller]
    pub fn exit_status(&mut self) -> u32 {
        let deadline = Instant::now() + MAX_WAIT;
        loop {
            assert!(Instant::now() < deadline, "it does not end:\n{}", self.screen().contents());
            if let Some(status) = self.child.try_wait().unwrap() {
                // The output ends once the last of it is read.
                while self.receive(MAX_WAIT) {}
                self.show(self.unread.len());
                return status.exit_code();
            }
            self.receive(Duration::from_millis(20));
        }
    }

    /// Whether the terminal is as it was before the program.
    pub fn is_restored(&self) -> bool {
        let screen = self.screen();
        let modes = [screen.alternate_screen(), screen.hide_cursor(), screen.bracketed_paste()];
        modes == [false; 3]
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && settings(&*self.master) == self.settings_before
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal("KILL");
            let _ = self.child.wait();
        }
    }
}
