//! A lesson: a program, then captioned debugger commands.

use serde::Deserialize;
use toml::Spanned;

use crate::commands;
use crate::machine::Dialect;
use crate::source::diagnostic::{at_offset, toml_error};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub title: String,
    /// Exactly one of these three gives the program: a file beside the lesson, a built-in example, or text.
    pub program: Option<String>,
    pub example: Option<String>,
    pub source: Option<String>,
    pub machine: Option<String>,
    pub dialect: Option<Dialect>,
    pub first_line: Option<u32>,
    #[serde(default)]
    pub input: String,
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
    Wrap,
    Path,
    Trace,
    Stops,
    Console,
}

impl Pane {
    pub const ALL: [Pane; 9] = {
        use Pane::*;
        [Source, Registers, Stack, Memory, Wrap, Path, Trace, Stops, Console]
    };
}

impl Lesson {
    pub fn parse(file: &str, text: &str) -> Result<Lesson, String> {
        let lesson: Lesson = toml::from_str(text).map_err(|error| toml_error(file, text, &error))?;
        if [&lesson.program, &lesson.example, &lesson.source].iter().filter(|given| given.is_some()).count()
            != 1
        {
            return Err(format!(
                "{file}: give the program in exactly one of `program` (a file), `example` and `source`"
            ));
        } else if lesson.slides.is_empty() {
            return Err(format!("{file}: the lesson has no slides; add a `[[slide]]` with a `caption`"));
        } else if lesson.first_line > Some(1) {
            return Err(format!("{file}: `first_line` is 0 or 1"));
        }
        for command in lesson.slides.iter().flat_map(|slide| &slide.commands) {
            commands::check(command.get_ref())
                .map_err(|failure| at_offset(file, text, command.span().start, &failure.message))?;
        }
        Ok(lesson)
    }
}
