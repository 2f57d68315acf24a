//! Starts and ends practice, and takes the keys while it lasts.

use crossterm::event::KeyCode;

use super::{App, Context, Modal};
use crate::backend::{Direction, Stop};
use crate::teaching::practice::{Answer, Attempt, Question, wording};
use crate::tui::appearance::theme::Role;
use crate::tui::keymap::{self, Action, Key};
use crate::tui::modal::sheet::Sheet;
use crate::tui::practice::{Outcome, Practice, Scope};
use crate::tui::view::Pane;

/// Whether an action leaves the run where it is, and shows nothing of its future.
fn only_looks(action: Action) -> bool {
    use Action::*;
    matches!(action, Row(_) | Column(_) | Action::Pane(_) | Zoom | Base | Theme | Help | Save)
}

impl App {
    pub(super) fn start_practice(&mut self) {
        self.player.stop();
        if self.debugger.is_halted() {
            self.view.say("the program has halted, so there is nothing to predict; go back first");
        } else {
            // The charts would give the answers away.
            self.view.charts = Default::default();
            self.view.focus_on(Pane::Source);
            self.practice = Some(Practice::new(Scope::Run));
        }
    }

    /// Returns whether the practice has dealt with the key.
    pub(super) fn practice_key(&mut self, key: Key, context: &mut Context) -> bool {
        // `y` and `n` answer at once, and the rest of `yes` or `no` must not answer again.
        let typed = if key.code == KeyCode::Enter { Some('\n') } else { key.code.as_char() };
        let rest = std::mem::take(&mut self.rest_of_answer);
        if let Some(rest) = typed.and_then(|typed| rest.strip_prefix(typed.to_ascii_lowercase())) {
            self.rest_of_answer = rest;
            return true;
        }
        let Some(practice) = &mut self.practice else { return false };
        let scope = practice.scope;
        let question = Question::next(&self.debugger);
        if key.code == KeyCode::Enter && !rest.is_empty() && question.is_some() {
            return true;
        }
        let name = context.appearance.keymap.lookup(key).unwrap_or("");
        let action = keymap::action_named(name);
        let steps = matches!(name, "step" | "stepi");
        let is_key = matches!(action, Some(Action::Base | Action::Zoom | Action::Quit))
            || (!name.is_empty() && typed.is_some_and(|typed| !typed.is_alphanumeric() && typed != '-'));
        let outcome = question.as_ref().map_or(Outcome::Pass, |question| practice.key(key, is_key, question));
        if let (Outcome::Answered(Answer::Taken(is_yes)), KeyCode::Char(_)) = (&outcome, key.code) {
            self.rest_of_answer = if *is_yes { "es\n" } else { "o\n" };
        }
        match (outcome, question) {
            (Outcome::Typed, _) => {}
            (Outcome::Refused(advice), _) => self.view.say(advice),
            (Outcome::Answered(answer), Some(question)) => self.reveal(question, Some(answer), context),
            (_, Some(question)) if steps => self.reveal(question, None, context),
            (_, None)
                if steps || matches!(action, Some(Action::Choose | Action::Play(Direction::Forward))) =>
            {
                self.go_on(context)
            }
            _ if action.is_some_and(only_looks) => return false,
            _ if action == Some(Action::Cancel) && self.view.zoomed => return false,
            // A teacher is free to do anything, and the question goes away.
            _ if scope == Scope::Slide && !name.is_empty() => {
                self.practice = None;
                return false;
            }
            _ if name == "quit" && (key.control || practice.quiz.asked() == 0) => return false,
            _ if name == "quit" || action == Some(Action::Cancel) => self.end_practice(),
            (_, None) if name.is_empty() => {
                self.view.say("there is nothing to predict in this step; Enter goes on")
            }
            (_, Some(question)) if name.is_empty() => self.view.say(question.wanted().to_string()),
            _ => self.view.say("that key waits until the practice is over; Esc ends it"),
        }
        true
    }

    fn reveal(&mut self, question: Question, given: Option<Answer>, context: &mut Context) {
        let attempt = Attempt { question, given };
        let for_slide = self.practice.take_if(|practice| practice.scope == Scope::Slide).is_some();
        if let Some(practice) = &mut self.practice {
            practice.record(attempt.clone());
        }
        self.execute("stepi", context);
        if for_slide && let Some(presenter) = &mut self.presenter {
            presenter.arrive(&self.debugger);
            let role = if attempt.is_right() { Role::Good } else { Role::Warning };
            self.view.notify(role, wording::verdict(&attempt));
        }
    }

    /// Takes a step that has no question. Where there is no step to take, the practice is over.
    fn go_on(&mut self, context: &mut Context) {
        match self.debugger.preview() {
            Err(Stop::Halted | Stop::Fault(_)) => self.end_practice(),
            _ => _ = self.execute("stepi", context),
        }
    }

    fn end_practice(&mut self) {
        let Some(Practice { quiz, .. }) = self.practice.take() else { return };
        if quiz.asked() > 0 {
            self.modal =
                Some(Modal::Sheet(Sheet::new("Practice", wording::summary(self.debugger.program(), &quiz))));
        }
    }
}
