//! The debugger and editor at work on one program: their state, and where each event goes.

mod actions;
mod commands;
mod draft;
mod editing;
pub mod editor_keys;
mod events;
mod file;
mod input;
mod modals;
mod mouse;
mod moves;
mod play;
mod practising;
mod questions;
mod saving;
mod slides;
mod stops;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use ratatui::Frame;

use super::appearance::config::Appearance;
use super::editor::Editor;
use super::launch::{Intent, Launch};
use super::modal::dialog;
use super::modal::prompt::{Prompt, Purpose};
use super::modal::sheet::Sheet;
use super::player::Player;
use super::practice::Practice;
use super::presenter::Presenter;
use super::status::Status;
use super::surface::Surface;
use super::view::View;
use super::{draw, widgets};
use crate::backend::{Cancelled, Debugger, Monitor, Progress};
use crate::files::opened::Opened;
use draft::Draft;
use file::SourceFile;

/// The time between two frames during long work.
const FRAME_TIME: Duration = Duration::from_millis(50);

/// How long the user must pause before a long text is assembled, a draft kept and the file looked at.
const CHORE_PAUSE: Duration = Duration::from_millis(125);

type Dialog = dialog::Dialog<App>;

/// What lies on top of the screen and takes the keys.
enum Modal {
    Prompt(Box<Prompt>),
    Sheet(Sheet),
    Dialog(Dialog),
}

/// What the app borrows from the screen for the time of one event.
pub struct Context<'a> {
    pub appearance: &'a mut Appearance,
    pub surface: &'a mut dyn Surface,
}

pub struct App {
    debugger: Debugger,
    view: View,
    modal: Option<Modal>,
    editor: Editor,
    editing: bool,
    file: SourceFile,
    draft: Draft,
    player: Player,
    presenter: Option<Presenter>,
    practice: Option<Practice>,
    /// What may still come of a `yes` or `no` whose first letter has answered.
    rest_of_answer: &'static str,
    /// The commands typed so far.
    history: Vec<String>,
    /// Commands that wait for a program that assembles.
    startup: Vec<String>,
    /// When the text and its file are next looked after.
    chores_due: Instant,
    dragging_timeline: bool,
    closed: bool,
    /// Closing leads to the picker, not out of stepback.
    wants_picker: bool,
}

/// Keeps the screen alive during long work.
struct Busy<'a, 'o> {
    status: Status,
    view: &'a mut View,
    context: &'a mut Context<'o>,
    next_frame: Instant,
}

impl Monitor for Busy<'_, '_> {
    fn pulse(&mut self, debugger: &Debugger, progress: Progress) -> Result<(), Cancelled> {
        if Instant::now() < self.next_frame {
            return Ok(());
        }
        let Context { appearance, surface } = self.context;
        self.view.progress = Some(progress);
        surface.show(&mut |frame| {
            draw::frame(frame, appearance, |frame| {
                draw::debugger(frame.buffer_mut(), debugger, &self.status, self.view, appearance);
            })
        });
        self.next_frame = Instant::now() + FRAME_TIME;
        if surface.is_interrupted() { Err(Cancelled) } else { Ok(()) }
    }
}

impl App {
    /// Takes the `setup` and the `commands` from `launch`, since they are for the first program alone.
    pub fn new(opened: Opened, intent: Intent, launch: &mut Launch, draft_folder: Option<PathBuf>) -> App {
        let is_new = matches!(intent, Intent::Write);
        let (file, document) = SourceFile::new(&opened, is_new);
        let setup = std::mem::take(&mut launch.setup);
        let setup = if let Intent::Lesson(lesson) = &intent { lesson.setup.clone() } else { setup };
        let mut app = App {
            debugger: Debugger::lenient(opened.program.clone(), setup),
            view: View::default(),
            modal: None,
            editor: Editor::new(document, opened.program.clone(), opened.options.clone()),
            editing: false,
            draft: Draft::new(draft_folder, &file),
            file,
            player: Player::default(),
            presenter: None,
            practice: None,
            rest_of_answer: "",
            history: Vec::new(),
            startup: std::mem::take(&mut launch.commands),
            chores_due: Instant::now(),
            dragging_timeline: false,
            closed: false,
            wants_picker: false,
        };
        app.follow_move();
        match intent {
            Intent::Debug | Intent::Write => {}
            Intent::Mend => app.editor.forget_machine(),
            Intent::Practise => app.start_practice(),
            Intent::Lesson(lesson) => app.presenter = Some(Presenter::new(*lesson)),
        }
        app.greet(is_new);
        app
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn complain(&mut self, text: String) {
        self.view.complain(text);
    }

    fn title(&self) -> String {
        self.presenter.as_ref().map_or_else(|| self.file.title(), |presenter| presenter.title().into())
    }

    fn status(&self) -> Status {
        Status {
            title: self.title(),
            unsaved: self.editor.is_unsaved(),
            playing: self.player.status(),
            asks_for_input: matches!(&self.modal, Some(Modal::Prompt(prompt)) if prompt.purpose() == Purpose::Input),
            caption: self.presenter.as_ref().and_then(Presenter::caption),
            practice: self.practice.as_ref().map(|practice| practice.status(&self.debugger)),
        }
    }

    /// Runs something that may take long, with the screen showing its progress.
    fn work<T>(
        &mut self,
        context: &mut Context,
        work: impl FnOnce(&mut Debugger, &mut dyn Monitor) -> T,
    ) -> T {
        let status = self.status();
        let result = work(
            &mut self.debugger,
            &mut Busy { status, view: &mut self.view, context, next_frame: Instant::now() + FRAME_TIME },
        );
        self.view.progress = None;
        result
    }

    fn count_runs(&mut self, context: &mut Context) {
        if self.view.run_counts && !self.debugger.are_runs_counted() {
            self.view.run_counts =
                self.work(context, |debugger, monitor| debugger.count_runs(monitor).is_ok());
        }
    }

    /// Does what is due at `now`. Returns whether the screen has changed.
    pub fn tick(&mut self, now: Instant, context: &mut Context) -> bool {
        let ready = !self.editing && self.modal.is_none();
        let starts = ready
            && (!self.startup.is_empty()
                || self.presenter.as_ref().is_some_and(|presenter| !presenter.has_started()));
        if starts && self.presenter.is_some() {
            self.turn_slide(0, context);
        } else if starts {
            let commands = std::mem::take(&mut self.startup);
            let _all_ran = commands.iter().all(|command| self.execute(command, context));
        }
        starts | (ready && self.play(now, context)) | self.look_after_text(now)
    }

    pub fn draw(&mut self, frame: &mut Frame, appearance: &Appearance) {
        let (area, theme) = (frame.area(), &appearance.theme);
        let status = self.status();
        let areas = if self.editing {
            self.draw_editor(frame, theme)
        } else {
            draw::debugger(frame.buffer_mut(), &self.debugger, &status, &mut self.view, appearance)
        };
        let sheet_room = self.room_for_sheet(area, areas.body);
        let mut above = area;
        match &mut self.modal {
            Some(Modal::Prompt(prompt)) => {
                prompt.draw(frame, theme, &self.debugger, areas.console);
                above.height -= 1;
            }
            Some(Modal::Sheet(sheet)) => {
                sheet.draw(frame.buffer_mut(), sheet_room, theme, status.caption.is_some())
            }
            Some(Modal::Dialog(dialog)) => dialog.draw(frame.buffer_mut(), theme),
            None => {}
        }
        if let Some(notice) = &self.view.notice {
            widgets::notice(frame.buffer_mut(), above, theme, notice);
        }
    }
}

#[cfg(test)]
impl App {
    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    pub fn editor(&self) -> &Editor {
        &self.editor
    }

    pub fn inspect(
        &mut self,
        appearance: &Appearance,
        look: impl FnOnce(&super::panes::scene::Scene, &View),
    ) {
        let (status, hints) = (self.status(), self.view.cache.hints(&self.debugger));
        look(&super::panes::scene::Scene::new(&self.debugger, &status, appearance, hints), &self.view);
    }

    pub fn view(&self) -> &View {
        &self.view
    }
}

/// However the app ends, by a signal, an error or a panic, unsaved text is kept.
impl Drop for App {
    fn drop(&mut self) {
        if !self.closed {
            self.keep_draft();
        }
    }
}
