//! `stepback practice`: on the full screen where there is one, and else line by line.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow::{self, Break, Continue};

use super::args::Runnable;
use super::input::Stdin;
use super::loading;
use super::output::{self, Stdout};
use super::screen::{self, has_terminal};
use super::status::{Error, Status};
use crate::backend::{Debugger, Direction, InputKind, Stop, Unit};
use crate::commands::{explain, position};
use crate::support::ascii::stand_in;
use crate::support::printable;
use crate::teaching::practice::{Attempt, Question, Quiz, wording};
use crate::tui::launch::{Intent, Launch, Preferences, Subject};

/// So many steps in a row without a question end the practice, as the program may never come to one.
const MAX_UNASKED_STEPS: usize = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: Runnable,
    /// Ask line by line, for pipes and screen readers
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    appearance: Preferences,
}

pub fn main(Arguments { program, plain, appearance }: Arguments) -> Result<Status, Error> {
    let setup = program.setup()?;
    let opened = program.open()?.reported()?;
    let debugger =
        Debugger::with_setup(opened.program.clone(), setup.clone()).map_err(loading::bad_start_value)?;
    loading::warn_of_lost_values(&opened.program, debugger.setup());
    if plain || !has_terminal() {
        let (stdin, stdout) = (Stdin::new(program.reading.encoding), Stdout::new());
        Dialogue { debugger, quiz: Quiz::default(), stdin, stdout, ascii: appearance.ascii }.run()?;
        return Ok(Status::Success);
    }
    let (options, subject) = (opened.options.clone(), Subject::Program(Box::new(opened), Intent::Practise));
    screen::show(Launch { subject, options, setup, preferences: appearance, ..Launch::default() })
}

fn is_quit(line: &str) -> bool {
    ["q", "quit"].iter().any(|word| line.trim().eq_ignore_ascii_case(word))
}

struct Dialogue {
    debugger: Debugger,
    quiz: Quiz,
    stdin: Stdin,
    stdout: Stdout,
    ascii: bool,
}

impl Dialogue {
    fn run(mut self) -> io::Result<()> {
        if io::stdin().is_terminal() {
            output::tell(
                "note",
                "answer each question; an empty line shows the answer, and `q` ends the practice",
            );
        }
        let mut unasked = 0;
        loop {
            let question = Question::next(&self.debugger);
            unasked = if question.is_some() { 0 } else { unasked + 1 };
            let flow = match question {
                Some(question) => self.ask(question)?,
                None if unasked > MAX_UNASKED_STEPS => {
                    self.say(&format!("There was nothing to predict in {MAX_UNASKED_STEPS} steps."))?;
                    Break(())
                }
                None => self.step()?,
            };
            if flow.is_break() {
                break;
            }
        }
        for row in wording::summary(self.debugger.program(), &self.quiz) {
            self.say(&row.text)?;
        }
        self.stdout.finish()
    }

    fn ask(&mut self, question: Question) -> io::Result<ControlFlow<()>> {
        let program = self.debugger.program().clone();
        let named = program.architecture().named_places().map(|(_, place)| place);
        self.say(&wording::instruction(&program, &question.step))?;
        self.say(&format!("  {}", wording::values(&self.debugger, named.chain(question.cells_read()))))?;
        let choices = if question.is_yes_or_no() { " (y/n)" } else { "" };
        let prompt = format!("  {}{choices}", wording::question(&program, &question));
        let given = loop {
            let Some(line) = self.read(&prompt)? else { return Ok(Break(())) };
            match line.trim() {
                text if is_quit(text) => return Ok(Break(())),
                "" => break None,
                text => match question.read(text) {
                    Ok(answer) => break Some(answer),
                    Err(unreadable) => {
                        self.say(&format!("  {} is no answer; {unreadable}", printable::quoted(text)))?
                    }
                },
            }
        };
        let attempt = Attempt { question, given };
        self.quiz.record(&attempt);
        self.debugger.step(Direction::Forward, Unit::Instruction);
        self.say(&format!("  {} {}", wording::verdict(&attempt), explain::last(&self.debugger)))?;
        Ok(Continue(()))
    }

    /// Takes a step that has no question, or finds out why there is no step to take.
    fn step(&mut self) -> io::Result<ControlFlow<()>> {
        let before = self.debugger.steps();
        let stop = self.debugger.step(Direction::Forward, Unit::Instruction);
        let program = self.debugger.program().clone();
        if self.debugger.steps() > before {
            let address = self.debugger.last_step().map_or(0, |step| step.address);
            self.say(&format!("{}, {}", program.location(address), explain::last(&self.debugger)))?;
            return Ok(Continue(()));
        }
        let reason = position::stop_reason(&self.debugger).unwrap_or_default();
        if !stop.wants_input() {
            self.say(&reason)?;
            return Ok(Break(()));
        }
        let Some(line) = self.read(&format!("{reason}:"))? else { return Ok(Break(())) };
        if program.architecture().input == Some(InputKind::Numbers) && is_quit(&line) {
            return Ok(Break(()));
        } else if stop == Stop::NeedsInput {
            self.debugger.give_input(&format!("{line}\n"));
        } else if self.debugger.replace_input(&format!("{line}\n")).is_err() {
            return Ok(Break(()));
        }
        Ok(Continue(()))
    }

    fn drawable(&self, text: &str) -> String {
        let text = printable::line(text);
        if self.ascii { text.chars().map(stand_in).collect() } else { text.into() }
    }

    fn say(&mut self, text: &str) -> io::Result<()> {
        self.stdout.line(&self.drawable(text))
    }

    /// The line that answers `prompt`; `None` at the end of the input.
    fn read(&mut self, prompt: &str) -> io::Result<Option<String>> {
        self.stdout.prompt(&self.drawable(&format!("{prompt} ")))?;
        let read = self.stdin.read()?;
        let line = read.as_deref().unwrap_or("");
        // A terminal has shown the line itself, with its end.
        let is_echoed = io::stdin().is_terminal() && io::stdout().is_terminal() && line.ends_with('\n');
        let line = line.trim_end_matches('\n').to_string();
        if !is_echoed {
            self.say(&line)?;
        }
        Ok(read.map(|_| line))
    }
}
