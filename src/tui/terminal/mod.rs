//! The real terminal: takes it over, hears its events, shares it with the shell, and always gives it back.

mod bursts;
#[cfg(any(windows, test))]
mod console_keys;
#[cfg(unix)]
mod decode;
mod message;
mod modes;
#[cfg(unix)]
mod sequences;
#[cfg(all(test, unix))]
mod tests;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
mod writer;

use std::collections::VecDeque;
use std::io;
use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{Event, KeyCode};
use crossterm::terminal::{BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate};
use crossterm::{execute, queue, style};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use super::capabilities::TerminalCapabilities;
use super::keymap::Key;
use super::surface::{NoJobControl, Surface};
pub use message::Message;
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;
use writer::FrameWriter;

/// Keys typed during long work wait for its end, up to this many.
const MAX_TYPED_AHEAD: usize = 64;
/// How long the first frame waits to learn the background. A later answer changes the theme.
const BACKGROUND_WAIT: Duration = Duration::from_millis(200);
/// The longest wait for a signal that is known to be on its way.
#[cfg(unix)]
const SIGNAL_WAIT: Duration = Duration::from_secs(5);
/// Undoes what stray output may have left: another character set, a scrolling region, attributes.
const RESET_DRAWING: &str = "\x1b(B\x0f\x1b[r\x1b[m";

/// Holds back the signals that would end the process, from before anything touches the terminal.
pub struct Mailbox {
    sender: Sender<Message>,
    messages: Receiver<Message>,
}

impl Mailbox {
    pub fn open() -> io::Result<Mailbox> {
        let (sender, messages) = mpsc::channel();
        system::forward_signals(sender.clone())?;
        Ok(Mailbox { sender, messages })
    }
}

/// What is known of the terminal, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Condition {
    ShowsLastFrame,
    /// It may show anything, so the next frame is drawn whole.
    Garbled,
    /// The shell has had it, so it must be taken over again.
    Lent,
}

pub struct Terminal {
    /// Its own drop prints where it cannot show the cursor, which panics after a hang-up.
    screen: ManuallyDrop<ratatui::Terminal<CrosstermBackend<FrameWriter>>>,
    messages: Receiver<Message>,
    waiting: VecDeque<Message>,
    condition: Condition,
}

impl Terminal {
    /// If it `asks_background`, the answer comes as a message.
    pub fn take_over(
        mailbox: Mailbox,
        capabilities: TerminalCapabilities,
        asks_background: bool,
    ) -> io::Result<Terminal> {
        modes::restore_on_panic();
        // The theme has the say on colour: it follows NO_COLOR unless the user names one.
        style::force_color_output(true);
        let screen = ratatui::Terminal::new(CrosstermBackend::new(FrameWriter::new(capabilities)))?;
        let mut terminal = Terminal {
            screen: ManuallyDrop::new(screen),
            messages: mailbox.messages,
            waiting: VecDeque::new(),
            condition: Condition::Garbled,
        };
        modes::enter()?;
        system::forward_input(mailbox.sender, capabilities.charset, asks_background)?;
        if asks_background {
            terminal.wait_for(BACKGROUND_WAIT, |message| matches!(message, Message::Answered));
        }
        Ok(terminal)
    }

    /// Waits for one message, and keeps the others for later.
    fn wait_for(&mut self, timeout: Duration, is_awaited: fn(&Message) -> bool) {
        let deadline = Instant::now() + timeout;
        while let Ok(message) = self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            && !is_awaited(&message)
        {
            self.waiting.push_back(message);
        }
    }

    /// Whether a frame is due though the screen has not changed.
    pub fn needs_frame(&self) -> bool {
        self.condition != Condition::ShowsLastFrame
    }

    /// Draws nothing while the job is in the background.
    pub fn draw(&mut self, paint: &mut dyn FnMut(&mut Frame)) -> io::Result<()> {
        if self.condition == Condition::Lent {
            if system::is_in_background() {
                return Ok(());
            }
            modes::enter()?;
        }
        queue!(self.screen.backend_mut(), BeginSynchronizedUpdate)?;
        if std::mem::replace(&mut self.condition, Condition::ShowsLastFrame) != Condition::ShowsLastFrame {
            // ratatui's own `clear` asks the terminal where the cursor is, and would wait for the reply.
            queue!(self.screen.backend_mut(), style::Print(RESET_DRAWING), Clear(ClearType::All))?;
            self.screen.swap_buffers();
        }
        self.screen.draw(paint)?;
        execute!(self.screen.backend_mut(), EndSynchronizedUpdate)
    }

    pub fn next(&mut self, timeout: Duration) -> Option<Message> {
        self.waiting.pop_front().or_else(|| self.messages.recv_timeout(timeout).ok())
    }

    /// Makes these the next messages.
    pub fn put_back(&mut self, messages: Vec<Message>) {
        messages.into_iter().rev().for_each(|message| self.waiting.push_front(message));
    }

    /// Has a failure end the event loop, where the caller has no way to.
    fn report(&mut self, result: io::Result<()>) {
        if let Err(error) = result {
            self.waiting.push_front(Message::Broken(error));
        }
    }

    /// Gives the terminal back and stops the process. The first frame after `fg` takes it over again.
    #[cfg(unix)]
    pub fn stop(&mut self) {
        modes::restore();
        self.report(system::stop());
        self.wait_for(SIGNAL_WAIT, |message| matches!(message, Message::Continued));
        self.resume();
    }

    #[cfg(unix)]
    pub fn resume(&mut self) {
        self.condition = Condition::Lent;
    }
}

/// The signal that an error of the terminal stands for, if it is because the terminal has closed.
pub fn hang_up() -> Option<u8> {
    #[cfg(unix)]
    return system::is_hung_up().then_some(signal_hook::consts::SIGHUP as u8);
    #[cfg(not(unix))]
    None
}

/// What a message means to long work.
#[derive(PartialEq, Eq)]
enum Urgency {
    /// It can wait for the end.
    None,
    /// It asks for a pause and nothing more.
    Pause,
    /// It pauses the work, and is then acted on.
    ActNow,
}

fn urgency(message: &Message) -> Urgency {
    match message {
        Message::Event(Event::Key(event)) => {
            let key = Key::from(*event).as_latin();
            match key.code {
                _ if key.is_cancel() => Urgency::Pause,
                KeyCode::Char(' ') => Urgency::Pause,
                KeyCode::Char('q' | 'Q') => Urgency::ActNow,
                _ if key == Key::SUSPEND => Urgency::ActNow,
                _ => Urgency::None,
            }
        }
        Message::Broken(_) => Urgency::ActNow,
        #[cfg(unix)]
        Message::Ended { .. } | Message::Stop | Message::Continued => Urgency::ActNow,
        _ => Urgency::None,
    }
}

impl Surface for Terminal {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame)) {
        let drawn = self.draw(paint);
        self.report(drawn);
    }

    fn is_interrupted(&mut self) -> bool {
        self.waiting.extend(self.messages.try_iter());
        let Some(index) = self.waiting.iter().position(|message| urgency(message) != Urgency::None) else {
            self.waiting.truncate(MAX_TYPED_AHEAD);
            return false;
        };
        // What was typed before the pause was meant for a run that would end by itself.
        self.waiting.drain(..index + usize::from(urgency(&self.waiting[index]) == Urgency::Pause));
        true
    }

    fn redraw(&mut self) {
        self.condition = self.condition.max(Condition::Garbled);
    }

    #[cfg(unix)]
    fn suspend(&mut self) -> Result<(), NoJobControl> {
        if !system::has_job_control() {
            return Err(NoJobControl);
        }
        // The shell takes the terminal as soon as the first process of the job stops.
        modes::restore();
        self.report(system::ask_job_to_stop());
        self.wait_for(SIGNAL_WAIT, |message| matches!(message, Message::Stop));
        self.stop();
        Ok(())
    }

    #[cfg(not(unix))]
    fn suspend(&mut self) -> Result<(), NoJobControl> {
        Err(NoJobControl)
    }

    fn copy(&mut self, text: &str) {
        // The editor has the text anyway, so a console that cannot take it loses nothing.
        let _ = execute!(self.screen.backend_mut(), CopyToClipboard::to_clipboard_from(text));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        modes::restore();
    }
}
