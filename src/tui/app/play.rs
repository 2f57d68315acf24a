//! Makes the moves that the player asks for.

use std::time::Instant;

use super::{App, Context};
use crate::backend::Stop;

impl App {
    /// When the next move is due, unless play is off or held up.
    pub fn play_due(&self) -> Option<Instant> {
        self.player.due().filter(|_| self.modal.is_none() && !self.editing)
    }

    pub(super) fn change_speed(&mut self, by: isize) {
        self.player.change_speed(by);
        if self.player.due().is_none() {
            self.view.say(format!("Space plays at {}", self.player.speed_name()));
        }
    }

    /// Makes the move that is due, if one is.
    pub(super) fn play(&mut self, now: Instant, context: &mut Context) -> bool {
        let Some(request) = self.player.take_move(now) else { return false };
        self.travel(request, context);
        self.stop_play_unless_arrived();
        true
    }

    pub(super) fn stop_play_unless_arrived(&mut self) {
        if *self.debugger.stop() != Stop::Arrived && !self.debugger.stop().wants_input() {
            self.player.stop();
        }
    }
}
