//! The lesson file.

use serde::Deserialize;
use toml::Spanned;

use crate::backend::debugger::Setup;
use crate::backend::vm::{Dialect, Io};
use crate::commands;
use crate::support::mistakes::{Checker, Mistakes};
use crate::teaching::numbers::{Entry, NumberTable};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub title: String,
    /// Exactly one of these three gives the program: a file beside the lesson, a built-in example, or text.
    pub program: Option<Spanned<String>>,
    pub example: Option<Spanned<String>>,
    pub source: Option<Spanned<String>>,
    pub machine: Option<Spanned<String>>,
    pub dialect: Option<Dialect>,
    pub io: Option<Io>,
    pub first_line: Option<Spanned<u32>>,
    /// A theme's name, or a file beside the lesson.
    pub theme: Option<Spanned<String>>,
    #[serde(default)]
    input: String,
    #[serde(default)]
    set: NumberTable,
    #[serde(default, rename = "override")]
    overrides: NumberTable,
    /// The entries of `set` and `override`.
    #[serde(skip)]
    pub(super) start_values: Vec<Entry>,
    /// What every slide's run begins with.
    #[serde(skip)]
    pub setup: Setup,
    #[serde(default, rename = "slide")]
    pub slides: Vec<Slide>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Slide {
    pub caption: String,
    #[serde(default)]
    pub commands: Vec<Spanned<String>>,
    /// The pane to bring forward.
    pub pane: Option<Pane>,
    pub(super) ask: Option<Spanned<bool>>,
}

impl Slide {
    /// Whether the class is asked to predict the step after the slide's commands.
    pub fn asks(&self) -> bool {
        self.ask.as_ref().is_some_and(|ask| *ask.get_ref())
    }
}

/// The panes of the full screen, which a slide can ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pane {
    #[default]
    Source,
    Registers,
    Stack,
    Memory,
    Rounds,
    Plot,
    Wrap,
    Path,
    Trace,
    Stops,
    Console,
}

impl Pane {
    pub const ALL: [Pane; 11] = {
        use Pane::*;
        [Source, Registers, Stack, Memory, Rounds, Plot, Wrap, Path, Trace, Stops, Console]
    };
}

impl Lesson {
    pub fn parse(file: &str, text: &str) -> Result<Lesson, Mistakes> {
        let mut checker = Checker::new(file, text);
        let lesson = Lesson::read(&mut checker);
        checker.finish(lesson)
    }

    /// As much of the lesson as can be read. It notes the mistakes that show without the program.
    pub fn read(checker: &mut Checker) -> Option<Lesson> {
        const ONE_PROGRAM: &str =
            "give the program in exactly one of `program` (a file), `example` and `source`";
        let mut lesson: Lesson = checker.read()?;
        // What is missing from a file with mistakes may only be misspelled.
        let is_whole = checker.is_clean();
        let programs = [&lesson.program, &lesson.example, &lesson.source].into_iter().flatten();
        match programs.collect::<Vec<_>>()[..] {
            [] if is_whole => checker.add(0, ONE_PROGRAM),
            [_, .., extra] => checker.add(extra.span().start, ONE_PROGRAM),
            _ => {}
        }
        if lesson.slides.is_empty() && is_whole {
            checker.add(0, "the lesson has no slides; add a `[[slide]]` with a `caption`");
        }
        for command in lesson.slides.iter().flat_map(|slide| &slide.commands) {
            checker.accept(
                command.span().start,
                commands::check(command.get_ref()).map_err(|failure| failure.message),
            );
        }
        let set = lesson.set.places(checker);
        let overrides = lesson.overrides.places(checker);
        lesson.setup = Setup {
            input: lesson.input.clone(),
            assignments: set.iter().map(Entry::assignment).collect(),
            overrides: overrides.iter().map(Entry::assignment).collect(),
            ..Setup::default()
        };
        lesson.start_values = [set, overrides].concat();
        Some(lesson)
    }
}
