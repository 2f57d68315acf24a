//! One line of typing: a command, a search, a file name, or the program's input.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Span;
use tui_textarea::{CursorMove, TextArea};

use crate::backend::Debugger;
use crate::commands;
use crate::support::completion::shared_start;
use crate::support::printable;
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::keymap::Key;
use crate::tui::widgets::{self, blank, columns, put, row};

/// Stands for a line end in the one line that shows.
const LINE_END: &str = "⏎";
const MAX_BYTES: usize = 64 << 10;

#[derive(Debug, thiserror::Error)]
#[error("not pasted: a prompt takes {} KiB; give more as a file, with --input-file or --script", MAX_BYTES >> 10)]
pub struct TooLong;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Command,
    /// The number of a line to go to.
    Line,
    Search,
    Replace,
    ReplaceWith,
    Input,
    SaveAs {
        then_quit: bool,
    },
}

pub struct Prompt {
    purpose: Purpose,
    field: TextArea<'static>,
    /// How far back in the history the text is from.
    recalled: usize,
}

/// What a key means to the app.
pub enum Outcome {
    Stay,
    Cancel,
    Submit(String),
    /// The program's input ends after this text.
    EndInput(String),
    /// A key that is no part of the line's number ends it, and acts there.
    AtLine(String),
    /// Leave the input prompt, and go back a step.
    StepBack,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Box<Prompt> {
        let mut prompt = Box::new(Prompt { purpose, field: TextArea::default(), recalled: 0 });
        prompt.set(text);
        prompt
    }

    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// `history` has the commands typed so far.
    pub fn key(&mut self, event: KeyEvent, debugger: &Debugger, history: &[String]) -> Outcome {
        let key = Key::from(event);
        let reads_characters = debugger.state().reads_characters();
        match (key.code, self.purpose) {
            _ if key.is_cancel() => return Outcome::Cancel,
            (KeyCode::Enter, _) => return Outcome::Submit(self.entered()),
            (KeyCode::Char('j' | 'm'), _) if key.control => return Outcome::Submit(self.entered()),
            (KeyCode::Char('d'), Purpose::Input) if key.control && reads_characters => {
                return Outcome::EndInput(self.entered());
            }
            (KeyCode::Left, Purpose::Input) if self.text().is_empty() => return Outcome::StepBack,
            (KeyCode::Tab, Purpose::Input) if reads_characters => self.insert("\t"),
            (KeyCode::Tab, Purpose::Command) => self.complete(debugger),
            (KeyCode::Up | KeyCode::Down, Purpose::Command) => {
                self.recalled = self
                    .recalled
                    .saturating_add_signed(if key.code == KeyCode::Up { 1 } else { -1 })
                    .min(history.len());
                self.set(history.get(history.len() - self.recalled).map_or("", String::as_str));
            }
            (KeyCode::Char(character), Purpose::Line) if !key.control && !character.is_ascii_digit() => {
                return Outcome::AtLine(self.entered());
            }
            (KeyCode::F(_), Purpose::Line) => return Outcome::AtLine(self.entered()),
            (KeyCode::Char('u'), _) if key.control => self.set(""),
            (KeyCode::Char(character), _) if !key.control => self.insert(character.encode_utf8(&mut [0; 4])),
            (KeyCode::Home, _) => self.field.move_cursor(CursorMove::Head),
            (
                KeyCode::Left
                | KeyCode::Right
                | KeyCode::End
                | KeyCode::Backspace
                | KeyCode::Delete
                | KeyCode::Char('a' | 'e' | 'h' | 'k' | 'w'),
                _,
            ) => {
                self.field.input(event);
            }
            _ => {}
        }
        Outcome::Stay
    }

    fn text(&self) -> &str {
        &self.field.lines()[0]
    }

    /// The text as it was typed or pasted.
    fn entered(&self) -> String {
        self.text().replace(LINE_END, "\n")
    }

    fn set(&mut self, text: &str) {
        self.field = TextArea::default();
        self.insert(text);
    }

    fn insert(&mut self, text: &str) {
        let takes_lines = matches!(self.purpose, Purpose::Command | Purpose::Input);
        let text = text.replace("\r\n", "\n").replace(['\r', '\n'], if takes_lines { LINE_END } else { " " });
        let between_tabs: Vec<_> = text.split('\t').map(printable::line).collect();
        self.field.insert_str(between_tabs.join(if self.purpose == Purpose::Input { "\t" } else { " " }));
    }

    /// Nothing is submitted until Enter, so that the user sees what came.
    pub fn paste(&mut self, text: &str) -> Result<(), TooLong> {
        if self.text().len() + text.len() > MAX_BYTES {
            return Err(TooLong);
        }
        self.insert(text.trim_end_matches(['\r', '\n']));
        Ok(())
    }

    fn complete(&mut self, debugger: &Debugger) {
        let (start, candidates) = commands::complete(debugger, self.text());
        if let Some(shared) =
            shared_start(&candidates).filter(|shared| shared.len() >= self.text().len() - start)
        {
            let is_command = candidates.len() == 1 && start == 0;
            self.set(&format!("{}{shared}{}", &self.text()[..start], if is_command { " " } else { "" }));
        }
    }

    /// Input is asked for in the console, where that shows.
    pub fn draw(&mut self, frame: &mut Frame, theme: &Theme, debugger: &Debugger, console: Option<Rect>) {
        let screen = frame.area();
        let (buffer, bottom) = (frame.buffer_mut(), row(screen, usize::from(screen.height) - 1));
        let in_console = console.filter(|console| self.purpose == Purpose::Input && !console.is_empty());
        let line = in_console.map_or(bottom, |console| row(console, usize::from(console.height) - 1));
        let reads_characters = debugger.state().reads_characters();
        let label = match self.purpose {
            Purpose::Command => " :",
            Purpose::Line => " line ",
            Purpose::Search => " search: ",
            Purpose::Replace => " replace: ",
            Purpose::ReplaceWith => " with: ",
            Purpose::Input if reads_characters => " type text ▶ ",
            Purpose::Input => " type a number ▶ ",
            Purpose::SaveAs { .. } => " save as: ",
        };
        blank(buffer, bottom, theme);
        blank(buffer, line, theme);
        if in_console.is_some() {
            let end = reads_characters.then_some(("Ctrl-D", "end the input"));
            widgets::hints(
                buffer,
                bottom,
                theme,
                &[("Enter", "give it")]
                    .into_iter()
                    .chain(end)
                    .chain([("Esc", "not now")])
                    .chain(self.text().is_empty().then_some(("←", "back")))
                    .collect::<Vec<_>>(),
            );
        }
        let advice = match self.purpose {
            Purpose::Command => Some(commands::advice(debugger, self.text())),
            Purpose::Line => Some("Enter goes to the line, b sets a breakpoint there, Esc cancels.".into()),
            _ => None,
        };
        if let Some(advice) = advice {
            let above = row(screen, usize::from(screen.height) - 2);
            blank(buffer, above, theme);
            buffer.set_style(above, theme.style(Role::Bar));
            put(buffer, above, [Span::raw(format!(" {}", printable::line(&advice)))]);
        }
        put(buffer, line, [theme.span(Role::Key, label)]);
        self.field.set_cursor_line_style(ratatui::style::Style::new());
        frame.render_widget(&self.field, columns(line, label.chars().count(), usize::MAX));
    }
}
