//! The debugger and editor at work on one program: their state, and where each event goes.

mod actions;
pub mod draft;
mod editing;
mod file;
mod mouse;
mod play;
mod presenter;
mod saving;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::Frame;

use super::appearance::config::Look;
use super::appearance::theme::Role;
use super::editor::Editor;
use super::modal::dialog::Question;
use super::modal::prompt::{Prompt, Purpose};
use super::modal::sheet::Sheet;
use super::picker::Picked;
use super::view::{Notice, Pane, View};
use super::{Display, draw, widgets};
use crate::commands::reply::{Failure, Reply, ReplyKind};
use crate::debugger::{Host, Session, Setup};
use crate::machine::exec::bus::Event as StepEvent;
use crate::machine::state::Place;
use crate::timeline::search::{Cancelled, Progress};
use crate::timeline::stop::Stop;
use draft::Draft;
use file::SourceFile;
use play::Player;
use presenter::Presenter;

/// How far the run is computed ahead, so that the timeline of a short one is whole from the start.
const LOOK_AHEAD_STEPS: u64 = 100_000;
/// The time between two frames during long work.
const FRAME_TIME: Duration = Duration::from_millis(50);

/// What lies on top of the screen and takes the keys.
pub enum Modal {
    Prompt(Box<Prompt>),
    Sheet(Sheet),
    Question(Question),
}

/// What the app borrows from the screen for the time of one event.
pub struct Outside<'a> {
    pub look: &'a mut Look,
    pub display: &'a mut dyn Display,
}

pub struct App {
    pub session: Session,
    pub view: View,
    pub modal: Option<Modal>,
    pub editor: Editor,
    pub editing: bool,
    pub file: SourceFile,
    pub draft: Draft,
    pub player: Player,
    pub presenter: Option<Presenter>,
    /// The commands typed so far.
    pub history: Vec<String>,
    /// Commands that wait for a program that assembles.
    startup: Vec<String>,
    /// When the text and its file are next looked after.
    pub chores_due: Instant,
    pub dragging_timeline: bool,
    pub closed: bool,
}

/// Keeps the screen alive during long work.
struct Busy<'a, 'o> {
    view: &'a mut View,
    outside: &'a mut Outside<'o>,
    next_frame: Instant,
}

impl Host for Busy<'_, '_> {
    fn pulse(&mut self, session: &Session, progress: Progress) -> Result<(), Cancelled> {
        if Instant::now() < self.next_frame {
            return Ok(());
        }
        let Outside { look, display } = self.outside;
        self.view.progress = Some(progress);
        display.show(&mut |frame| {
            draw::frame(frame, look, |frame| {
                draw::debugger(frame.buffer_mut(), session, self.view, look);
            })
        });
        self.next_frame = Instant::now() + FRAME_TIME;
        if display.is_interrupted() { Err(Cancelled) } else { Ok(()) }
    }
}

impl App {
    pub fn new(picked: Picked, mut setup: Setup, startup: Vec<String>, draft_folder: Option<PathBuf>) -> App {
        let is_new = matches!(picked, Picked::NewFile(_));
        let (opened, lesson) = match picked {
            Picked::Program(opened) | Picked::NewFile(opened) => (opened, None),
            Picked::Lesson(prepared) => (prepared.opened, Some(prepared.lesson)),
        };
        if let Some(lesson) = &lesson {
            setup.input.clone_from(&lesson.input);
        }
        let (file, document) = SourceFile::new(&opened, is_new);
        let mut app = App {
            session: Session::lenient(opened.program.clone(), setup),
            view: View { title: file.title(), ..View::default() },
            modal: None,
            editor: Editor::new(document, opened.program.clone(), opened.options),
            editing: false,
            draft: Draft::new(draft_folder, &file),
            file,
            player: Player::default(),
            presenter: lesson.map(Presenter::new),
            history: Vec::new(),
            startup,
            chores_due: Instant::now(),
            dragging_timeline: false,
            closed: false,
        };
        app.follow_move();
        app.greet(is_new);
        app
    }

    /// Runs something that may take long, with the screen showing its progress.
    pub fn work<T>(
        &mut self,
        outside: &mut Outside,
        work: impl FnOnce(&mut Session, &mut dyn Host) -> T,
    ) -> T {
        let result = work(
            &mut self.session,
            &mut Busy { view: &mut self.view, outside, next_frame: Instant::now() + FRAME_TIME },
        );
        self.view.progress = None;
        result
    }

    /// Runs a debugger command and shows its reply. Returns whether it was carried out.
    pub fn execute(&mut self, command: &str, outside: &mut Outside) -> bool {
        let result = self.work(outside, |session, host| session.execute(command, host));
        let succeeded = result.is_ok();
        self.present(command, result, outside);
        succeeded
    }

    pub fn present(&mut self, title: &str, result: Result<Reply, Failure>, outside: &mut Outside) {
        self.session.look_ahead(LOOK_AHEAD_STEPS);
        match result {
            Err(failure) => {
                let pointer = failure.pointer().into_iter().flatten();
                self.view.notice =
                    Some(Notice { role: Role::Error, lines: pointer.chain([failure.message]).collect() });
            }
            Ok(Reply { kind: ReplyKind::Quit, .. }) => self.quit(),
            Ok(Reply { kind: ReplyKind::Moved, remark, .. }) => {
                self.follow_move();
                self.announce_stop(remark);
            }
            Ok(Reply { mut rows, .. })
                if rows.len() == 1 && rows[0].text.len() < 200 && rows[0].step.is_none() =>
            {
                self.view.say(rows.remove(0).text)
            }
            Ok(Reply { rows, .. }) if rows.is_empty() => {}
            Ok(Reply { rows, .. }) => self.modal = Some(Modal::Sheet(Sheet::new(title, rows))),
        }
        self.count_runs(outside);
    }

    pub fn count_runs(&mut self, outside: &mut Outside) {
        if self.view.run_counts && self.session.run_counts().is_none() {
            self.view.run_counts = self.work(outside, |session, host| session.count_runs(host).is_ok());
        }
    }

    /// Brings the cursors and the panes to where the run now is.
    pub fn follow_move(&mut self) {
        self.session.look_ahead(LOOK_AHEAD_STEPS);
        let (view, program, timeline) = (&mut self.view, self.session.program(), self.session.timeline());
        let last = timeline.recent().next();
        if let Some(line) = self
            .session
            .line()
            .or_else(|| timeline.recent().find_map(|effects| program.line_at(effects.address)))
        {
            view.go_to_line(line);
        }
        let item = |place: Place| match program.architecture.memory {
            Some(_) => place.address().map(|address| address as usize),
            None => program.architecture.registers.iter().position(|register| register.place == place),
        };
        let touched = timeline.recent().find_map(|effects| effects.places().rev().find_map(item));
        view.scroll(Pane::Memory).cursor = touched.unwrap_or(0);
        [Pane::Stack, Pane::Trace, Pane::Console].into_iter().for_each(|pane| view.scroll(pane).cursor = 0);
        view.forward = last.is_some_and(|last| last.had(StepEvent::Overflow)).then_some(Pane::Wrap);
        view.offers_retrace &= timeline.now().step() == 0;
    }

    fn announce_stop(&mut self, remark: Option<String>) {
        let reason = self.session.stop_reason();
        match (self.session.stop(), remark.or(reason.clone().filter(|reason| reason.len() > 45))) {
            (stop, _) if stop.wants_input() => {
                if matches!(stop, Stop::Fault(_)) {
                    self.view.complain(reason.unwrap_or_default());
                }
                self.view.zoomed &= self.view.focus == Pane::Console;
                self.modal = Some(Modal::Prompt(Prompt::new(Purpose::Input, "")));
            }
            // The sentence for the next step tells of a fault.
            (Stop::Fault(_), _) | (_, None) => {}
            (_, Some(text)) => self.view.notify(Role::Warning, text),
        }
    }

    pub fn handle(&mut self, event: Event, outside: &mut Outside) {
        match event {
            // Esc and a key in quick succession reach a terminal program as Alt and that key.
            Event::Key(key @ KeyEvent { code: KeyCode::Char(_), modifiers, .. })
                if modifiers.contains(KeyModifiers::ALT)
                    && !modifiers.contains(KeyModifiers::CONTROL)
                    && !self.editing
                    && self.modal.is_none() =>
            {
                self.key(KeyCode::Esc.into(), outside);
                self.key(KeyEvent { modifiers: modifiers - KeyModifiers::ALT, ..key }, outside);
            }
            Event::Key(key) => self.key(key, outside),
            Event::Mouse(mouse) => self.mouse(mouse, outside),
            Event::Paste(text) => match &mut self.modal {
                Some(Modal::Prompt(prompt)) => prompt.paste(&text),
                None if self.editing => self.edit(|editor| editor.paste(&text)),
                _ => {}
            },
            _ => {}
        }
    }

    fn key(&mut self, key: KeyEvent, outside: &mut Outside) {
        self.view.notice = None;
        match self.modal.take() {
            Some(Modal::Prompt(prompt)) => self.prompt_key(prompt, key, outside),
            Some(Modal::Sheet(sheet)) => self.sheet_key(sheet, key, outside),
            Some(Modal::Question(question)) => self.question_key(question, key),
            None if self.editing => self.editor_key(key, outside),
            None => self.debugger_key(key, outside),
        }
    }

    /// Does what is due at `now`. Returns whether the screen has changed.
    pub fn tick(&mut self, now: Instant, outside: &mut Outside) -> bool {
        let ready = !self.editing && self.modal.is_none();
        let starts =
            ready && (!self.startup.is_empty() || self.presenter.as_ref().is_some_and(Presenter::is_unshown));
        if starts && self.presenter.is_some() {
            self.turn_slide(0, outside);
        } else if starts {
            let commands = std::mem::take(&mut self.startup);
            let _all_ran = commands.iter().all(|command| self.execute(command, outside));
        }
        starts | (ready && self.play(now, outside)) | self.look_after_text(now)
    }

    pub fn draw(&mut self, frame: &mut Frame, look: &Look) {
        let (area, theme) = (frame.area(), &look.theme);
        let areas = if self.editing {
            self.draw_editor(frame, theme)
        } else {
            draw::debugger(frame.buffer_mut(), &self.session, &mut self.view, look)
        };
        let mut above = area;
        match &mut self.modal {
            Some(Modal::Prompt(prompt)) => {
                prompt.draw(frame, theme, &self.session, areas.console);
                above.height -= 1;
            }
            Some(Modal::Sheet(sheet)) => {
                let in_lesson = self.view.caption.is_some();
                sheet.draw(
                    frame.buffer_mut(),
                    if in_lesson {
                        areas.body
                    } else {
                        ratatui::layout::Rect { y: 1, height: area.height - 2, ..area }
                    },
                    theme,
                    in_lesson,
                );
            }
            Some(Modal::Question(question)) => question.draw(frame.buffer_mut(), theme, &self.view.title),
            None => {}
        }
        if let Some(notice) = &self.view.notice {
            widgets::notice(frame.buffer_mut(), above, theme, notice);
        }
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
