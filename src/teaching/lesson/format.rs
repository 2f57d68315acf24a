//! The lesson file.

use std::path::Path;

use serde::Deserialize;

use crate::backend::{Options, Setup};
use crate::commands;
use crate::support::toml::{self, Document, InvalidFile, Mistakes, Site, Table, Text};
use crate::teaching::numbers::{self, Entry};
use crate::teaching::options::{OPTION_KEYS, written_options};

const KEYS: [&str; 9] =
    ["title", "program", "example", "source", "theme", "input", "set", "override", "slide"];
const SLIDE_KEYS: [&str; 4] = ["caption", "commands", "pane", "ask"];

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    /// `None` where a mistake leaves the program or its machine unknown.
    pub(super) program: Option<(ProgramKey, Text)>,
    pub(super) options: Options,
    /// A theme's name, or a file beside the lesson.
    pub theme: Option<Text>,
    /// The entries of `set` and `override`.
    pub(super) start_values: Vec<Entry>,
    /// What every slide's run begins with.
    pub setup: Setup,
    pub slides: Vec<Slide>,
}

/// The ways to give a lesson's program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramKey {
    File,
    Example,
    Source,
}

#[derive(Clone, Debug)]
pub struct Slide {
    pub caption: String,
    pub commands: Vec<Text>,
    /// The pane to bring forward.
    pub pane: Option<Pane>,
    /// Where it says `ask = true`.
    pub(super) ask: Option<Site>,
}

impl Slide {
    fn read(table: Table, mistakes: &mut Mistakes) -> Slide {
        let commands = table.texts("commands", mistakes);
        for command in &commands {
            mistakes.accept(&command.site, commands::check(&command.text).map_err(|failure| failure.message));
        }
        let asks = table.truth("ask", mistakes) == Some(true);
        Slide {
            caption: table.required_text("caption", mistakes),
            commands,
            pane: table.variant("pane", mistakes),
            ask: table.get("ask").filter(|_| asks).map(|ask| ask.site.clone()),
        }
    }

    /// Whether the class is asked to predict the step after the slide's commands.
    pub fn asks(&self) -> bool {
        self.ask.is_some()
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
    pub fn parse(file: &str, text: &str) -> Result<Lesson, InvalidFile> {
        toml::read(file, text, |document, mistakes| Some(Lesson::read(file.as_ref(), document, mistakes)))
    }

    /// As much of the lesson as can be read. It notes the mistakes that show without the program.
    pub fn read(file: &Path, document: &Document, mistakes: &mut Mistakes) -> Lesson {
        const ONE_PROGRAM: &str =
            "give the program in exactly one of `program` (a file), `example` and `source`";
        let top = document.top(&[&KEYS[..], &OPTION_KEYS].concat(), mistakes);
        let keys =
            [("program", ProgramKey::File), ("example", ProgramKey::Example), ("source", ProgramKey::Source)];
        let programs: Vec<_> =
            keys.into_iter().filter_map(|(key, kind)| Some((kind, top.text(key, mistakes)?))).collect();
        let slides = top.tables("slide", &SLIDE_KEYS, mistakes);
        // What is missing from a file with mistakes may only be misspelled.
        let is_whole = mistakes.is_empty();
        match &programs[..] {
            [] if is_whole => mistakes.report(top.site, ONE_PROGRAM),
            [_, .., (_, extra)] => mistakes.report(&extra.site, ONE_PROGRAM),
            _ => {}
        }
        if slides.is_empty() && is_whole {
            mistakes.note(top.site, "the lesson has no slides", "add a `[[slide]]` with a `caption`");
        }
        let options = written_options(file, top, mistakes);
        let lacks_machine = top.get("machine").is_some() && options.machine.is_none();
        let [set, overrides] = ["set", "override"].map(|key| numbers::places(top, key, mistakes));
        Lesson {
            title: top.required_text("title", mistakes),
            program: programs.into_iter().next().filter(|_| !lacks_machine),
            options,
            theme: top.text("theme", mistakes),
            setup: Setup {
                input: top.text("input", mistakes).unwrap_or_default().text,
                assignments: set.iter().map(Entry::assignment).collect(),
                overrides: overrides.iter().map(Entry::assignment).collect(),
                ..Setup::default()
            },
            start_values: [set, overrides].concat(),
            slides: slides.into_iter().map(|slide| Slide::read(slide, mistakes)).collect(),
        }
    }
}
