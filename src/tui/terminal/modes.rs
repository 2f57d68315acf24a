//! Switches the terminal to the full screen and back.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};

/// Global, since the report of a panic must know it too.
static IS_ENTERED: AtomicBool = AtomicBool::new(false);

/// Also sets the modes again, where another program may have changed them.
pub fn enter() -> io::Result<()> {
    let was_entered = IS_ENTERED.swap(true, Ordering::SeqCst);
    if was_entered {
        // crossterm does nothing while it believes that raw mode is on.
        terminal::disable_raw_mode()?;
    }
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // The classic Windows console has no such mode, and its pastes are known as bursts.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each part is tried whatever became of the others. After a hang-up they all fail, and that is no loss.
pub fn restore() {
    if IS_ENTERED.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), EndSynchronizedUpdate, style::ResetColor, DisableMouseCapture);
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

/// A panic's report must land on the usual screen, where it stays to be read.
pub fn restore_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        restore();
        report(panic);
    }));
}
