//! Goes through a lesson. A slide is shown by running all commands up to it afresh, so it looks the same
//! from either direction and after any exploring.

use std::sync::Arc;

use super::status::Caption;
use super::view::Pane;
use crate::backend::{Debugger, Program};
use crate::teaching::lesson::Lesson;

/// Tells whether the user has moved or changed the run.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Position {
    step: u64,
    revision: u64,
}

impl Position {
    fn of(debugger: &Debugger) -> Position {
        Position { step: debugger.steps(), revision: debugger.revision() }
    }
}

/// How to show a slide.
pub struct Turn {
    /// The lesson's own program, at its start.
    pub debugger: Debugger,
    /// The commands of the slides before this one.
    pub earlier_commands: Vec<String>,
    pub commands: Vec<String>,
    /// The last pane that any slide up to this one asked for.
    pub latest_pane: Option<Pane>,
    pub asks: bool,
    pub is_past_end: bool,
    /// The user had been exploring, and is back at the same slide.
    pub is_return: bool,
}

pub struct Presenter {
    lesson: Lesson,
    slide: usize,
    /// The program as it was at the first slide, whatever the user has edited since.
    program: Option<Arc<Program>>,
    /// Where the slide left the run.
    left_at: Option<Position>,
}

impl Presenter {
    pub fn new(lesson: Lesson) -> Presenter {
        Presenter { lesson, slide: 0, program: None, left_at: None }
    }

    pub fn title(&self) -> &str {
        &self.lesson.title
    }

    /// The pane that the present slide asks for.
    pub fn pane(&self) -> Option<Pane> {
        self.lesson.slides[self.slide].pane
    }

    pub fn has_started(&self) -> bool {
        self.program.is_some()
    }

    pub fn caption(&self) -> Option<Caption> {
        let slides = &self.lesson.slides;
        self.has_started().then(|| Caption {
            number: format!("{}/{}", self.slide + 1, slides.len()),
            text: slides[self.slide].caption.clone(),
        })
    }

    /// Goes `by` slides on. Where the user has explored, it first comes back to the present one.
    pub fn turn(&mut self, by: isize, debugger: &Debugger) -> Turn {
        let program = self.program.get_or_insert_with(|| debugger.program().clone()).clone();
        let is_return = self.left_at.is_some_and(|left_at| left_at != Position::of(debugger));
        let wanted = self.slide.saturating_add_signed(if is_return { 0 } else { by });
        self.slide = wanted.min(self.lesson.slides.len() - 1);
        let slides = &self.lesson.slides[..=self.slide];
        let commands_of = |slides: std::ops::Range<usize>| {
            let commands = self.lesson.slides[slides].iter().flat_map(|slide| &slide.commands);
            commands.map(|command| command.text.clone()).collect()
        };
        Turn {
            debugger: Debugger::lenient(program, self.lesson.setup.clone()),
            earlier_commands: commands_of(0..self.slide),
            commands: commands_of(self.slide..self.slide + 1),
            asks: slides[self.slide].asks(),
            latest_pane: slides.iter().rev().find_map(|slide| slide.pane),
            is_past_end: wanted > self.slide,
            is_return,
        }
    }

    /// Notes where the slide's commands have left the run.
    pub fn arrive(&mut self, debugger: &Debugger) {
        self.left_at = Some(Position::of(debugger));
    }
}
