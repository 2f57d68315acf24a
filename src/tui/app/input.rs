//! Gives the program the input that it asks for.

use super::{App, Context};
use crate::backend::{Direction, Event, Io, MachineState, Unit};
use crate::commands::reply::Failure;
use crate::commands::report;
use crate::support::printable::quoted;
use crate::tui::modal::prompt::Purpose;

/// Why the program cannot take this text, if it cannot.
fn objection(state: MachineState, text: &str) -> Option<String> {
    let program = state.program();
    let word = program.architecture().word;
    if state.reads_characters() {
        let wide = text.chars().find(|&character| !word.holds(u32::from(character).into()))?;
        return Some(format!("`{wide}` does not fit a cell; use characters with codes up to {}", word.max()));
    }
    let bad = text.split_whitespace().find(|text| program.parse_input(text).is_none());
    let problem = bad
        .map(|bad| format!("{} does not fit; ", quoted(bad)))
        .or_else(|| text.trim().is_empty().then(String::new))?;
    if program.io() == Io::Hex {
        return Some(format!("{problem}type a hex number of up to {} digits", word.bits().div_ceil(4)));
    }
    Some(format!("{problem}type a whole number from {}", word.range()))
}

impl App {
    /// Whether the next step reads input that is there already, so that a new answer takes its place.
    pub(super) fn has_answer_waiting(&self) -> bool {
        self.debugger.next_step().is_some_and(|next| next.had(Event::Input))
    }

    fn replace_answer(&mut self, text: &str, context: &mut Context) {
        match self.debugger.replace_input(text) {
            Ok(_) => {
                self.step(Direction::Forward, Unit::Instruction, context);
                self.view.say("With this answer the run goes another way from here.");
            }
            Err(error) => self.view.complain(Failure::from(error).message),
        }
    }

    /// Gives a line of input, or asks again where the program cannot take it.
    pub(super) fn submit_input(&mut self, text: &str, context: &mut Context) {
        match objection(self.debugger.state(), text) {
            Some(objection) => {
                let wanted = report::wanted_input(self.debugger.state());
                self.view.complain(format!("the program needs {wanted}: {objection}"));
                self.open_prompt(Purpose::Input, "");
            }
            None if self.has_answer_waiting() => self.replace_answer(&format!("{text}\n"), context),
            None => self.answer(Some(&format!("{text}\n")), context),
        }
    }

    pub(super) fn end_input(&mut self, last_text: &str, context: &mut Context) {
        if self.has_answer_waiting() {
            return self.view.complain(
                "the input goes on after this read; Enter replaces this answer, and r starts over",
            );
        } else if !last_text.is_empty() {
            self.debugger.give_input(last_text);
        }
        self.answer(None, context);
    }

    /// Gives input, or ends it, and finishes the move that asked for it.
    fn answer(&mut self, text: Option<&str>, context: &mut Context) {
        match text {
            Some(text) => _ = self.debugger.give_input(text),
            None => self.debugger.end_input(),
        }
        self.work(context, |debugger, monitor| debugger.resume(monitor));
        self.arrive(context);
        self.stop_play_unless_arrived();
    }
}
