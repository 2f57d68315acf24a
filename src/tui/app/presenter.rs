//! Goes through a lesson. A slide is shown by running all commands up to it afresh, so it looks the same
//! from either direction and after any exploring.

use std::sync::Arc;

use super::{App, Context};
use crate::commands::lesson::Lesson;
use crate::commands::reply::Reply;
use crate::debugger::{Debugger, Setup};
use crate::machine::program::Program;
use crate::timeline::stop::Stop;
use crate::tui::view::Pane;

pub struct Presenter {
    lesson: Lesson,
    slide: usize,
    /// The program as the lesson has it, and the step and revision at which the slide left the run.
    shown: Option<(Arc<Program>, (u64, u64))>,
}

impl Presenter {
    pub fn new(lesson: Lesson) -> Presenter {
        Presenter { lesson, slide: 0, shown: None }
    }

    pub fn is_unshown(&self) -> bool {
        self.shown.is_none()
    }
}

fn position(debugger: &Debugger) -> (u64, u64) {
    (debugger.now().step(), debugger.revision())
}

impl App {
    /// Shows the slide `by` further on. Off the script, it first comes back to the present one.
    pub fn turn_slide(&mut self, by: isize, context: &mut Context) {
        let Some(mut presenter) = self.presenter.take() else { return };
        let (program, left_at) = presenter
            .shown
            .take()
            .unwrap_or_else(|| (self.debugger.program().clone(), position(&self.debugger)));
        let (slides, on_script) = (&presenter.lesson.slides, left_at == position(&self.debugger));
        let wanted = presenter.slide.saturating_add_signed(if on_script { by } else { 0 });
        presenter.slide = wanted.min(slides.len() - 1);
        self.debugger = Debugger::lenient(
            program.clone(),
            Setup { input: presenter.lesson.input.clone(), ..Setup::default() },
        );
        self.view.tallies = Default::default();
        self.editor.runs(&program);
        let (mut title, mut result) = ("", Ok(Reply::default()));
        'slides: for slide in &slides[..=presenter.slide] {
            result = Ok(Reply::default());
            for command in &slide.commands {
                title = command.get_ref();
                result = self.work(context, |debugger, monitor| debugger.execute(title, monitor));
                if result.is_err() || *self.debugger.stop() == Stop::Interrupted {
                    break 'slides;
                }
            }
        }
        self.view.scrolls = Default::default();
        self.follow_move();
        self.present(title, result, context);
        let pane = slides[..=presenter.slide].iter().rev().find_map(|slide| slide.pane);
        self.view.raised = pane.into_iter().collect();
        self.view.forward = slides[presenter.slide].pane.or(self.view.forward);
        (self.view.focus, self.view.zoomed) = (Pane::Source, false);
        self.view.caption = Some((
            format!("{}/{}", presenter.slide + 1, slides.len()),
            slides[presenter.slide].caption.clone(),
        ));
        if wanted >= slides.len() {
            self.view.say("That was the last slide. Explore with the keys, or quit with q.");
        } else if !on_script && self.editor.is_unsaved() {
            self.view.say("Back in the lesson, with its own program. Your edits wait in the editor.");
        } else if !on_script {
            self.view.say("Back in the lesson.");
        }
        presenter.shown = Some((program, position(&self.debugger)));
        self.presenter = Some(presenter);
    }
}
