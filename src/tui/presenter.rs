//! Goes through a lesson. A slide is shown by running all commands up to it afresh, so it looks the same
//! from either direction and after any exploring.

use std::sync::Arc;

use super::status::Caption;
use crate::backend::{Debugger, Program};
use crate::teaching::lesson::{Lesson, Slide};

/// Where a turn has led.
#[derive(Clone, Copy)]
pub enum Turn {
    Slide,
    /// The last slide showed already.
    PastEnd,
    /// The user had been exploring, and is back at the same slide.
    Return,
}

pub struct Presenter {
    lesson: Lesson,
    slide: usize,
    /// The program as it was at the first slide, whatever the user has edited since.
    program: Option<Arc<Program>>,
    /// The step and the revision that the slide left the run at.
    left_at: Option<(u64, u64)>,
}

impl Presenter {
    pub fn new(lesson: Lesson) -> Presenter {
        Presenter { lesson, slide: 0, program: None, left_at: None }
    }

    pub fn title(&self) -> &str {
        &self.lesson.title
    }

    /// The slides before the present one, and that one.
    pub fn slides(&self) -> (&[Slide], &Slide) {
        (&self.lesson.slides[..self.slide], &self.lesson.slides[self.slide])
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

    /// Goes `by` slides on, and puts the lesson's own program at its start in `debugger`. Where the user has moved
    /// or changed the run, it first comes back to the present slide.
    pub fn turn(&mut self, by: isize, debugger: &mut Debugger) -> Turn {
        let program = self.program.get_or_insert_with(|| debugger.program().clone()).clone();
        let has_explored =
            self.left_at.is_some_and(|left_at| left_at != (debugger.steps(), debugger.revision()));
        *debugger = Debugger::lenient(program, self.lesson.setup.clone());
        if has_explored {
            return Turn::Return;
        }
        let wanted = self.slide.saturating_add_signed(by);
        self.slide = wanted.min(self.lesson.slides.len() - 1);
        if wanted > self.slide { Turn::PastEnd } else { Turn::Slide }
    }

    /// Notes where the slide's commands have left the run.
    pub fn arrive(&mut self, debugger: &Debugger) {
        self.left_at = Some((debugger.steps(), debugger.revision()));
    }
}
