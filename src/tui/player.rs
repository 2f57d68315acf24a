//! Plays the program by itself: says which move is due when.

use std::time::{Duration, Instant};

use super::keymap::Action;
use crate::backend::{Direction, Move, Unit};

struct Speed {
    name: &'static str,
    /// The time between two moves.
    pause: Duration,
    /// The lines in a move; none for no limit.
    lines: Option<u64>,
}

const fn speed(name: &'static str, milliseconds: u64, lines: Option<u64>) -> Speed {
    Speed { name, pause: Duration::from_millis(milliseconds), lines }
}

const SPEEDS: [Speed; 9] = [
    speed("a step in 2 s", 2000, Some(1)),
    speed("1 step/s", 1000, Some(1)),
    speed("2 steps/s", 500, Some(1)),
    speed("4 steps/s", 250, Some(1)),
    speed("10 steps/s", 100, Some(1)),
    speed("25 steps/s", 40, Some(1)),
    speed("250 steps/s", 40, Some(10)),
    speed("10,000 steps/s", 40, Some(400)),
    speed("full speed", 0, None),
];

pub struct Player {
    speed: usize,
    direction: Direction,
    /// When the next move is due, while it plays.
    due: Option<Instant>,
}

impl Default for Player {
    fn default() -> Player {
        Player { speed: 2, direction: Direction::Forward, due: None }
    }
}

impl Player {
    pub fn start(&mut self, direction: Direction) {
        self.direction = direction;
        self.due = Some(Instant::now());
    }

    pub fn stop(&mut self) {
        self.due = None;
    }

    /// When the next move is due, while it plays.
    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub fn speed_name(&self) -> &'static str {
        SPEEDS[self.speed].name
    }

    /// What the header says, while it plays.
    pub fn status(&self) -> Option<String> {
        let arrow = if self.direction == Direction::Backward { "◀" } else { "▶" };
        self.due.map(|_| format!("playing {arrow} {}", self.speed_name()))
    }

    /// Goes `by` speeds up, or down, from the next move on.
    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len() - 1);
        self.due = self.due.map(|_| Instant::now());
    }

    /// While it plays, the step keys turn it round, and whatever else moves the run pauses it.
    /// Returns whether the key is used up.
    /// `action` is none for a command of the user's own.
    pub fn steer(&mut self, action: Option<Action>) -> bool {
        use Action::*;
        match action {
            _ if self.due.is_none() => return false,
            Some(Step(direction, Unit::Line)) => self.start(direction),
            Some(Play(Direction::Forward) | Cancel) => self.stop(),
            None
            | Some(Step(..) | Run(_) | ToOverflow(_) | ToStart | ToEnd | Restart | Retrace | Quit)
            | Some(Edit | Why | Prompt | Goto | Choose | Page(_)) => {
                self.stop();
                return false;
            }
            _ => return false,
        }
        true
    }

    /// The move that is due at `now`, if one is.
    pub fn take_move(&mut self, now: Instant) -> Option<Move> {
        self.due.filter(|&due| due <= now)?;
        let speed = &SPEEDS[self.speed];
        self.due = Some(now + speed.pause);
        Some(
            speed.lines.map_or(Move::run(self.direction), |lines| {
                Move::step(self.direction, Unit::Line).times(lines)
            }),
        )
    }
}
