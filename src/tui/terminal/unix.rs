//! Reads a Unix terminal, hears signals, and takes part in the shell's job control.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use crossterm::event::Event;
use nix::sys::signal::{SigSet, Signal, killpg, raise};
use nix::unistd::{getpgrp, getsid, tcgetpgrp};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

use super::bursts;
use super::decode::Decoder;
use super::message::{Message, MessageSource};
use crate::tui::capabilities::LocaleCharset;

/// Asks for the background, and then for the device's attributes, which every terminal gives: an answer
/// to only the second says that there will be none to the first.
const BACKGROUND_QUERY: &[u8] = b"\x1b]11;?\x07\x1b[c";
/// How often a job in the background looks whether the terminal is its own again.
const RETRY_PAUSE: Duration = Duration::from_millis(50);

pub fn forward_signals(sender: Sender<Message>) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH])?;
    let message = |signal| match signal {
        SIGTSTP => Message::Stop,
        SIGCONT => Message::Continued,
        SIGWINCH => {
            let (columns, rows) = crossterm::terminal::size().unwrap_or_default();
            Message::Event(Event::Resize(columns, rows))
        }
        _ => Message::Ended { signal: signal as u8 },
    };
    thread::spawn(move || signals.forever().try_for_each(|signal| sender.send(message(signal))));
    Ok(())
}

/// Passes on each read, until the terminal is gone.
fn read_terminal(sender: &Sender<Vec<u8>>) {
    // In the background a read now fails, where it would have stopped the process, deaf to `kill`.
    let _ = SigSet::from(Signal::SIGTTIN).thread_block();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match io::stdin().read(&mut buffer) {
            Ok(length @ 1..) if sender.send(buffer[..length].to_vec()).is_err() => return,
            Ok(1..) => {}
            Err(error) if matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => {
                thread::sleep(Duration::from_millis(5));
            }
            _ if tcgetpgrp(io::stdin()).is_ok() && !is_hung_up() => thread::sleep(RETRY_PAUSE),
            _ => return,
        }
    }
}

struct Input {
    reads: Receiver<Vec<u8>>,
    decoder: Decoder,
}

impl MessageSource for Input {
    fn next(&mut self, timeout: Option<Duration>) -> Option<Message> {
        while self.decoder.messages.is_empty() {
            match self.reads.recv_timeout(self.decoder.timeout().or(timeout).unwrap_or(Duration::MAX)) {
                Ok(bytes) => self.decoder.feed(&bytes),
                Err(RecvTimeoutError::Timeout) if self.decoder.timeout().is_some() => self.decoder.time_out(),
                Err(_) => return None,
            }
        }
        self.decoder.messages.pop_front()
    }
}

pub fn forward_input(
    sender: Sender<Message>,
    charset: LocaleCharset,
    asks_background: bool,
) -> io::Result<()> {
    if asks_background {
        io::stdout().write_all(BACKGROUND_QUERY)?;
        io::stdout().flush()?;
    }
    let (read_sender, reads) = mpsc::channel();
    thread::spawn(move || read_terminal(&read_sender));
    thread::spawn(move || {
        bursts::forward(Input { reads, decoder: Decoder::new(charset) }, &sender)?;
        // The signal itself goes to the shell, which may not pass it on.
        sender.send(Message::Ended { signal: SIGHUP as u8 })
    });
    Ok(())
}

pub fn is_hung_up() -> bool {
    !io::stdin().is_terminal()
}

/// Whether the shell has the terminal, or has given it to another job.
pub fn is_in_background() -> bool {
    tcgetpgrp(io::stdin()).is_ok_and(|group| group != getpgrp())
}

/// Without job control, as under `ssh -t` or `xterm -e`, nobody could continue a stopped process.
pub fn has_job_control() -> bool {
    getsid(None).is_ok_and(|session| session != getpgrp())
}

/// Does what Ctrl-Z does in a terminal's usual mode, so that a script that started us stops too.
pub fn ask_job_to_stop() -> io::Result<()> {
    Ok(killpg(getpgrp(), Signal::SIGTSTP)?)
}

/// Returns when the process is continued.
pub fn stop() -> io::Result<()> {
    Ok(raise(Signal::SIGSTOP)?)
}
