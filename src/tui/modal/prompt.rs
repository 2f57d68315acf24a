//! One line of typing: a command, a search, a file name, or the program's input.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Span;
use tui_textarea::{CursorMove, TextArea};

use crate::commands::{self, report};
use crate::debugger::Debugger;
use crate::machine::architecture::InputKind;
use crate::machine::program::Program;
use crate::source::printable::{self, quoted};
use crate::source::{names, number};
use crate::tui::app::{App, Context, Modal};
use crate::tui::appearance::theme::{Role, Theme};
use crate::tui::keymap::Key;
use crate::tui::widgets::{self, blank, columns, put, row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Command,
    Search,
    Input,
    SaveAs { then_quit: bool },
}

pub struct Prompt {
    purpose: Purpose,
    field: TextArea<'static>,
    /// How far back in the history the text is from.
    recalled: usize,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Box<Prompt> {
        let mut prompt = Box::new(Prompt { purpose, field: TextArea::default(), recalled: 0 });
        prompt.set(text);
        prompt
    }

    fn text(&self) -> &str {
        &self.field.lines()[0]
    }

    fn set(&mut self, text: &str) {
        self.field = TextArea::default();
        self.paste(text);
    }

    pub fn paste(&mut self, text: &str) {
        const MAX_BYTES: usize = 4000;
        let one_line = text.trim_end_matches(['\r', '\n']).replace(['\r', '\n', '\t'], " ");
        self.field.insert_str(printable::line(&one_line[..one_line.floor_char_boundary(MAX_BYTES)]));
    }

    fn complete(&mut self, debugger: &Debugger) {
        let (start, candidates) = commands::complete(debugger, self.text());
        if let Some(shared) =
            names::shared_start(&candidates).filter(|shared| shared.len() >= self.text().len() - start)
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
        let reads_characters = debugger.program().architecture.input == Some(InputKind::Characters);
        let label = match self.purpose {
            Purpose::Command => " :",
            Purpose::Search => " search: ",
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
                    .collect::<Vec<_>>(),
            );
        }
        if self.purpose == Purpose::Command {
            let above = row(screen, usize::from(screen.height) - 2);
            blank(buffer, above, theme);
            buffer.set_style(above, theme.style(Role::Bar));
            put(
                buffer,
                above,
                [Span::raw(format!(" {}", printable::line(&commands::advice(debugger, self.text()))))],
            );
        }
        put(buffer, line, [theme.span(Role::Key, label)]);
        self.field.set_cursor_line_style(ratatui::style::Style::new());
        frame.render_widget(&self.field, columns(line, label.chars().count(), usize::MAX));
    }
}

/// Why the program cannot take this text, if it cannot.
fn objection(program: &Program, text: &str) -> Option<String> {
    let word = program.architecture.word;
    if program.architecture.input == Some(InputKind::Characters) {
        let wide = text.chars().find(|&character| !word.holds(u32::from(character).into()))?;
        return Some(format!("`{wide}` does not fit a cell; use characters with codes up to {}", word.max()));
    }
    let bad = text
        .split_whitespace()
        .find(|text| number::parse_decimal(text).is_none_or(|value| !word.holds(value)));
    let problem = bad
        .map(|bad| format!("{} does not fit; ", quoted(bad)))
        .or_else(|| text.trim().is_empty().then(String::new))?;
    Some(format!("{problem}type a whole number from {}", word.range()))
}

impl App {
    pub fn prompt_key(&mut self, mut prompt: Box<Prompt>, event: KeyEvent, context: &mut Context) {
        let key = Key::from(event);
        match (key.code, prompt.purpose) {
            _ if key.is_cancel() => return self.stop_play(),
            (KeyCode::Enter, _) => return self.submit(prompt, context),
            (KeyCode::Char('j' | 'm'), _) if key.control => return self.submit(prompt, context),
            (KeyCode::Char('d'), Purpose::Input)
                if key.control
                    && self.debugger.program().architecture.input == Some(InputKind::Characters) =>
            {
                if !prompt.text().is_empty() {
                    self.debugger.give_input(Some(prompt.text()));
                }
                return self.answer(None, context);
            }
            (KeyCode::Tab, Purpose::Command) => prompt.complete(&self.debugger),
            (KeyCode::Up | KeyCode::Down, Purpose::Command) => {
                prompt.recalled = prompt
                    .recalled
                    .saturating_add_signed(if key.code == KeyCode::Up { 1 } else { -1 })
                    .min(self.history.len());
                prompt.set(self.history.get(self.history.len() - prompt.recalled).map_or("", String::as_str));
            }
            (KeyCode::Char('u'), _) if key.control => prompt.set(""),
            (KeyCode::Char(character), _) if !key.control => prompt.paste(character.encode_utf8(&mut [0; 4])),
            (KeyCode::Home, _) => prompt.field.move_cursor(CursorMove::Head),
            (
                KeyCode::Left
                | KeyCode::Right
                | KeyCode::End
                | KeyCode::Backspace
                | KeyCode::Delete
                | KeyCode::Char('a' | 'e' | 'h' | 'k' | 'w'),
                _,
            ) => {
                prompt.field.input(event);
            }
            _ => {}
        }
        self.modal = Some(Modal::Prompt(prompt));
    }

    fn submit(&mut self, prompt: Box<Prompt>, context: &mut Context) {
        let text = prompt.text().to_string();
        match prompt.purpose {
            Purpose::Command => {
                if !text.trim().is_empty() && self.history.last() != Some(&text) {
                    self.history.push(text.clone());
                }
                self.execute(&text, context);
            }
            Purpose::Search => self.search(&text),
            Purpose::SaveAs { then_quit } => self.save_as(text.trim(), then_quit),
            Purpose::Input => match objection(self.debugger.program(), &text) {
                Some(objection) => {
                    self.view.complain(format!(
                        "the program needs {}: {objection}",
                        report::wanted_input(self.debugger.program())
                    ));
                    self.open_prompt(Purpose::Input, "");
                }
                None => self.answer(Some(&format!("{text}\n")), context),
            },
        }
    }

    /// Gives input, or ends it, and finishes the move that asked for it.
    fn answer(&mut self, text: Option<&str>, context: &mut Context) {
        self.debugger.give_input(text);
        let reply = self.work(context, |debugger, monitor| debugger.resume(monitor));
        self.present("", Ok(reply), context);
        self.stop_play_unless_arrived();
    }
}
