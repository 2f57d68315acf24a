//! The real terminal: takes it over, hears its events, and always gives it back.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::event::{Event, KeyCode, KeyEventKind, MouseEvent, MouseEventKind};
use crossterm::terminal::{
    self, BeginSynchronizedUpdate, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute, queue, style};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use super::keymap::Key;
use super::surface::Surface;

/// Keys typed during long work wait for its end, up to this many.
const MAX_TYPED_AHEAD: usize = 64;

pub enum Message {
    Event(Event),
    /// A signal asks the process to end.
    Signal(i32),
    Broken(io::Error),
}

pub struct Terminal {
    /// Its own drop prints where it cannot show the cursor, which panics after a hang-up.
    screen: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    messages: Receiver<Message>,
    waiting: VecDeque<Message>,
}

/// Asks the terminal for its background. One that does not answer counts as dark.
pub fn is_light() -> bool {
    let mut options = terminal_colorsaurus::QueryOptions::default();
    options.timeout = Duration::from_millis(200);
    match terminal_colorsaurus::theme_mode(options) {
        Ok(mode) => mode == terminal_colorsaurus::ThemeMode::Light,
        Err(_) => std::env::var("COLORFGBG")
            .is_ok_and(|colours| colours.ends_with(";15") || colours.ends_with(";7")),
    }
}

/// After a hang-up each part fails, and there is nothing left to restore.
fn restore() {
    if terminal::is_raw_mode_enabled().unwrap_or(true) {
        let _ = execute!(
            io::stdout(),
            EndSynchronizedUpdate,
            style::ResetColor,
            DisableMouseCapture,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT])?;
    std::thread::spawn(move || {
        signals.forever().try_for_each(|signal| sender.send(Message::Signal(signal))).is_ok()
    });
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(_: Sender<Message>) -> io::Result<()> {
    Ok(())
}

/// Reads on a thread of its own, since crossterm never returns from a read after a hang-up.
fn forward_events(sender: Sender<Message>) {
    std::thread::spawn(move || {
        loop {
            let message = match event::read() {
                Ok(Event::Key(key)) if key.kind == KeyEventKind::Release => continue,
                Ok(Event::Mouse(MouseEvent { kind: MouseEventKind::Moved, .. })) => continue,
                Ok(event) => Message::Event(event),
                Err(error) => Message::Broken(error),
            };
            let is_last = matches!(message, Message::Broken(_));
            if sender.send(message).is_err() || is_last {
                return;
            }
        }
    });
}

/// Holds back the signals that would end the process, from before anything touches the terminal.
pub struct Mailbox(Sender<Message>, Receiver<Message>);

impl Mailbox {
    pub fn open() -> io::Result<Mailbox> {
        let (sender, messages) = mpsc::channel();
        forward_signals(sender.clone())?;
        Ok(Mailbox(sender, messages))
    }
}

impl Terminal {
    pub fn take_over(Mailbox(sender, messages): Mailbox) -> io::Result<Terminal> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        // The theme has the say on colour: it follows NO_COLOR unless the user names one.
        style::force_color_output(true);
        let screen =
            ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let taken = Terminal { screen: ManuallyDrop::new(screen), messages, waiting: VecDeque::new() };
        terminal::enable_raw_mode()?;
        execute!(
            io::stdout(),
            EnterAlternateScreen,
            terminal::Clear(terminal::ClearType::All),
            EnableMouseCapture,
            EnableBracketedPaste
        )?;
        // crossterm listens for a resize only from its first poll, which must come before the first frame.
        event::poll(Duration::ZERO)?;
        forward_events(sender);
        Ok(taken)
    }

    pub fn draw(&mut self, paint: &mut dyn FnMut(&mut Frame)) -> io::Result<()> {
        queue!(self.screen.backend_mut(), BeginSynchronizedUpdate)?;
        self.screen.draw(paint)?;
        execute!(self.screen.backend_mut(), EndSynchronizedUpdate)
    }

    pub fn next(&mut self, timeout: Duration) -> Option<Message> {
        self.waiting.pop_front().or_else(|| self.messages.recv_timeout(timeout).ok())
    }
}

impl Surface for Terminal {
    fn show(&mut self, paint: &mut dyn FnMut(&mut Frame)) {
        if let Err(error) = self.draw(paint) {
            self.waiting.push_front(Message::Broken(error));
        }
    }

    fn is_interrupted(&mut self) -> bool {
        let is_key = |message: &Message, wanted: &dyn Fn(Key) -> bool| matches!(message, Message::Event(Event::Key(key)) if wanted(Key::from(*key)));
        self.waiting.extend(self.messages.try_iter());
        let ends = |message: &Message| {
            !matches!(message, Message::Event(_)) || is_key(message, &|key| key.code == KeyCode::Char('q'))
        };
        let pauses =
            |message: &Message| is_key(message, &|key| key.is_cancel() || key.code == KeyCode::Char(' '));
        let Some(index) = self.waiting.iter().position(|message| ends(message) || pauses(message)) else {
            self.waiting.truncate(MAX_TYPED_AHEAD);
            return false;
        };
        // What was typed before the pause was meant for a run that would end by itself.
        self.waiting.drain(..index + usize::from(pauses(&self.waiting[index])));
        true
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}
