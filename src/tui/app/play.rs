//! Plays the program by itself, forwards or backwards.

use std::time::{Duration, Instant};

use super::{App, Context};
use crate::timeline::stop::Stop;
use crate::tui::keymap::Action;

/// The name of each speed, the milliseconds between moves, and the lines in a move; none for no limit.
const SPEEDS: [(&str, u64, Option<u32>); 9] = [
    ("a step in 2 s", 2000, Some(1)),
    ("1 step/s", 1000, Some(1)),
    ("2 steps/s", 500, Some(1)),
    ("4 steps/s", 250, Some(1)),
    ("10 steps/s", 100, Some(1)),
    ("25 steps/s", 40, Some(1)),
    ("250 steps/s", 40, Some(10)),
    ("10,000 steps/s", 40, Some(400)),
    ("full speed", 0, None),
];

pub struct Player {
    speed: usize,
    backwards: bool,
    /// When the next move is due, while it plays.
    due: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { speed: 2, backwards: false, due: None }
    }
}

impl App {
    pub fn start_play(&mut self, backwards: bool) {
        (self.player.backwards, self.player.due) = (backwards, Some(Instant::now()));
        self.view.playing =
            Some(format!("playing {} {}", if backwards { "◀" } else { "▶" }, SPEEDS[self.player.speed].0));
    }

    pub fn stop_play(&mut self) {
        (self.player.due, self.view.playing) = (None, None);
    }

    /// When the next move is due, unless play is off or held up.
    pub fn play_due(&self) -> Option<Instant> {
        self.player.due.filter(|_| self.modal.is_none() && !self.editing)
    }

    pub fn change_speed(&mut self, faster: bool) {
        self.player.speed =
            self.player.speed.saturating_add_signed(if faster { 1 } else { -1 }).min(SPEEDS.len() - 1);
        match self.player.due {
            Some(_) => self.start_play(self.player.backwards),
            None => self.view.say(format!("Space plays at {}", SPEEDS[self.player.speed].0)),
        }
    }

    /// While it plays, the step keys turn it round, and whatever else moves the run pauses it.
    /// Returns whether the key is used up.
    pub fn steer_play(&mut self, name: &str, action: Option<Action>) -> bool {
        match (action, name) {
            _ if self.player.due.is_none() => return false,
            (None, "step" | "back") => self.start_play(name == "back"),
            (Some(Action::Play | Action::Cancel), _) => self.stop_play(),
            (
                None
                | Some(
                    Action::Edit
                    | Action::Why
                    | Action::Prompt
                    | Action::Goto
                    | Action::Choose
                    | Action::PageUp
                    | Action::PageDown,
                ),
                _,
            ) => {
                self.stop_play();
                return false;
            }
            _ => return false,
        }
        true
    }

    /// Makes the move that is due, if one is.
    pub fn play(&mut self, now: Instant, context: &mut Context) -> bool {
        if self.play_due().is_none_or(|due| now < due) {
            return false;
        }
        let (_, pause, lines) = SPEEDS[self.player.speed];
        self.player.due = Some(now + Duration::from_millis(pause));
        let command = match (lines, self.player.backwards) {
            (Some(lines), false) => format!("step {lines}"),
            (Some(lines), true) => format!("back {lines}"),
            (None, false) => "continue".into(),
            (None, true) => "reverse-continue".into(),
        };
        self.execute(&command, context);
        self.stop_play_unless_arrived();
        true
    }

    pub fn stop_play_unless_arrived(&mut self) {
        if *self.debugger.stop() != Stop::Arrived && !self.debugger.stop().wants_input() {
            self.stop_play();
        }
    }
}
