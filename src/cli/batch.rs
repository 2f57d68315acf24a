//! Runs debugger commands and prints their replies, with the program's output between them.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::output::{self, Stdout};
use super::status::Status;
use crate::backend::{Cancelled, Debugger, Monitor, Progress};
use crate::commands;
use crate::commands::format::Displayed;
use crate::commands::reply::ReplyKind;
use crate::files::script;
use crate::support::ascii::stand_in;

/// Work that takes longer shows its progress, where standard error is a terminal.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

pub struct Transcript {
    stdout: Stdout,
    ascii: bool,
    displays: Vec<Displayed>,
    /// How much of the program's output is printed.
    shown: u64,
    /// Set by Ctrl-C, where the prompt asks for that.
    pub interrupted: Arc<AtomicBool>,
    quiet_since: Instant,
    progress: Option<ProgressBar>,
    broken: Option<io::Error>,
}

impl Transcript {
    pub fn new(ascii: bool) -> Transcript {
        Transcript {
            ascii,
            stdout: Stdout::new(),
            displays: Vec::new(),
            shown: 0,
            interrupted: Arc::default(),
            quiet_since: Instant::now(),
            progress: None,
            broken: None,
        }
    }

    /// Returns the exit status where the command quits or fails. `place` says where it was written.
    pub fn execute(
        &mut self,
        debugger: &mut Debugger,
        command: &str,
        place: &str,
    ) -> io::Result<Option<Status>> {
        self.interrupted.store(false, Ordering::Relaxed);
        self.quiet_since = Instant::now();
        let mut displays = std::mem::take(&mut self.displays);
        let reply = commands::execute(debugger, &mut displays, command, self).and_then(script::save);
        self.displays = displays;
        self.hide_progress();
        self.broken.take().map_or(Ok(()), Err)?;
        self.show_output(debugger)?;
        self.stdout.end_line()?;
        let is_exact = !self.ascii || reply.as_ref().is_ok_and(|reply| reply.kind == ReplyKind::Json);
        for line in reply.iter().flat_map(|reply| reply.printable_lines()) {
            self.stdout.line(&if is_exact { line } else { line.chars().map(stand_in).collect() })?;
        }
        self.stdout.finish()?;
        self.stdout.check_reader()?;
        Ok(match reply {
            Ok(reply) => (reply.kind == ReplyKind::Quit).then_some(Status::Success),
            Err(failure) => {
                output::tell("error", &format!("{place}{failure}"));
                Some(Status::Failure)
            }
        })
    }

    fn hide_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
    }

    fn show_output(&mut self, debugger: &Debugger) -> io::Result<()> {
        let fresh =
            debugger.output_since(std::mem::replace(&mut self.shown, debugger.state().counters().printed));
        if !fresh.is_empty() {
            self.hide_progress();
            self.quiet_since = Instant::now();
        }
        self.stdout.program_output(fresh)
    }
}

impl Monitor for Transcript {
    fn pulse(&mut self, debugger: &Debugger, progress: Progress) -> Result<(), Cancelled> {
        self.broken = self.show_output(debugger).err();
        if self.quiet_since.elapsed() > PROGRESS_DELAY {
            let bar = self.progress.get_or_insert_with(ProgressBar::new_spinner);
            bar.set_message(format!("{progress}; Ctrl-C stops"));
        }
        let must_stop = self.broken.is_some() || self.interrupted.load(Ordering::Relaxed);
        if must_stop { Err(Cancelled) } else { Ok(()) }
    }
}
