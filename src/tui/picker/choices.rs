//! What there is to pick.

use std::path::{Path, PathBuf};

use crate::backend::{Machine, Options};
use crate::files::opened::Opened;
use crate::teaching::examples::{LESSONS, PROGRAMS};
use crate::teaching::lesson::{self, Prepared};

/// Limits that keep a crowded folder from holding up the first screen.
const MAX_NEARBY_FILES: usize = 200;
const MAX_NEARBY_BYTES: u64 = 256 << 10;

pub enum Picked {
    Program(Opened),
    /// A machine's sample program, to write over.
    NewFile(Opened),
    /// Text that no machine is recognised in. Its program's machine is only a stand-in.
    Unrecognised(Opened),
    Lesson(Box<Prepared>),
}

impl Picked {
    pub fn opened(&self) -> &Opened {
        match self {
            Picked::Program(opened) | Picked::NewFile(opened) | Picked::Unrecognised(opened) => opened,
            Picked::Lesson(prepared) => &prepared.opened,
        }
    }
}

pub struct Choice {
    /// The heading that it stands under.
    pub group: String,
    pub name: String,
    pub summary: String,
    pub picked: Picked,
}

impl Choice {
    /// Whether each word of `filter` is in its name, its heading or its machine's name, in any letter case.
    pub fn matches(&self, filter: &str) -> bool {
        let detail = match &self.picked {
            Picked::Lesson(prepared) => &prepared.lesson.title,
            other => other.opened().program.machine_name(),
        };
        let text = format!("{} {} {detail}", self.name, self.group).to_lowercase();
        filter.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    pub fn name_starts_with(&self, start: &str) -> bool {
        self.name.to_lowercase().starts_with(&start.to_lowercase())
    }
}

fn describe(machine: &Machine) -> String {
    format!("{}: {}", machine.name(), machine.summary())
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
    let choice = |opened: Opened| Choice {
        group: "In this folder".into(),
        name: opened.name.clone(),
        summary: describe(opened.program.machine()),
        picked: Picked::Program(opened),
    };
    paths.iter().filter_map(open).filter(is_program).map(choice).collect()
}

pub fn lessons() -> impl Iterator<Item = Choice> {
    LESSONS.iter().filter_map(|built_in| {
        let prepared = lesson::prepare(built_in.short_name()).ok()?;
        Some(Choice {
            group: "Lessons".into(),
            name: built_in.short_name().into(),
            summary: prepared.lesson.title.clone(),
            picked: Picked::Lesson(Box::new(prepared)),
        })
    })
}

pub fn examples() -> impl Iterator<Item = Choice> {
    PROGRAMS.iter().filter_map(|example| {
        let opened = example.open(Options::default()).ok()?;
        Some(Choice {
            group: format!("Examples for {}", opened.program.machine_name()),
            name: example.short_name().into(),
            summary: describe(opened.program.machine()),
            picked: Picked::Program(opened),
        })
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
        Some(Choice {
            group: group.into(),
            name: machine.name().into(),
            summary: describe(machine),
            picked: Picked::NewFile(opened),
        })
    };
    machines.iter().filter_map(choice).collect()
}
