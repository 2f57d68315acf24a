//! Finds a description and those that it inherits from, and makes a machine of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::machine::Described;
use super::model::description::Description;
use super::read::compile::{check_format, compile};
use super::read::inherit::inherit;
use super::read::mistakes::{DescriptionError, SourceFile};
use crate::backend::vm::Definition;
use crate::support::bounded;
use crate::support::document::Document;
use crate::support::names::suggestion;
use crate::support::printable::quoted;
use crate::support::toml::{self, Entry, Mistakes, Text};

pub const MAX_BYTES: usize = 128 << 10;

/// The longest chain of descriptions that inherit from each other.
const MAX_GENERATIONS: usize = 8;

/// The descriptions that are built in, by name.
pub const BUILT_IN: [(&str, &str); 3] = [
    ("lmc", include_str!("../../../../machines/lmc.toml")),
    ("lmc-unsigned", include_str!("../../../../machines/lmc-unsigned.toml")),
    ("marie", include_str!("../../../../machines/marie.toml")),
];

/// Descriptions to learn and start from, which are no machines until they are copied.
pub const EXAMPLES: [(&str, &str); 3] = [
    ("regvm", include_str!("../../../../machines/examples/regvm.toml")),
    ("risc16", include_str!("../../../../machines/examples/risc16.toml")),
    ("stack", include_str!("../../../../machines/examples/stack.toml")),
];

/// The text of a built-in description or example.
pub fn built_in_text(name: &str) -> Option<&'static str> {
    BUILT_IN
        .iter()
        .chain(&EXAMPLES)
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, text)| text)
}

/// Whether a machine is given by its file, as opposed to its name.
pub fn is_path(word: &str) -> bool {
    Path::new(word).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Why a description's file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {problem}; {}", crate::support::printable::line(&.path.display().to_string()), .problem.remedy())]
pub struct Unreadable {
    path: PathBuf,
    problem: FileProblem,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum FileProblem {
    #[error("there is no such file")]
    Missing,
    #[error("this is no text file")]
    NotText,
    #[error("this is larger than {} KiB, the limit for a description", MAX_BYTES >> 10)]
    TooLarge,
    #[error("{0}")]
    Other(std::io::ErrorKind),
}

impl FileProblem {
    fn remedy(&self) -> &'static str {
        match self {
            FileProblem::Missing => "check the path, which counts from the folder of the file that gives it",
            FileProblem::NotText | FileProblem::TooLarge => "check that it is the right file",
            FileProblem::Other(_) => "check that you may read it",
        }
    }
}

/// A description's text, and where it is from.
#[derive(Clone)]
pub struct DescriptionText {
    file: SourceFile,
    /// `None` for a text that is no file, and so cannot name one.
    path: Option<PathBuf>,
}

impl DescriptionText {
    pub fn text(name: &str, text: &str) -> DescriptionText {
        DescriptionText { file: SourceFile { name: name.into(), text: text.into() }, path: None }
    }

    pub fn file(path: &Path) -> Result<DescriptionText, Unreadable> {
        let text = read(path).map_err(|problem| Unreadable { path: path.into(), problem })?;
        Ok(DescriptionText {
            file: SourceFile { name: path.display().to_string(), text },
            path: Some(path.into()),
        })
    }
}

fn read(path: &Path) -> Result<String, FileProblem> {
    let problem = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => FileProblem::Missing,
        std::io::ErrorKind::FileTooLarge => FileProblem::TooLarge,
        kind => FileProblem::Other(kind),
    };
    // Opening a pipe or a device could wait for ever.
    if !path.metadata().map_err(problem)?.is_file() {
        return Err(FileProblem::NotText);
    }
    let bytes = bounded::read_file(path, MAX_BYTES).map_err(problem)?;
    Document::decode(&bytes, None).map(|document| document.text()).map_err(|_| FileProblem::NotText)
}

/// `own_folder` holds the user's descriptions, which `inherits` can name.
pub fn load(
    source: DescriptionText,
    own_folder: Option<&Path>,
) -> Result<Arc<dyn Definition>, DescriptionError> {
    // One of the user's own is chosen by its name.
    let path = source.path.clone().filter(|path| own_folder.is_none() || path.parent() != own_folder);
    Ok(Arc::new(Described::new(description(source, own_folder)?, path)))
}

pub(super) fn description(
    source: DescriptionText,
    own_folder: Option<&Path>,
) -> Result<Description, DescriptionError> {
    let usual_name =
        Path::new(&source.file.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut ancestry = Ancestry { own_folder, files: Vec::new(), mistakes: Mistakes::default() };
    let description =
        ancestry.entries(source).and_then(|entries| compile(&entries, &usual_name, &mut ancestry.mistakes));
    description.ok_or_else(|| DescriptionError::new(ancestry.mistakes, &ancestry.files))
}

/// A description and its ancestors, while they are read.
struct Ancestry<'a> {
    own_folder: Option<&'a Path>,
    files: Vec<SourceFile>,
    mistakes: Mistakes,
}

impl Ancestry<'_> {
    fn entries(&mut self, DescriptionText { file, path }: DescriptionText) -> Option<Vec<Entry>> {
        let index = self.files.len();
        self.files.push(file);
        let text = &self.files[index].text;
        if text.len() > MAX_BYTES {
            let problem = FileProblem::TooLarge;
            return self.mistakes.add(&Default::default(), problem.to_string(), problem.remedy());
        }
        let entries =
            Some(toml::parse(text, index, &mut self.mistakes)).filter(|_| self.mistakes.is_empty())?;
        check_format(&entries, &mut self.mistakes)?;
        let Some(inherits) = entries.iter().find(|entry| entry.key.text == "inherits") else {
            return Some(entries);
        };
        let name = inherits.node.text(&mut self.mistakes)?;
        if self.files.len() == MAX_GENERATIONS {
            let cause = format!(
                "descriptions inherit from each other in a circle, or more than {MAX_GENERATIONS} deep"
            );
            return self.mistakes.add(&name.site, cause, "let one of them stand by itself");
        }
        let parent = self.parent(&name, path.as_deref())?;
        let inherited = self.entries(parent)?;
        Some(inherit(inherited, entries, &mut self.mistakes))
    }

    fn parent(&mut self, Text { text: name, site }: &Text, child: Option<&Path>) -> Option<DescriptionText> {
        let own =
            self.own_folder.map(|folder| folder.join(format!("{name}.toml"))).filter(|path| path.is_file());
        let path = match (child, built_in_text(name), own) {
            (Some(child), ..) if is_path(name) => child.with_file_name("").join(name),
            (None, ..) if is_path(name) => {
                return self.mistakes.add(
                    site,
                    "a description that is given as text cannot name a file",
                    "load it from its own file, or inherit from a built-in one",
                );
            }
            (_, Some(text), _) => {
                return Some(DescriptionText::text(&format!("{name}.toml (built in)"), text));
            }
            (_, None, Some(path)) => path,
            (_, None, None) => {
                let names = BUILT_IN.iter().chain(&EXAMPLES).map(|&(name, _)| name);
                let all = format!(
                    "name a file that ends in `.toml`, or one of {}",
                    names.clone().collect::<Vec<_>>().join(", ")
                );
                return self.mistakes.add(
                    site,
                    format!("there is no description {}", quoted(name)),
                    suggestion(name, names, &all),
                );
            }
        };
        match DescriptionText::file(&path) {
            Ok(source) => Some(source),
            Err(Unreadable { path, problem }) => {
                self.mistakes.add(site, format!("{}: {problem}", path.display()), problem.remedy())
            }
        }
    }
}
