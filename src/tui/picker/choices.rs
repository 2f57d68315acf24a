//! What there is to pick.

use std::path::{Path, PathBuf};

use crate::backend::{Machine, Options};
use crate::files::opened::Opened;
use crate::teaching::examples::{LESSONS, PROGRAMS};
use crate::teaching::lesson::{self, Prepared};
use crate::tui::launch::Intent;

/// Limits that keep a crowded folder from holding up the first screen.
const MAX_NEARBY_FILES: usize = 200;
const MAX_NEARBY_BYTES: u64 = 256 << 10;

pub struct Choice {
    /// The heading that it stands under.
    pub group: String,
    pub name: String,
    pub opened: Opened,
    pub intent: Intent,
}

impl Choice {
    fn new(group: &str, name: &str, opened: Opened, intent: Intent) -> Choice {
        Choice { group: group.into(), name: name.into(), opened, intent }
    }

    /// The title of its preview.
    pub fn summary(&self) -> String {
        let machine = self.opened.program.machine();
        match &self.intent {
            Intent::Lesson(lesson) => lesson.title.clone(),
            _ => format!("{}: {}", machine.name(), machine.summary()),
        }
    }

    /// Whether each word of `filter` is in its name, its heading or its machine's name, in any letter case.
    pub fn matches(&self, filter: &str) -> bool {
        let detail = match &self.intent {
            Intent::Lesson(lesson) => &lesson.title,
            _ => self.opened.program.machine_name(),
        };
        let text = format!("{} {} {detail}", self.name, self.group).to_lowercase();
        filter.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    pub fn name_starts_with(&self, start: &str) -> bool {
        self.name.to_lowercase().starts_with(&start.to_lowercase())
    }
}

/// The programs in a folder, by name.
pub fn nearby(folder: &Path, options: &Options) -> Vec<Choice> {
    let is_small_file = |path: &PathBuf| {
        path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() <= MAX_NEARBY_BYTES)
    };
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MAX_NEARBY_FILES);
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_small_file).collect();
    paths.sort();
    let open = |path: &PathBuf| Opened::file(path.strip_prefix(".").unwrap_or(path), options.clone()).ok();
    // A student's file may well have errors, but a text that is mostly errors is no program.
    let is_program =
        |opened: &Opened| opened.program.diagnostics().len() <= opened.program.statements().len().div_ceil(2);
    let choice = |opened: Opened| Choice::new("In this folder", &opened.name.clone(), opened, Intent::Debug);
    paths.iter().filter_map(open).filter(is_program).map(choice).collect()
}

pub fn lessons() -> impl Iterator<Item = Choice> {
    LESSONS.iter().filter_map(|built_in| {
        let Prepared { lesson, opened, .. } = lesson::prepare(built_in.short_name()).ok()?;
        Some(Choice::new("Lessons", built_in.short_name(), opened, Intent::Lesson(Box::new(lesson))))
    })
}

pub fn examples() -> impl Iterator<Item = Choice> {
    PROGRAMS.iter().filter_map(|example| {
        let opened = example.open(Options::default()).ok()?;
        let group = format!("Examples for {}", opened.program.machine_name());
        Some(Choice::new(&group, example.short_name(), opened, Intent::Debug))
    })
}

/// A new program for each machine. Without a `path` it gets its name when it is saved.
pub fn new_programs(group: &str, path: Option<&Path>, options: &Options) -> Vec<Choice> {
    let mut machines = options.registry.all().cloned().collect::<Vec<_>>();
    let is_unlisted = |chosen: &Machine| machines.iter().all(|known| known.name() != chosen.name());
    machines.extend(options.machine.clone().filter(is_unlisted));
    let choice = |machine: &Machine| {
        let name = path
            .map_or_else(|| format!("program.{}", machine.extension()), |path| path.display().to_string());
        let for_machine = Options { machine: Some(machine.clone()), ..options.clone() };
        let mut opened =
            Opened::from_bytes(name, path.map(PathBuf::from), machine.template().into(), for_machine).ok()?;
        // From here on a comment in the text may name another machine.
        opened.options.machine = None;
        Some(Choice::new(group, machine.name(), opened, Intent::Write))
    };
    machines.iter().filter_map(choice).collect()
}
