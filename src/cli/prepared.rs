//! Reads and checks the files that a teacher prepares: lessons, specs and themes.

use std::path::Path;

use super::output;
use super::status::Error;
use crate::backend::Options;
use crate::files::{disk, tree};
use crate::marking::feasible;
use crate::marking::spec::Spec;
use crate::support::charset::Charset;
use crate::support::toml::{self, InvalidFile};
use crate::support::{counted, printable};
use crate::teaching::lesson::{self, Lesson, Prepared};
use crate::teaching::options::beside;
use crate::tui::appearance::config::Environment;
use crate::tui::appearance::theme::Themes;

/// The keys that tell what a TOML file is, the surest first. `None` is a machine's description.
const TELLING_KEYS: [(&[&str], Option<Kind>); 6] = [
    (&["case"], Some(Kind::Spec)),
    (&["slide"], Some(Kind::Lesson)),
    (&["styles", "palette"], Some(Kind::Theme)),
    (&["instructions", "inherits"], None),
    (&["slides", "title", "program", "example", "source"], Some(Kind::Lesson)),
    (&["cases", "max_steps", "machine"], Some(Kind::Spec)),
];

#[derive(Clone, Copy)]
pub enum Kind {
    Lesson,
    Spec,
    Theme,
}

impl Kind {
    /// `None` for a program, a machine's description, or a file that cannot be read.
    pub fn of(path: &Path) -> Option<Kind> {
        // A pipe can be read only once.
        let text = disk::read_text(Some(path).filter(|path| path.is_file())?).ok()?;
        let has_header = text.lines().any(|line| ["[[case]]", "[[slide]]"].contains(&line.trim()));
        let is_toml = has_header || tree::extension(path) == "toml";
        let entries = is_toml.then(|| toml::parse(&text, 0, &mut Default::default()))?;
        let has = |wanted: &[&str]| entries.iter().any(|entry| wanted.contains(&entry.key.text.as_str()));
        TELLING_KEYS.iter().find(|(keys, _)| has(keys))?.1
    }

    /// Reports every mistake, or else says in a line what the file holds.
    pub fn check(self, path: &Path, options: Options) -> Result<String, Error> {
        let name = path.display().to_string();
        let text = read(path, options.charset).map_err(|mistakes| refuse(&mistakes))?;
        let contents = match self {
            Kind::Lesson => {
                format!(
                    "a lesson, {}",
                    counted(open_lesson(&name, &text, options)?.lesson.slides.len(), "slide")
                )
            }
            Kind::Spec => {
                let spec = toml::read(&name, &text, |document, mistakes| {
                    let spec = Spec::read(path, document, options, mistakes);
                    feasible::check(&spec, mistakes);
                    Some(spec)
                });
                let spec = spec.map_err(|mistakes| refuse(&mistakes))?;
                format!("a spec, {}", counted(spec.cases.len(), "case"))
            }
            Kind::Theme => {
                themes().parse(&name, &name, &text).map_err(|error| refuse(&InvalidFile::one(error)))?;
                "a theme".into()
            }
        };
        Ok(format!("{}: ok ({contents})", printable::line(&name)))
    }
}

fn themes() -> Themes {
    Environment::from_environment().themes()
}

/// The file's text. It warns where the encoding is a guess, since wrong letters would fail right programs.
pub fn read(path: &Path, charset: Option<Charset>) -> Result<String, InvalidFile> {
    let document = disk::read_document(path, charset).map_err(InvalidFile::one)?;
    if document.encoding.guessed || document.lossy {
        let is_doubtful = |line: &String| {
            if document.lossy { line.contains(char::REPLACEMENT_CHARACTER) } else { !line.is_ascii() }
        };
        let line = document.lines.iter().position(is_doubtful).unwrap_or(0) + 1;
        let cause = if document.encoding.guessed {
            "the file is not UTF-8, so it was read as Windows-1252".into()
        } else {
            format!("some bytes here are not {}", document.encoding.charset.name())
        };
        let remedy =
            "if that is wrong, name its code page, as in `--encoding windows-1251`, or save it as UTF-8";
        output::tell("warning", &format!("{}:{line}: {cause}; {remedy}", path.display()));
    }
    Ok(document.text())
}

/// Prints each mistake on a line of its own.
pub fn refuse(mistakes: &InvalidFile) -> Error {
    mistakes.0.iter().for_each(|mistake| output::tell("error", &printable::line(mistake)));
    Error::Reported
}

/// Opens the lesson that `text` holds, and prints all that is wrong with it.
pub fn open_lesson(name: &str, text: &str, options: Options) -> Result<Prepared, Error> {
    let path = Path::new(name);
    let prepared = toml::read(name, text, |document, mistakes| {
        let mut lesson = Lesson::read(path, document, mistakes);
        if let Some(theme) = &mut lesson.theme {
            let file = beside(path, &theme.text);
            if file.is_file() {
                theme.text = file.display().to_string();
            }
            mistakes.accept(&theme.site, themes().load(&theme.text));
        }
        lesson::open(path, document, lesson, options, mistakes)
    });
    let prepared = prepared.map_err(|mistakes| refuse(&mistakes))?;
    prepared.opened.clone().reported()?;
    prepared.warnings.iter().for_each(|warning| output::tell("warning", &format!("{name}: {warning}")));
    Ok(prepared)
}
